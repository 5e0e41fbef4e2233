using Backbox.Controller.Engine;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Opp.Emulator;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Driver;

/// <summary>What the driver does with cards that are not as machine.yaml would have built them.</summary>
public class ConnectTests
{
    private const string CobraPin = """
        platforms:
          0: { type: opp, board: cobrapin_0 }
          1: { type: opp, board: cobrapin_1 }
        coils:
          first:  { at: 0-0-4 }
          second: { at: 1-0-5 }
        """;

    private static readonly Wings Board0 = new(Wing.PixelsSolenoid, Wing.Solenoid, Wing.Solenoid, Wing.Solenoid);
    private static readonly Wings Board1 = new(Wing.PixelsSolenoid, Wing.Solenoid, Wing.MatrixStrobeLow, Wing.MatrixReturn);
    private static readonly Wings Plain = new(Wing.Solenoid, Wing.Solenoid, Wing.Input, Wing.Lamp);

    public static TheoryData<string> Firmwares => [.. Machines.Firmwares, "0.2.0.0"];

    [Fact]
    public void Cards_on_swapped_ports_still_get_their_own_coils()
    {
        var (board0, board1) = (Stm32(Board0, 0), Stm32(Board1, 1));
        using var rack = new Rack(CobraPin, ("ttyACM0", board1), ("ttyACM1", board0)).Wait(1.Seconds());

        rack.Machine.Coils["first"].Pulse();
        rack.Machine.Coils["second"].Pulse();
        rack.Wait(100.Ms());

        Assert.Equal([4], Fired(board0));
        Assert.Equal([5], Fired(board1));
    }

    [Fact]
    public void Two_cards_with_one_serial_number_fire_nothing_and_both_ports_are_named()
    {
        EmulatedChain[] cards = [Stm32(Board0, 0), Stm32(Board1, 1), Stm32(Board0, 0)];
        using var rack = new Rack(CobraPin, ("ttyACM0", cards[0]), ("ttyACM1", cards[1]), ("ttyACM2", cards[2]));

        for (var attempt = 0; attempt < 150; attempt++)
        {
            Assert.NotNull(rack.Wait(100.Ms()).Machine.Coils[attempt % 2].Pulse());
        }

        Assert.Empty(cards.SelectMany(Fired));
        Assert.Single(rack.Log, line => line.Contains("ttyACM0 and ttyACM2 have the same serial number"));

        rack.Connector.Cables[2].Unplug();
        Assert.True(rack.Wait(1.Seconds()).Machine.IsReady);
    }

    [Fact]
    public void A_twin_that_turns_up_a_moment_later_stops_the_machine_too()
    {
        using var rack = new Rack(
            CobraPin,
            ("ttyACM0", Stm32(Board0, 0)),
            ("ttyACM1", Stm32(Board1, 1)),
            ("ttyACM2", Stm32(Board1, 1))
        );
        rack.Connector.Cables[2].Unplug();
        Assert.True(rack.Wait(2.Seconds()).Machine.IsReady);

        rack.Connector.Cables[2].Plug();

        Assert.False(rack.Wait(1.Seconds()).Machine.IsReady);
        Assert.False(rack.Wait(20.Seconds()).Machine.IsReady);
    }

    [Fact]
    public void A_missing_card_is_waited_for_and_said_once_with_what_was_found_instead()
    {
        var stranger = Stm32(Board1, 7);
        using var rack = new Rack(CobraPin, ("ttyACM0", Stm32(Board0, 0)), ("ttyACM1", stranger)).Wait(20.Seconds());

        Assert.False(rack.Machine.IsReady);
        Assert.Single(rack.Log, line => line.Contains("no card with serial number 1"));
        Assert.Contains("ttyACM1 has serial number 7", rack.Machine.Boards[1].Status);
    }

    [Theory]
    [InlineData("firmware: 2.3.0.0", "card 0 has firmware 2.3.0.5, not 2.3.0.0")]
    [InlineData("family: psoc", "its family is stm32, not psoc")]
    [InlineData("serial: 3", "its serial number is 0, not 3")]
    [InlineData("cards: [[solenoid, solenoid, input, input]]", "not [solenoid, solenoid, input, input]")]
    public void A_card_that_differs_from_machine_yaml_is_refused(string setting, string complaint)
    {
        var card = Stm32(Plain, 0);
        using var rack = new Rack(
            $"platforms: {{ 0: {{ type: opp, port: ttyA, {setting} }} }}\ncoils: {{ a: {{ at: 0-4 }} }}",
            ("ttyA", card)
        );

        Assert.NotNull(rack.Wait(5.Seconds()).Machine.Coils["a"].Pulse());
        Assert.Single(rack.Log, line => line.Contains(complaint));
        Assert.Empty(Fired(card));
    }

