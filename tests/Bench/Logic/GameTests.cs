using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Rules;

namespace Backbox.Tests.Bench.Logic;

/// <summary>The bench on a machine that is running its rules and its game.</summary>
public class GameTests
{
    private const string Knocking = "switch.target:on_hit(function() coil.knocker:pulse() end)";

    [Fact]
    public void Until_the_bench_is_entered_it_can_look_but_not_drive()
    {
        using var builder = Running();
        Assert.Contains("enter it first", builder.Refused("pulse knocker"));
        Assert.Contains("enter it first", builder.Refused("lua coil.knocker:pulse()"));
        Assert.Empty(builder.Kicks());
        builder.Table.Hit("target");
        Assert.Contains("target | 1-0-21 | - | 1", builder.Do("switches").Heard);
    }

    [Fact]
    public void A_game_is_stopped_for_the_bench_only_when_that_is_allowed()
    {
        using var builder = Running();
        builder.Table.StartGame().Close("left_button").Wait(100.Ms());
        Assert.Equal("a game is in progress", builder.Bench.Enter());
        Assert.True(builder.Wait(50.Ms()).Table.Coil("left").IsDriven);
        Assert.Null(builder.Bench.Enter(stopGame: true));
        Assert.False(builder.Wait(50.Ms()).Table.Coil("left").IsDriven || builder.Table.Game.IsRunning);
    }

    [Fact]
    public void At_the_bench_neither_rules_nor_the_start_button_nor_a_stray_ball_fires_a_coil()
    {
        using var builder = Running();
        builder.Table.StartGame().Plunge();
        builder.Bench.AllOff();
        var before = builder.Wait(100.Ms()).Kicks();
        builder.Rules.Load(ScriptFiles.Read(builder.Table.Folder.Path, ScriptFiles.RulesFolder));
        builder.Table.Hit("start").Hit("target").Hit("sling").Shoot("scoop").Wait(30.Seconds());
        Assert.Equal(before, builder.Kicks());
    }

    [Fact]
    public void A_free_game_that_is_awarded_at_the_bench_does_not_knock()
    {
        using var builder = Running();
        builder.Bench.Enter();
        builder.Table.Game.Credits.Award();
        Assert.Empty(builder.Wait(1.Seconds()).Kicks());
    }

    [Fact]
    public void Leaving_gives_the_machine_back_to_its_rules_and_its_game()
    {
        using var builder = Running();
        builder.Bench.Enter();
        builder.Do("arm flipper.left 2s").Do("lua every(100, function() coil.bank:pulse() end)").Bench.Leave();
        var kicks = builder.Wait(50.Ms()).Table.Coil("bank").Kicks;
        builder.Table.Hit("target").StartGame().Wait(3.Seconds()).Close("left_button").Wait(100.Ms());
        Assert.Equal(
            (1, kicks, true),
            (builder.Table.Coil("knocker").Kicks, builder.Table.Coil("bank").Kicks, builder.Table.Coil("left").IsDriven)
        );
    }

    [Fact]
    public void The_timeline_shows_a_button_and_its_flipper_going_on_and_off()
    {
        using var builder = Running();
        var seen = builder.Table.StartGame().Wait(100.Ms()) is var table ? builder.Bench.EdgesAfter(0)[^1].Number : 0;
        table.Close("left_button").Wait(200.Ms()).Open("left_button").Wait(50.Ms());
        var edges = builder.Bench.EdgesAfter(seen);
        Assert.Equal(
            [true, false],
            edges.Where(edge => edge is { IsCoil: false, Name: "left_button" }).Select(edge => edge.IsOn)
        );
        var coil = edges.Where(edge => edge is { IsCoil: true, Name: "left" }).ToList();
        Assert.InRange(coil[1].At - coil[0].At, 195.Ms(), 208.Ms());
    }

    [Fact]
    public void Lua_has_the_rules_own_calls_and_off_ends_what_it_began()
    {
        using var builder = new Builder(Designs.Yaml(Designs.Modern));
        builder
            .Do("lua")
            .Answer("x = 20", "wait('1s') coil.knocker:pulse(x + 5)", "x * 2", "coil.knoker:pulse()", "coil.flap:hold()", "exit");
        Assert.InRange(builder.Table.Coil("knocker").OnTime, 24.Ms(), 25.Ms());
        Assert.Contains("\n40\n", builder.Heard);
        Assert.Contains(builder.Notes, note => note.Kind == NoteKind.Warning && note.Text.Contains("did you mean"));
        Assert.True(builder.Table.Coil("flap").IsDriven);
        builder.Do("lua every(100, function() coil.bank:pulse() end)").Wait(500.Ms());
        var kicks = builder.Do("off").Table.Coil("bank").Kicks;
        Assert.Equal((kicks, false), (builder.Wait(1.Seconds()).Table.Coil("bank").Kicks, builder.Table.Coil("flap").IsDriven));
    }

    private static Builder Running() =>
        new(new MachineFolder(Designs.Yaml(Designs.Modern)).Write("rules/main.lua", Knocking), isBench: false);
}
