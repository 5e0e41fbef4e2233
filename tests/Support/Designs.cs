namespace Backbox.Tests.Support;

/// <summary>Small machines that between them have every design of ball device and mechanism, all on the same wiring.</summary>
public static class Designs
{
    /// <summary>
    /// A trough with a jam switch, a plunger worked by hand or coil, a scoop, a lock, and one of each mechanism.
    /// </summary>
    public const string Modern = """
        ball_devices:
          trough:  { role: trough, switches: [t1, t2, t3, t4], jam_switch: jam, jam_pulse: 6ms, coil: trough, to: shooter }
          shooter: { role: plunger, switches: [lane], coil: launcher, hand_plunger: true }
          scoop:   { switches: [scoop], coil: scoop }
          lock:    { role: lock, switches: [lock1, lock2, lock3], coil: lock }
        kickbacks: { left: { switch: outlane, coil: kickback } }
        drop_banks: { bank: { switches: [drop1, drop2], coil: bank, knockdown_coil: knockdown } }
        diverters: { gate: { coil: flap } }
        magnets: { magnet: { coil: magnet, switch: ramp } }
        spinners: { spinner: { switch: spinner } }
        """;

    /// <summary>An outhole, a trough with a switch for each ball, and a plunger worked only by hand.</summary>
    public const string Outhole = """
        ball_devices:
          outhole: { role: outhole, switches: [outhole], coil: outhole, to: trough }
          trough:  { role: trough, switches: [t1, t2, t3], coil: trough, to: shooter }
          shooter: { role: plunger, switches: [lane] }
          lock:    { role: lock, switches: [lock1, lock2], coil: post, eject_hold: 300ms }
        """;

    /// <summary>An outhole, a trough and a lock that count at their entrances, and a launch button.</summary>
    public const string Entrance = """
        ball_devices:
          outhole: { role: outhole, switches: [outhole], coil: outhole, to: trough }
          trough:  { role: trough, entrance_switch: t1, capacity: 3, coil: trough, to: shooter }
          shooter: { role: plunger, switches: [lane], coil: launcher, launch_button: launch }
          lock:    { role: lock, entrance_switch: lock1, capacity: 2, coil: lock, confirm_switch: exit }
        """;

    /// <summary>One ball, kicked from the drain into a shooter lane that has no switch.</summary>
    public const string SingleBall = """
        ball_devices:
          trough: { role: trough, switches: [t1], coil: trough }
          scoop:  { switches: [scoop], coil: scoop, eject_timeout: 1s }
        drop_banks: { bank: { switches: [drop1, drop2], coil: bank } }
        """;

    /// <summary>A trough that serves straight to the playfield, and a scoop that feeds an up-kicker or a lock.</summary>
    public const string Subway = """
        ball_devices:
          trough: { role: trough, switches: [t1, t2, t3], jam_switch: jam, coil: trough, confirm_switch: lane, eject_timeout: 500ms }
          scoop:  { switches: [scoop], coil: scoop, to: [kicker, lock] }
          kicker: { switches: [outhole], coil: outhole, confirm_switch: exit }
          lock:   { role: lock, switches: [lock1, lock2], coil: lock }
        diverters: { gate: { coil: flap, from: scoop, to: lock } }
        """;

    /// <summary>
    /// A trough too short for the last ball, which waits in the outhole, and a scoop that feeds a hand plunger.
    /// </summary>
    public const string ShortTrough = """
        ball_devices:
          outhole: { role: outhole, switches: [outhole], coil: outhole, to: trough }
          trough:  { role: trough, switches: [t1, t2], coil: trough }
          scoop:   { switches: [scoop], coil: scoop, to: shooter }
          shooter: { role: plunger, switches: [lane] }
        """;

    /// <summary>Two troughs, each with a plunger, one of which launches by itself.</summary>
    public const string TwoTroughs = """
        ball_devices:
          trough:  { role: trough, switches: [t1, t2], coil: trough, to: shooter }
          shooter: { role: plunger, switches: [lane], coil: launcher }
          far_trough:  { role: trough, switches: [t3, t4], coil: outhole, to: far_shooter }
          far_shooter: { role: plunger, switches: [scoop], coil: scoop, hand_plunger: true, launch_button: right_button }
        """;

    private static readonly string[] RuleSwitches = ["left_button", "right_button", "sling", "outlane"];

    private static readonly string[] OtherSwitches =
    [
        "start",
        "tilt",
        "slam",
        "coin",
        "launch",
        "t1",
        "t2",
        "t3",
        "t4",
        "jam",
        "outhole",
        "lane",
        "scoop",
        "exit",
        "lock1",
        "lock2",
        "lock3",
        "drop1",
        "drop2",
        "spinner",
        "ramp",
        "target",
    ];

    private static readonly string[] HeldCoils = ["left", "right", "flap", "magnet", "post"];

    private static readonly string[] PulsedCoils =
    [
        "sling",
        "kickback",
        "trough",
        "outhole",
        "launcher",
        "scoop",
        "lock",
        "bank",
        "knockdown",
        "knocker",
    ];

    /// <summary>A whole machine.yaml, which begins with <paramref name="design"/> so that line numbers hold.</summary>
    /// <param name="game">Further keys of the <c>game</c> section, or null for a machine with no game.</param>
    public static string Yaml(string design, string? game = "") =>
        string.Join(
            '\n',
            (string[])
                [
                    design,
                    game is null
                        ? ""
                        : $"game: {{ start_button: start, tilt_switch: tilt, slam_switch: slam, knocker: knocker, {game} }}",
                    "platforms: { 0: { type: opp, serial: 0 }, 1: { type: opp, serial: 1 } }",
                    "flippers: { left: { button: left_button, coil: left }, right: { button: right_button, coil: right } }",
                    "autofires: { sling: { switch: sling, coil: sling } }",
                    "switches:",
                    .. RuleSwitches.Select((name, number) => $"  {name}: {{ at: 0-0-{number} }}"),
                    .. OtherSwitches.Select(
                        (name, number) =>
                            $"  {name}: {{ at: 1-0-{number}{(name is "ramp" or "target" ? ", tags: playfield" : "")} }}"
                    ),
                    "coils:",
                    .. HeldCoils.Select((name, number) => $"  {name}: {{ at: 0-0-{number}, pulse: 20ms, hold_power: 25% }}"),
                    .. PulsedCoils.Select((name, number) => $"  {name}: {{ at: 0-0-{HeldCoils.Length + number}, pulse: 20ms }}"),
                ]
        );
}