    [Fact]
    public void Half_power_is_obeyed_by_a_new_card_and_an_error_on_an_old_one()
    {
        var (old, recent) = (new EmulatedChain(new CardSetup(new Firmware(2, 2, 0, 3), Plain)), Stm32(Plain, 0));
        using var rack = new Rack(
            """
            platforms: { old: { type: opp, port: ttyA }, new: { type: opp, port: ttyB } }
            coils:
              on_old: { at: old-0-0, pulse: 40ms, pulse_power: 50% }
              on_new: { at: new-0-0, pulse: 40ms, pulse_power: 50% }
            """,
            ("ttyA", old),
            ("ttyB", recent)
        ).Wait(1.Seconds());

        Assert.NotNull(rack.Machine.Coils["on_old"].Pulse());
        Assert.Null(rack.Machine.Coils["on_new"].Pulse());

        Assert.Single(rack.Wait(100.Ms()).Log, line =>
            line.StartsWith("machine.yaml:3:17: coil \"on_old\": pulse_power needs firmware 2.3.0.0", StringComparison.Ordinal)
        );
        Assert.Empty(Fired(old));
        Assert.InRange(recent.Cards[0].Coil(0).OnTime.TotalMilliseconds, 19, 20.5);
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void Whatever_an_earlier_host_left_on_mapped_or_half_sent_is_off_before_play(string version)
    {
        Assert.True(Firmware.TryParse(version, out var firmware));
        var chain = new EmulatedChain(new CardSetup(firmware, Plain));
        using var rack = new Rack(
            "platforms: { 0: { type: opp, port: ttyA } }\ncoils: { a: { at: 0-1 } }\nswitches: { s: { at: 0-17 } }",
            ("ttyA", chain)
        );
        var card = chain.Cards[0];
        rack.PlayEarlierHost(writer =>
        {
            writer.Inventory();
            writer.ConfigureSolenoid(0, 0, SolenoidConfig.Of(SolenoidMode.OnOff, 0));
            writer.Kick(0, 0);
            writer.ConfigureSolenoid(0, 1, SolenoidConfig.Of(SolenoidMode.None, 20, 8));
            writer.MapInput(0, 16, 1);
            writer.ConfigureInput(0, 17, InputMode.FallingEdge);
            writer.Incandescent(0, LampAction.BlinkFast, 0xff000000);
            writer.Append([0x20, 0x06, 0x04, 0x00]);
        });
        card.SetSwitch(16, true);
        rack.PlayEarlierHost(_ => { });
        Assert.True(card.Coil(0).IsDriven && card.Coil(1).IsDriven);

        Assert.True(rack.Wait(1500.Ms()).Machine.IsReady);
        var quietSince = rack.Now;
        for (var look = 0; look < 20; look++)
        {
            card.SetSwitch(16, look % 2 == 1);
            rack.Wait(150.Ms());
            Assert.All(Enumerable.Range(24, 8), lamp => Assert.Equal(0, card.LampLevel(lamp)));
        }

        Assert.All(Enumerable.Range(0, 8), solenoid => Assert.True(card.Coil(solenoid).LastHigh < quietSince));
        Assert.False(rack.Machine.Switches["s"].IsActive);
    }

    [Fact]
    public void A_fade_left_owing_64_kilobytes_does_not_keep_the_card_from_connecting()
    {
        using var rack = new Rack("platforms: { 0: { type: opp, port: ttyA } }", ("ttyA", Stm32(Board0, 0)))
        {
            ExpectsAbuse = true,
        };

        rack.PlayEarlierHost(writer => writer.Append([0x20, 0x40, 0, 0, 0xff, 0xff, 0, 0]));

        Assert.True(rack.Wait(1500.Ms()).Machine.IsReady);
    }

    [Fact]
    public void A_frame_cut_off_on_its_way_to_the_last_of_sixteen_cards_does_not_either()
    {
        var chain = new EmulatedChain([.. Enumerable.Repeat(new CardSetup(Firmware.LatestPsoc, Plain), 16)]);
        using var rack = new Rack("platforms: { 0: { type: opp, port: ttyA } }", ("ttyA", chain));

        rack.PlayEarlierHost(writer => writer.Append([0xf0, 0xff, 0x2f, 0x06, 0x02]));

        Assert.True(rack.Wait(3.Seconds()).Machine.IsReady);
        Assert.StartsWith("16 psoc cards", rack.Machine.Boards[0].Status);
    }

    [Theory]
    [MemberData(nameof(Machines.Firmwares), MemberType = typeof(Machines))]
    public void Stopping_ends_holds_disarms_rules_and_darkens_lamps(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        table.Machine.Coils["magnet"].Hold();
        table.Machine.Lights.CreateLayer(0).Set(table.LightNamed("lamp"), Colour.White);
        table.Close("button").Wait(130.Ms()).Machine.Coils["kicker"].Pulse(50.Ms());
        table.Wait(5.Ms());

        table.Machine.Stop();
        table.WaitUntil(() => table.Machine.IsStopped, 250.Ms()).Wait(50.Ms());
        var stoppedAt = table.Now;
        table.Open("button").Hit("button").Hit("sling").Wait(1.Seconds());

        Assert.All(table.Machine.Coils, coil => Assert.True(table.Coil(coil.Name).LastHigh < stoppedAt));
        Assert.Equal(Colour.Off, table.Light("lamp"));
        Assert.True(table.Machine.Boards[0].IsConfirmedOff);
    }

    [Fact]
    public void Stopped_before_its_first_step_it_only_turns_off_and_tells_which_boards_it_reached()
    {
        var card = Stm32(Board0, 0);
        using var rack = new Rack(CobraPin, ("ttyACM0", card));
        rack.PlayEarlierHost(writer =>
        {
            writer.ConfigureSolenoid(0, 9, SolenoidConfig.Of(SolenoidMode.OnOff, 0));
            writer.Kick(0, 9);
        });

        rack.Machine.Stop();

        Assert.True(rack.Wait(200.Ms()).Machine.IsStopped);
        Assert.False(card.Cards[0].Coil(9).IsDriven);
        Assert.Equal([true, false], rack.Machine.Boards.Select(board => board.IsConfirmedOff));
    }

    private static EmulatedChain Stm32(Wings wings, uint serial) =>
        new(new CardSetup(Firmware.UsualStm32, wings) { Serial = serial });

    private static IEnumerable<int> Fired(EmulatedChain chain) =>
        Enumerable.Range(0, 16).Where(number => chain.Cards[0].Coil(number).Kicks > 0);

    /// <summary>A machine, and whichever cards a test plugs in.</summary>
    private sealed class Rack : IDisposable
    {
        public Rack(string yaml, params (string Path, EmulatedChain Chain)[] ports)
        {
            using var folder = new MachineFolder(yaml);
            Connector = new VirtualConnector(
                ports.Select(port => new EmulatedPort([], new SerialEndpoint(port.Path, Wire.Baud), port.Chain, Wire.Stm32UsbId))
            );
            Machine = new Machine(folder.Load(), Connector);
            Machine.Log.Written += line => Log.Add(line.Message);
        }

        public VirtualConnector Connector { get; }

        public Machine Machine { get; }

        public List<string> Log { get; } = [];

        public TimeSpan Now { get; private set; }

        public bool ExpectsAbuse { get; init; }

        public Rack Wait(TimeSpan time)
        {
            for (var end = Now + time; Now < end; Now += 250.Us())
            {
                Connector.Step(Now);
                Machine.Step(Now);
            }

            return this;
        }

        public void PlayEarlierHost(Action<FrameWriter> write)
        {
            var writer = new FrameWriter();
            write(writer);
            using var link = Connector.Open(Connector.Cables[0].Endpoint).Result.Link!;
            link.Write(writer.Written);
            Connector.Step(Now);
            Connector.Step(Now += 50.Ms());
        }

        public void Dispose()
        {
            Machine.Dispose();
            Assert.Empty(ExpectsAbuse ? [] : Connector.Cables.SelectMany(cable => cable.Port.Device.Abuses));
        }
    }
}
