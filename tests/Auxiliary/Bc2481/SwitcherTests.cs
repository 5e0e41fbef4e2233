using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Bc2481.Emulator;
using Backbox.Platforms.Bc2481.Protocol;
using Backbox.Platforms.Bc2481.Setup;

namespace Backbox.Tests.Auxiliary.Bc2481;

public class SwitcherTests
{
    private const string Yaml = """
        platforms:
          box: { type: bc2481, port: /nowhere/video }
        selectors:
          screen: { at: box-1, inputs: [game, camera] }
          sound:  { at: box-16 }
        """;

    [Theory]
    [InlineData(1, 0, 0, "0080", "4080", 1)]
    [InlineData(1, 0, 7, "0087", "4087", 8)]
    [InlineData(16, 0, 2, "0F82", "4F82", 3)]
    [InlineData(1, 1, 0, "0090", "4090", 0)]
    [InlineData(1, 2, 0, "00A0", "4084", 5)]
    [InlineData(2, 2, 0, "01A0", "4190", 0)]
    [InlineData(1, 3, 0, "00B0", "40B0", null)]
    public void The_manuals_frames_are_spelt_answered_and_understood(
        int machine,
        int command,
        int data,
        string request,
        string reply,
        int? state
    )
    {
        var line = new EmulatedBc2481(1, 2, 16);
        (line[1].Input, line[2].Input) = (5, 0);
        Assert.Equal(request, Rack.Hex(new Frame(machine, (Command)command, data).WriteTo(new byte[2])));
        new Probe(line).Expect(request, reply);
        var frame = Assert.Single(Read(Rack.Bytes(reply)));
        Assert.Equal((machine, state), (frame.Machine, frame.State));
    }

    [Fact]
    public void A_button_is_reported_like_a_reply_while_the_reply_switch_is_on()
    {
        var line = new EmulatedBc2481(1);
        var host = new Probe(line);
        line[1].Press(4);
        host.Expect("", "4083");
        line.ReportsButtons = false;
        line[1].Press(2);
        host.Expect("", "").Expect("0095", "4095");
    }

    [Theory]
    [InlineData("0180")]
    [InlineData("00C0")]
    [InlineData("1080")]
    [InlineData("0088")]
    [InlineData("4080")]
    public void Absent_machines_unknown_commands_and_reserved_bits_get_silence(string hex) =>
        new Probe(new EmulatedBc2481(1)).Expect(hex, "");

    [Theory]
    [InlineData(2, true)]
    [InlineData(300, false)]
    public void Two_requests_at_once_are_the_hosts_fault_unless_the_emulator_has_stalled(int sinceLastStepMs, bool isAbuse)
    {
        var line = new EmulatedBc2481(1);
        new Probe(line).Link.Write(Rack.Bytes("00A0 00A0"));
        line.Step(sinceLastStepMs.Ms());
        Assert.Equal(isAbuse, line.Abuses.Any());
    }

    [Fact]
    public void After_any_bytes_the_next_frame_is_read_even_with_ff_inside_it() => Arbitrary.ForSeeds(300, random =>
        {
            var frames = Read([.. random.Bytes(50), 0x4F, 0xFF, 0x82]);
            Assert.Equal(Frame.Report(16, 3), frames[^1]);
            Assert.All(frames, frame => Assert.InRange(frame.State ?? 0, 0, 8));
        });

    [Fact]
    public void A_switcher_is_left_as_it_is_found_until_somebody_chooses()
    {
        using var table = Rack.Build(Yaml);
        table.Device<EmulatedBc2481>()[16].Input = 6;
        Assert.Equal((6, 6), (table.AwaitBoxes().Machine.Selectors["sound"].Input, table.Panel("sound").Input));
        Assert.Empty(Presses(table));
    }

    [Fact]
    public void Quick_choices_are_spaced_and_only_the_latest_is_sent()
    {
        using var table = Rack.Start(Yaml).Wait(100.Ms());
        var writes = table.Writes();
        foreach (var input in new[] { 2, 3, 4, 5 })
        {
            table.Machine.Selectors["screen"].Select(input);
            table.Wait(10.Ms());
        }

        Assert.Equal(5, table.Machine.Selectors["screen"].Input);
        Assert.True(table.Wait(100.Ms()).Machine.Selectors["screen"].IsConfirmed);
        Assert.Equal(["0081", "0084"], writes.Select(write => Rack.Hex(write)));
        Assert.Empty(Presses(table));
    }

    [Fact]
    public void A_press_is_one_event_at_any_moment_of_a_poll_and_is_not_fought()
    {
        using var table = Rack.Start(Yaml.Replace("video }", "video, poll: 100ms }"));
        table.Machine.Selectors["screen"].Select(1);
        var inputs = Enumerable.Range(0, 110).Select(press => 3 + (press % 2)).ToList();
        foreach (var input in inputs)
        {
            table.Wait(301.Ms()).Panel("screen").Press(input);
        }

        Assert.Equal(inputs.Cast<object>(), Presses(table.Wait(1.Seconds())));
        Assert.Equal(4, table.Panel("screen").Input);
    }

