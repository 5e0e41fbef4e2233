using Backbox.Controller.Engine.Lighting;
using Backbox.Platforms.Opp.Emulator;

namespace Backbox.Tests.Opp.Driver;

/// <summary>The small machine that most driver tests play on, and ways into its emulated cards.</summary>
internal static class Machines
{
    public const string TwoBoards = """
        platforms:
          0: { type: opp, board: cobrapin_0 }
          1: { type: opp, board: cobrapin_1 }
        switches: { button: { at: 0-0-8 }, far: { at: 1-0-40 } }
        coils:
          flipper: { at: 0-0-0, pulse: 30ms, hold_power: 25% }
          magnet:  { at: 0-0-4, hold_power: 50% }
          kicker:  { at: 1-0-4, pulse: 40ms }
        lights: { strip: { at: 1-0-0, count: 100 } }
        flippers: { left: { button: button, coil: flipper } }
        """;

    /// <summary>One version of each generation that can run a flipper.</summary>
    public static readonly TheoryData<string> Firmwares =
    [
        "0.3.0.1",
        "1.0.0.0",
        "1.0.0.4",
        "2.0.1.0",
        "2.2.0.3",
        "2.3.0.0",
        "2.3.0.5",
        "2.4.0.0",
    ];

    public static readonly TheoryData<string> Families = ["1.0.0.4", "2.3.0.5"];

    public static string Small(string firmware) =>
        $$"""
            platforms:
              0: { type: opp, port: ttyA, firmware: {{firmware}}, cards: [[solenoid, solenoid, input, lamp]] }
            switches:
              button: { at: 0-0-0 }
              sling:  { at: 0-0-2 }
              target: { at: 0-0-16 }
            coils:
              flipper: { at: 0-0-0, pulse: 40ms, hold_power: 25% }
              sling:   { at: 0-0-1, pulse: 20ms }
              kicker:  { at: 0-0-4, pulse: 15ms }
              magnet:  { at: 0-0-5, pulse: 20ms, hold_power: 50% }
              gate:    { at: 0-0-6, hold_power: 100% }
            lights:
              lamp: { at: 0-0-24, type: lamp, count: 8 }
            flippers:
              left: { button: button, coil: flipper }
            autofires:
              sling: { switch: sling, coil: sling }

            """;

    public static Table Arm(this Table table)
    {
        foreach (var rule in table.Machine.Flippers.Concat(table.Machine.Autofires))
        {
            rule.IsEnabled = true;
        }

        return table.Wait(20.Ms());
    }

    public static EmulatedCard Card(this Table table, string board = "0", int card = 0) =>
        ((EmulatedChain)table.Cable(board).Port.Device).Cards[card];

    /// <summary>Collects all that the host writes from now on, a write at a time.</summary>
    public static List<byte[]> RecordWrites(this Table table, string board = "0")
    {
        var writes = new List<byte[]>();
        table.Cable(board).ToDevice = sent =>
        {
            writes.Add(sent.ToArray());
            return sent;
        };
        return writes;
    }

    /// <summary>Collects each hit and release from now on, as "+name" and "-name".</summary>
    public static List<string> RecordSwitches(this Table table)
    {
        var changes = new List<string>();
        table.Machine.SwitchChanged += changed => changes.Add((changed.IsActive ? "+" : "-") + changed.Name);
        return changes;
    }

    public static string Hex(this IEnumerable<byte[]> writes) =>
        string.Join(' ', writes.SelectMany(write => write).Select(value => $"{value:x2}"));

    public static Light LightNamed(this Table table, string name, int number = 1) =>
        table.Machine.Lights.Rows[name].Lights[number - 1];

    public static double OnTimeMs(this Table table, string coil) => table.Coil(coil).OnTime.TotalMilliseconds;
}
