using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Simulation;
using Backbox.Controller.Simulation.Balls;
using Backbox.Controller.Simulation.Soak;

namespace Backbox.Tests.Simulation;

/// <summary>With no game, only the pulses of these tests move a ball.</summary>
public sealed class BallModelTests
{
    [Fact]
    public void A_pulse_at_the_pin_moves_a_ball_and_the_rest_roll_down()
    {
        using var table = Table.Start(Yaml(Modern, game: null));
        Assert.Equal(["t1", "t2", "t3", "t4"], Active(table));
        Kick(table, "trough", 100.Ms());
        Assert.Contains(BallModel.Rolling, table.Steel.Places);
        Assert.Equal(["t1", "t2", "t3", "lane"], Active(table.Settle()));
    }

    [Fact]
    public void A_drained_ball_rolls_over_each_free_switch_of_the_trough()
    {
        using var table = Table.Start(Yaml(Modern, game: null), new SimulationOptions { BallsAt = ["trough", "playfield"] });
        var hits = new List<string>();
        table.Machine.SwitchChanged += changed => hits.AddRange(changed.IsActive ? [changed.Name] : []);
        table.Drain();
        Assert.Equal(["t4", "t3", "t2"], hits);
        Assert.Equal(["t1", "t2"], Active(table));
    }

    [Theory]
    [InlineData(Mishap.Dud, "t1 t2 t3 t4")]
    [InlineData(Mishap.FallBack, "t1 t2 t3 jam")]
    [InlineData(Mishap.TwoBalls, "t1 t2 lane")]
    public void A_mishap_leaves_the_switches_as_it_would_on_the_machine(Mishap mishap, string active)
    {
        using var table = Table.Start(Yaml(Modern, game: null));
        table.Steel.Plan("trough", mishap);
        Assert.Equal(active.Split(' '), Active(Kick(table, "trough", 2.Seconds())));
    }

    [Fact]
    public void Only_a_full_trough_keeps_its_entrance_switch_closed()
    {
        using var table = Table.Start(Yaml(Entrance, game: null));
        Assert.Equal(["t1"], Active(table));
        Assert.Equal(["lane"], Active(Kick(table, "trough", 2.Seconds())));
    }

    [Fact]
    public void A_held_post_lets_one_ball_out_however_often_its_hold_is_renewed()
    {
        using var table = Table.Start(Yaml(Outhole, game: null), new SimulationOptions { BallsAt = ["lock", "lock"] });
        table.Machine.Coils["post"].Hold();
        Assert.Equal(["playfield", "lock"], table.Wait(2.Seconds()).Steel.Places);
    }

    [Fact]
    public void A_drop_target_stays_down_until_its_coil_fires()
    {
        using var table = Table.Start(Yaml(SingleBall, game: null), new SimulationOptions { BallsAt = [] });
        table.Steel.Hit("drop1");
        Assert.Equal(["drop1"], Active(table.Wait(1.Seconds())));
        Assert.Empty(Active(Kick(table, "bank", 1.Seconds())));
    }

    [Fact]
    public void A_ball_bounces_off_a_full_scoop()
    {
        using var table = Table.Start(Yaml(Modern, game: null), new SimulationOptions { BallsAt = ["scoop", "playfield"] });
        Assert.Equal(["scoop", "playfield"], table.Shoot("scoop").Steel.Places);
    }

    [Theory]
    [InlineData("sling", 60, 1, "max_pulse")]
    [InlineData("sling", 4000, 100, "max_duty")]
    [InlineData("magnet", 900, 1, "hold_power")]
    public void The_soak_names_a_coil_whose_pin_passes_a_limit(string coil, int onMs, int kicks, string limit)
    {
        using var folder = new MachineFolder(Yaml(Modern));
        var pin = new RecordedPin();
        var inspector = new CoilInspector(
            folder.Load().Coils.First(each => each.Wiring.Name == coil).Wiring,
            isFlipper: false,
            pin
        );
        Assert.Null(inspector.Inspect(TimeSpan.Zero));
        (pin.OnTime, pin.Kicks) = (onMs.Ms(), kicks);
        Assert.Contains(limit, inspector.Inspect(Time.Max(1.Seconds(), onMs.Ms())));
    }

    private static Table Kick(Table table, string coil, TimeSpan wait)
    {
        Assert.Null(table.Machine.Coils[coil].Pulse());
        return table.Wait(wait);
    }

    private static string[] Active(Table table) =>
        [.. table.Machine.Switches.Where(each => each.IsActive).Select(each => each.Name)];

    private sealed class RecordedPin : ICoilPin
    {
        public bool IsHigh => false;

        public bool IsDriven => false;

        public TimeSpan OnTime { get; set; }

        public long RisingEdges => Kicks;

        public int Kicks { get; set; }

        public TimeSpan LastHigh => Time.LongAgo;
    }
}
