namespace Backbox.Tests.Game;

public sealed class ConfigTests
{
    private const string Trough = "trough: { role: trough, switches: [t1, t2], coil: trough }";

    [Theory]
    [InlineData("a: { switches: [scop], coil: scoop }", "there is no switch \"scop\"; did you mean \"scoop\"?")]
    [InlineData("a: { switches: [scoop], coil: scoop, to: playfeld }", "did you mean \"playfield\"?")]
    [InlineData("a: { switches: [scoop], coil: scoop, to: a }", "round in a circle (a to a)")]
    [InlineData("a: { switches: [scoop] }", "no ball can leave it; give it a coil")]
    [InlineData("a: { coil: scoop }", "it cannot count balls")]
    [InlineData("a: { switches: [t1], coil: scoop }", "switch \"t1\" already belongs to ball_device \"trough\" (line 2)")]
    [InlineData("a: { switches: [scoop, scoop], coil: scoop }", "switch \"scoop\" is named twice")]
    [InlineData("a: { switches: [scoop], coil: sling }", "coil \"sling\" already belongs to autofire \"sling\"")]
    [InlineData(
        "a: { role: plunger, switches: [lane] }",
        "no ball is ever served to it; add \"to: a\" to ball_device \"trough\""
    )]
    [InlineData("a: { role: outhole, switches: [outhole], coil: outhole }", "write \"to: trough\"")]
    [InlineData("a: { role: trough, switches: [outhole], coil: outhole, to: trough }", "give it role: outhole")]
    [InlineData("a: { entrance_switch: lock1, coil: lock }", "add capacity")]
    [InlineData("a: { switches: [lock1], capacity: 3, coil: lock }", "remove capacity")]
    [InlineData("a: { switches: [scoop], coil: scoop, retry_pulse: 90ms }", "over the max_pulse of coil \"scoop\" (50ms)")]
    [InlineData("a: { switches: [scoop], coil: scoop, eject_hold: 1s }", "give it a hold_power")]
    [InlineData("a: { switches: [scoop], coil: scoop, confirm_switch: scoop }", "name one further on")]
    [InlineData("a: { switches: [lane], hand_plunger: true, launch_button: launch }", "launch_button has no coil to fire")]
    [InlineData("playfield: { switches: [scoop], coil: scoop }", "the name of the playfield itself")]
    public void A_faulty_ball_device_is_one_error_with_its_line_and_the_way_out(string device, string message) =>
        AssertOneError($"ball_devices:\n  {Trough}\n  {device}", "", message);

    [Theory]
    [InlineData("", "installed_balls: 3", "3 balls are installed but the trough and outhole count only 2")]
    [InlineData("", "min_balls: 3", "lower min_balls")]
    [InlineData("", "coin_switches: [t1]", "already belongs to ball_device \"trough\"")]
    [InlineData("\nmagnets: { m: { coil: scoop } }", "", "give it a hold_power")]
    [InlineData("\ndrop_banks: { b: { switches: [] } }", "", "it has no targets")]
    [InlineData("\ndiverters: { d: { coil: flap, from: trough, to: scoop } }", "", "sends balls only to playfield")]
    [InlineData("\ndiverters: { d: { coil: flap, from: trough } }", "", "from and to go together")]
    public void So_is_a_faulty_game_or_mechanism(string mechanism, string game, string message) =>
        AssertOneError($"ball_devices:\n  {Trough}{mechanism}", game, message);

    [Fact]
    public void Kickbacks_are_counted_apart_from_autofires()
    {
        using var folder = new MachineFolder(Yaml(Modern));
        var counts = folder.Load().Counts;
        Assert.Equal((1, 1, 4), (counts["kickbacks"], counts["autofires"], counts["ball_devices"]));
        Assert.Empty(folder.Check());
    }

    [Fact]
    public void A_jam_switch_may_be_listed_among_the_switches_and_a_saucer_may_have_a_side_exit_to_the_trough()
    {
        using var folder = new MachineFolder(
            Yaml(
                """
                ball_devices:
                  trough: { role: trough, switches: [t1, t2, jam], jam_switch: jam, coil: trough, to: Playfield }
                  saucer: { switches: scoop, coil: scoop, to: [playfield, trough] }
                """
            )
        );
        Assert.Equal(2, folder.Load().BallDevices[0].Capacity);
    }

    [Fact]
    public void A_game_with_no_trough_draws_a_warning_and_its_balls_end_when_the_rules_say()
    {
        using var table = Table.Start(Yaml("")).StartGame();
        Assert.Contains("warning: game: no ball_device has role: trough", Assert.Single(table.Folder.Check()));
        table.Wait(1.Seconds()).Game.EndBall();
        Assert.Equal(2, table.Settle().Game.Ball);
    }

    private static void AssertOneError(string design, string game, string message)
    {
        using var folder = new MachineFolder(Yaml(design, game));
        var problem = Assert.Single(folder.Check());
        Assert.Matches(@"^machine.yaml:3:\d+: error: ", problem);
        Assert.Contains(message, problem);
    }
}
