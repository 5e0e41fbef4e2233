using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Tests.Auxiliary;

/// <summary>What holds for all four kinds of box, whatever they do.</summary>
public class EveryBoxTests
{
    public static TheoryData<string> Kinds => Specimen.Kinds;

    [Theory]
    [MemberData(nameof(Kinds))]
    public void It_follows_an_output_and_tells_of_an_input(string kind)
    {
        var box = new Specimen(kind);
        using var table = Rack.Start(box.Yaml);
        box.TurnOn(table.Machine);
        Assert.True(box.IsOn(table.Wait(60.Ms()).Simulation.Hardware));
        box.WorkInput(table.Simulation.Hardware);
        Assert.True(box.HasHeardInput(table.Wait(60.Ms()).Machine));
        Assert.Equal(0, table.Wait(20.Seconds()).Board().Errors + table.Board().Losses);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_that_is_slow_to_answer_still_works_and_is_never_lost(string kind)
    {
        var box = new Specimen(kind);
        using var table = Rack.Build(box.Yaml);
        var device = table.Cable("box").Port.Device;
        device.GetType().GetProperty("ReplyDelay")!.SetValue(device, kind.Contains("serial") ? 45.Ms() : 150.Ms());
        box.TurnOn(table.AwaitBoxes().Machine);
        Assert.True(box.IsOn(table.Wait(500.Ms()).Simulation.Hardware));
        box.WorkInput(table.Simulation.Hardware);
        Assert.True(box.HasHeardInput(table.Wait(10.Seconds()).Machine));
        table.Stop();
        Assert.Equal((0, true), (table.Board().Losses, table.Board().IsConfirmedOff));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_that_is_absent_at_the_start_is_reported_once_and_gets_its_outputs_when_it_comes(string kind)
    {
        var box = new Specimen(kind);
        using var table = Rack.Build(box.WithOpp);
        table.Cable("box").Unplug();
        box.TurnOn(table.Connect().Machine);
        Assert.Contains("The game goes on without it", Assert.Single(Said(table.Wait(15.Seconds()))));
        table.Cable("box").Plug();
        Assert.True(box.IsOn(table.WaitUntil(() => table.Board().IsReady, 3.Seconds()).Wait(20.Ms()).Simulation.Hardware));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_that_loses_its_power_raises_events_and_has_its_outputs_restored(string kind)
    {
        var box = new Specimen(kind);
        using var table = Rack.Start(box.Yaml);
        box.TurnOn(table.Machine);
        table.Wait(200.Ms()).Log.Clear();
        table.Events.Clear();
        table.Cable("box").Unplug();
        table.Cable("box").Port.Device.Restart();
        Assert.False(box.IsOn(table.Wait(60.Seconds()).Simulation.Hardware));
        table.Cable("box").Plug();
        Assert.True(box.IsOn(table.AwaitBoxes().Simulation.Hardware));
        Assert.Equal(["board_lost box", "board_ready box"], table.Events.Select(each => $"{each.Name} {each.Arguments[0]}"));
        Assert.Collection(
            table.Log,
            lost => Assert.Contains("restored when it is back", lost),
            back => Assert.Contains("is back", back)
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_that_falls_silent_is_reported_once_while_the_opp_card_is_polled_as_ever(string kind) =>
        SurvivesALineThatBrings(kind, () => []);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void So_is_one_that_talks_nonsense(string kind)
    {
        // A switcher's frames are so short that noise would spell some, so it gets bytes that cannot begin one.
        var random = new Random(1);
        SurvivesALineThatBrings(kind, () => [.. random.Bytes(40).Select(each => kind == "bc2481" ? (byte)(each | 0x10) : each)]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_flood_is_read_a_little_at_a_time_and_then_cut_off(string kind)
    {
        using var table = Rack.Start(new Specimen(kind).Yaml);
        table.Cable("box").InjectToHost(Enumerable.Repeat((byte)0x19, 1 << 20).ToArray());
        Assert.Equal(table.Now, table.Machine.Step(table.Now));
        Assert.True(table.Simulation.Connector.HasInput);
        Assert.Contains("sends far more than", table.WaitUntil(() => !table.Board().IsReady).Board().Status);
        table.AwaitBoxes();
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_that_keeps_dropping_out_does_not_fill_the_log(string kind)
    {
        using var table = Rack.Start(new Specimen(kind).Yaml);
        for (var spell = 0; spell < 30; spell++)
        {
            table.Cable("box").Unplug();
            table.Wait(50.Ms()).Cable("box").Plug();
            table.AwaitBoxes();
        }

        Assert.Equal(30, table.Events.Count(each => each.Name == "board_lost"));
        Assert.InRange(table.Log.Count, 1, 10);
        Assert.Contains("keeps dropping out", table.Log[^1]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Stopping_turns_it_off_for_good_and_confirms_that(string kind)
    {
        var box = new Specimen(kind);
        using var table = Rack.Start(box.Yaml);
        box.TurnOn(table.Machine);
        Assert.InRange(table.Wait(200.Ms()).Stop(), TimeSpan.Zero, 200.Ms());
        box.TurnOn(table.Machine);
        Assert.True(box.IsOff(table.Wait(1.Seconds()).Simulation.Hardware) && table.Board().IsConfirmedOff);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_stop_at_any_moment_of_connecting_ends_with_it_off(string kind)
    {
        var box = new Specimen(kind);
        for (var ms = 0; ms < 200; ms += ms < 30 ? 1 : 7)
        {
            using var table = Rack.Build(box.Yaml);
            box.TurnOn(table.Machine);
            table.Wait(ms.Ms()).Stop();
            Assert.True(box.IsOff(table.Wait(100.Ms()).Simulation.Hardware) && table.Board().IsConfirmedOff, $"after {ms} ms");
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void After_the_host_has_died_a_fresh_all_off_turns_it_off_even_if_only_the_platforms_can_be_read(string kind)
    {
        foreach (var isWhole in new[] { true, false })
        {
            var box = new Specimen(kind);
            using var table = Rack.Start(box.Yaml);
            box.TurnOn(table.Machine);
            table.Wait(200.Ms()).Machine.Dispose();
            var config = isWhole
                ? table.Machine.Config
                : MachineLoader.LoadBoardsOnly(table.Folder.Path, Rack.Platforms, new Problems());
            using var guardian = new Machine(config, table.Simulation.Connector);
            guardian.Stop();
            for (var now = table.Now; now < table.Now + 2.Seconds(); now += 1.Ms())
            {
                guardian.Step(now);
                table.Simulation.Connector.Step(now);
            }

            Assert.True(guardian.IsStopped && guardian.Boards[0].IsConfirmedOff && box.IsOff(table.Simulation.Hardware));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_all_off_ends_within_two_seconds_and_claims_nothing_if_it_is_silent_or_gone(string kind)
    {
        foreach (var (isRunning, isGone) in new[] { (true, true), (true, false), (false, true), (false, false) })
        {
            using var table = isRunning ? Rack.Start(new Specimen(kind).Yaml) : Rack.Build(new Specimen(kind).Yaml);
            table.Cable("box").ToHost = _ => [];
            (isGone ? table.Cable("box").Unplug : (Action)table.Cable("box").Plug)();
            Assert.InRange(table.Stop(), TimeSpan.Zero, 2.Seconds());
            Assert.False(table.Board().IsConfirmedOff);
            Assert.Contains(table.Cable("box").Endpoint.ToString()!, table.Board().Status);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void An_idle_step_allocates_nothing(string kind)
    {
        var box = new Specimen(kind);
        using var table = Rack.Start(box.Yaml);
        box.TurnOn(table.Machine);
        var allocated = 0L;
        for (var now = table.Wait(5.Seconds()).Now; now < table.Now + 10.Seconds(); now += 1.Ms())
        {
            table.Simulation.Connector.Step(now);
            var before = GC.GetAllocatedBytesForCurrentThread();
            table.Machine.Step(now);
            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.True(table.Board().IsReady);
        Assert.Equal(0, allocated);
    }

    [Fact]
    public void A_port_that_another_backbox_has_stops_no_game_but_is_named_to_a_bare_all_off()
    {
        var taken = new LinkFault(LinkFaultKind.Taken, "another Backbox has it") { HolderId = 4242 };
        using var running = Rack.Build(new Specimen("bc2481").WithOpp);
        using var stopping = Rack.Build(new Specimen("bc2481").Yaml);
        running.Cable("box").Fault = stopping.Cable("box").Fault = taken;
        running.Connect().Wait(3.Seconds()).Stop();
        stopping.Stop();
        Assert.Null(running.Machine.Failure);
        Assert.Equal(4242, stopping.Machine.Failure?.HolderId);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Its_emulator_survives_any_bytes(string kind)
    {
        using var table = Rack.Build(new Specimen(kind).Yaml);
        var frames = table.Writes();
        table.AwaitBoxes().Machine.Dispose();
        table.ExpectsAbuse = true;
        Arbitrary.ForSeeds(100, random =>
        {
            var device = table.Machine.Config.Platforms[0].Plan.CreateEmulation().Ports[0].Device;
            var probe = new Probe(device);
            random.Split(random.Jumble(frames)).ToList().ForEach(piece => probe.Ask(Rack.Hex(piece)));
            probe.Link.Dispose();
            probe.Wait(2.Seconds());

            // The noise may have given a BH32 another number.
            Assert.NotEmpty(new Probe(device, probe).Ask(kind.Contains("bh32") ? "55AB0001 FFFF 00 00" : Rack.Hex(frames[0])));
        });
    }

    private static IEnumerable<string> Said(Table table) => table.Log.Where(line => line.Contains("\"box\""));

    private static void SurvivesALineThatBrings(string kind, Func<byte[]> instead)
    {
        var box = new Specimen(kind);
        using var table = Rack.Start(box.WithOpp);
        var (polls, began) = (table.Board("0").Polls, table.Now);
        table.Log.Clear();
        table.Cable("box").ToHost = _ => instead();
        box.TurnOn(table.Wait(25.Seconds()).Machine);
        Assert.False(table.Board().IsReady);
        Assert.Single(Said(table));
        Assert.True(table.Machine.IsReady);
        Assert.InRange(table.Board("0").Polls - polls, (table.Now - began).TotalMilliseconds - 2, double.MaxValue);
        table.Cable("box").ToHost = null;
        Assert.True(box.IsOn(table.AwaitBoxes().Simulation.Hardware));
    }
}
