namespace Backbox.Tests.Game;

public sealed class MechanismTests
{
    [Fact]
    public void A_bank_that_resets_while_a_ball_is_served_scores_nothing_and_the_ball_waits()
    {
        using var table = Table.Start(Yaml(Modern, "ball_save: 5s"));
        table.Steel.Hit("drop1");
        table.Wait(1.Seconds()).Events.Clear();
        table.Machine.SwitchChanged += changed =>
            table.Game.Score(changed.Name.StartsWith("drop", StringComparison.Ordinal) && changed.IsActive ? 10 : 0);
        table.StartGame().Wait(5.Seconds());
        Assert.Equal((1, 0, 0), (table.Coil("bank").Kicks, table.Game.Player!.Score, table.Coil("launcher").Kicks));
        Assert.Equal((1, 5.Seconds()), (table.Steel.CountIn("shooter"), table.Game.Turn.BallSaveLeft));
        Assert.Empty(table.Heard("drop_target_down"));
    }

    [Fact]
    public void A_completed_bank_is_announced_once_and_rises_again()
    {
        using var table = Table.Start(Yaml(Modern));
        table.Hit("drop1").Close("drop1").Wait(50.Ms()).Steel.Hit("drop2");
        table.Wait(2.Seconds());
        Assert.Equal(
            (2, 1, 1),
            (table.Heard("drop_target_down").Count, table.Heard("drop_bank_down").Count, table.Heard("drop_bank_reset").Count)
        );
        Assert.Equal(0, table.Machine.Mechanisms.DropBanks["bank"].DownCount);
    }

    [Fact]
    public void A_target_that_stays_down_gets_three_pulses_and_a_message()
    {
        using var table = Table.Start(Yaml(Modern));
        table.Machine.Switches["drop2"].Changed += _ => table.Close("drop2");
        table.Close("drop2").Wait(50.Ms()).Machine.Mechanisms.DropBanks["bank"].Reset();
        Assert.Equal(3, table.Wait(4.Seconds()).Coil("bank").Kicks);
        Assert.Contains(table.Log, line => line.Contains("switch \"drop2\" is still active"));
    }

    [Fact]
    public void Targets_that_the_machine_knocks_down_are_no_hits_and_stay_down()
    {
        using var table = Table.Start(Yaml(Modern));
        table.Machine.Mechanisms.DropBanks["bank"].KnockDown();
        Assert.True(table.Wait(3.Seconds()).Machine.Mechanisms.DropBanks["bank"].IsDown);
        Assert.Empty(table.Heard("drop_target_down"));
    }

    [Fact]
    public void A_kickback_fires_only_while_the_rules_enable_it_and_the_end_of_the_ball_disables_it()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge().Hit("outlane");
        table.Machine.Kickbacks["left"].IsEnabled = true;
        table.Wait(100.Ms()).Hit("outlane").Drain().Hit("outlane");
        Assert.Equal((1, 1), (table.Coil("kickback").Kicks, table.Heard("kickback_fired").Count));
    }

    [Fact]
    public void A_held_diverter_closes_after_its_time_or_with_the_ball()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        var gate = table.Machine.Mechanisms.Diverters["gate"];
        gate.Open(1.Seconds());
        Assert.Equal((true, false), (table.Wait(900.Ms()).Coil("flap").IsDriven, table.Wait(400.Ms()).Coil("flap").IsDriven));
        gate.Open();
        Assert.Equal((true, false), (table.Wait(2.Seconds()).Coil("flap").IsDriven, table.Drain().Coil("flap").IsDriven));
    }

    [Fact]
    public void A_latching_diverter_gets_one_pulse_each_way()
    {
        using var table = Table.Start(Yaml("diverters: { gate: { coil: scoop, close_coil: lock, open_for: 1s } }", game: null));
        table.Machine.Mechanisms.Diverters["gate"].Open();
        table.Wait(500.Ms()).Machine.Mechanisms.Diverters["gate"].Open();
        Assert.Equal((1, 1), (table.Wait(2.Seconds()).Coil("scoop").Kicks, table.Coil("lock").Kicks));
    }

    [Fact]
    public void An_enabled_magnet_grabs_a_passing_ball_and_lets_it_get_away()
    {
        using var table = Table.Start(Yaml(Modern));
        Assert.False(table.Hit("ramp").Coil("magnet").IsDriven);
        table.Machine.Mechanisms.Magnets["magnet"].IsEnabled = true;
        Assert.True(table.Hit("ramp").Wait(1.Seconds()).Coil("magnet").IsDriven);
        Assert.False(table.Wait(800.Ms()).Hit("ramp").Coil("magnet").IsDriven);
    }

    [Fact]
    public void A_fling_is_a_release_and_then_one_pulse()
    {
        using var table = Table.Start(Yaml(Modern));
        var magnet = table.Machine.Mechanisms.Magnets["magnet"];
        magnet.Grab();
        table.Wait(500.Ms());
        magnet.Fling();
        var released = table.Wait(150.Ms()).Coil("magnet").OnTime;
        Assert.InRange(table.Wait(1.Seconds()).Coil("magnet").OnTime - released, 19.Ms(), 21.Ms());
    }

    [Fact]
    public void A_spinner_reports_each_run_with_its_spins()
    {
        using var table = Table
            .Start(Yaml(Modern))
            .Hit("spinner")
            .Hit("spinner")
            .Hit("spinner")
            .Wait(2.Seconds())
            .Hit("spinner")
            .Wait(2.Seconds());
        Assert.Equal(["spinner \"spinner\", 3", "spinner \"spinner\", 1"], table.Heard("spinner_stopped"));
    }
}