    [Fact]
    public void A_press_of_the_input_that_it_shows_is_an_event_too()
    {
        using var table = Rack.Start(Yaml);
        table.Panel("screen").Press(1);
        Assert.Equal(["game"], Presses(table.Wait(10.Ms())));
    }

    [Fact]
    public void With_button_reports_off_a_press_is_found_by_polling()
    {
        using var table = Rack.Start(Yaml);
        table.Device<EmulatedBc2481>().ReportsButtons = false;
        table.Panel("screen").Press(2);
        Assert.Equal(["camera"], Presses(table.Wait(3.Seconds())));
    }

    [Fact]
    public void Its_own_echo_and_lone_bytes_are_dropped_and_a_lost_request_is_repeated()
    {
        using var table = Rack.Start(Yaml).Wait(100.Ms());
        var (cable, sent) = (table.Cable("box"), 0);
        cable.ToDevice = bytes =>
        {
            cable.InjectToHost([.. bytes, 0x85, 0xFF]);
            return sent++ < 2 ? [] : bytes;
        };
        table.Machine.Selectors["screen"].Select(2);
        Assert.False(table.Wait(400.Ms()).Machine.Selectors["screen"].IsConfirmed);
        Assert.True(table.Wait(200.Ms()).Machine.Selectors["screen"].IsConfirmed && table.Board().Losses == 0);
    }

    [Fact]
    public void One_silent_switcher_is_reported_while_the_other_works_and_gets_its_choice_back()
    {
        using var table = Rack.Start(Yaml);
        table.Machine.Selectors["sound"].Select(7);
        table.Wait(200.Ms()).Device<EmulatedBc2481>()[16].HasPower = false;
        table.Wait(10.Seconds()).Machine.Selectors["screen"].Select(2);
        Assert.Equal(2, table.Wait(300.Ms()).Panel("screen").Input);
        Assert.Single(table.Log, line => line.Contains("machine 16 on /nowhere/video does not answer"));
        table.Device<EmulatedBc2481>()[16].HasPower = true;
        Assert.Equal(7, table.AwaitBoxes().Panel("sound").Input);
        Assert.Empty(Presses(table));
    }

    [Fact]
    public void All_sixteen_are_worked_and_turned_off_in_time()
    {
        var selectors = Enumerable.Range(1, 16).Select(n => $"  s{n}: {{ at: box-{n} }}");
        using var table = Rack.Start(
            $"platforms: {{ box: {{ type: bc2481, port: /nowhere/video }} }}\nselectors:\n{string.Join('\n', selectors)}"
        );
        table.Machine.Selectors.ToList().ForEach(selector => selector.Select((selector.Index % 8) + 1));
        Assert.All(table.Wait(1.Seconds()).Machine.Selectors, selector =>
            Assert.Equal((selector.Index % 8) + 1, table.Panel(selector.Name).Input)
        );
        Assert.InRange(table.Stop(), TimeSpan.Zero, 1.Seconds());
        Assert.True(
            table.Board().IsConfirmedOff && table.Machine.Selectors.All(selector => table.Panel(selector.Name).Input == 0)
        );
    }

    [Fact]
    public void With_no_replies_it_writes_and_claims_nothing()
    {
        using var table = Rack.Start(Yaml.Replace("video }", "video, replies: false }"));
        table.Machine.Selectors["screen"].Select(2);
        Assert.Equal((2, false), (table.Wait(5.Seconds()).Panel("screen").Input, table.Machine.Selectors["screen"].IsConfirmed));
        table.Stop();
        Assert.Equal((0, 0, false), (table.Panel("screen").Input, table.Panel("sound").Input, table.Board().IsConfirmedOff));
    }

    [Fact]
    public void The_tool_scans_selects_and_watches()
    {
        var line = new EmulatedBc2481(2, 16) { MachineType = 0xB };
        var desk = new Desk(line, new SerialEndpoint("box", 9600));
        var tool = new Bc2481Tool(desk.Open());
        Assert.Equal("machine 2: off", tool.Select(2, 0));
        Assert.Equal("machine 16: input 8", tool.Select(16, 8));
        Assert.Equal(["machine 2: off, type b", "machine 16: input 8, type b"], tool.Scan());
        desk.After(1.Seconds(), () => line[2].Press(3));
        Assert.Equal(["machine 2: input 3"], tool.Watch(2.Seconds()));
        Assert.Contains("machine 1 on box does not answer", Assert.Throws<BoxException>(() => tool.Status(1)).Message);
        Assert.Empty(line.Abuses);
    }

    private static List<Frame> Read(byte[] bytes) => [.. bytes.Select(new FrameReader().Add).OfType<Frame>()];

    private static IEnumerable<object?> Presses(Table table) =>
        table.Events.Where(each => each.Name == "selector_pressed").Select(each => each.Arguments[1]);
}
