using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;
using Backbox.Platforms.Opp.Setup;
using static Backbox.Tests.Bench.Setup.Shelf;

namespace Backbox.Tests.Bench.Setup;

public class ScanTests
{
    private static readonly UsbId PsocBridge = new(0x04b4, 0x0002);

    [Fact]
    public void Without_a_port_only_those_with_an_opp_processors_usb_id_hear_anything()
    {
        using var shelf = new Shelf(
            ("printer", new UsbId(0x0403, 0x6001), [Shelf.Setup("1.0.0.4")]),
            ("built-in", null, [Shelf.Setup("1.0.0.4")]),
            ("chain", PsocBridge, [Shelf.Setup("1.0.0.4"), Shelf.Setup("0.2.0.5", serial: 9)]),
            ("usb", Wire.Stm32UsbId, [Shelf.Setup("2.3.0.5", serial: 0)])
        );
        var written = 0;
        shelf.Connector["printer"].ToDevice = shelf.Connector["built-in"].ToDevice = bytes =>
        {
            written += bytes.Length;
            return bytes;
        };

        var scan = OppScan.Run(shelf.Connector, shelf, []);

        Assert.Equal(0, written);
        Assert.Equal(["printer", "built-in"], scan.Skipped.Select(port => port.Path));
        Assert.Equal(
            [("chain", "1", false, 2), ("usb", "0", true, 1)],
            scan.Ports.Select(port => (port.Path, port.Platform, port.IsFoundBySerial, port.Cards.Count))
        );
        var card = scan.Ports[0].Cards[1];
        Assert.Equal((9u, "psoc", "0.2.0.5"), (card.Serial, card.Family, card.Firmware));
        Assert.Equal(
            ["0-3", "0-3, 8-15, 24-31", "16-23"],
            new[] { PortKind.Solenoid, PortKind.Input, PortKind.Lamp }.Select(card.RangesOf)
        );
    }

    [Theory]
    [InlineData("2.3.0.5")]
    [InlineData("2.0.1.0")]
    [InlineData("1.0.0.4")]
    [InlineData("1.0.0.0")]
    public void A_scan_fires_nothing_and_leaves_lamps_holds_and_rules_as_they_were(string firmware)
    {
        using var shelf = With(Shelf.Setup(firmware));
        shelf.Send(writer => writer.Inventory());
        shelf.Send(writer =>
        {
            writer.Incandescent(0, LampAction.SetAll, 1u << 17);
            writer.ConfigureSolenoid(0, 1, SolenoidConfig.Of(SolenoidMode.OnOff, 10));
            writer.ConfigureSolenoid(0, 2, SolenoidConfig.Of(SolenoidMode.UseSwitch, 10));
            writer.Kick(0, 1);
        });

        Assert.Single(OppScan.Run(shelf.Connector, shelf, [Port]).Answering);

        var card = shelf.Card;
        Assert.Equal([0, 1, 0, 0], Enumerable.Range(0, 4).Select(number => card.Coil(number).Kicks));
        Assert.Equal((true, 0, 1), (card.Coil(1).IsHigh, card.LampLevel(16), card.LampLevel(17)));
        card.SetSwitch(2, true);
        shelf.Pass(20.Ms());
        Assert.Equal(1, card.Coil(2).Kicks);
    }

    [Theory]
    [InlineData("2.3.0.5", "leaves a coil on")]
    [InlineData("1.0.0.0", "leaves a coil on")]
    [InlineData("0.2.0.5", "too old to run flippers or autofires")]
    [InlineData("2.4.0.0", "ignores them")]
    [InlineData("2.2.0.3", null)]
    [InlineData("1.0.0.4", null)]
    public void Known_faults_of_a_firmware_are_warned_of(string firmware, string? warning)
    {
        using var shelf = With(Shelf.Setup(firmware));
        var warnings = string.Join('\n', OppScan.Run(shelf.Connector, shelf, [Port]).Ports[0].Cards[0].Warnings);
        Assert.True(warning is null ? warnings == "" : warnings.Contains(warning), warnings);
    }

    [Fact]
    public void Cards_that_share_a_serial_number_or_have_none_are_found_by_their_ports()
    {
        using var shelf = new Shelf([
            .. new uint?[] { 1, 1, null, 5000 }.Select(
                (serial, index) => ($"usb{index}", (UsbId?)Wire.Stm32UsbId, new[] { Shelf.Setup("2.3.0.5", serial: serial) })
            ),
        ]);
        var scan = OppScan.Run(shelf.Connector, shelf, []);
        Assert.Equal(
            [("0", false), ("1", false), ("2", false), ("3", true)],
            scan.Ports.Select(port => (port.Platform, port.IsFoundBySerial))
        );
        Assert.Contains("usb0 and usb1 have the same serial number", Assert.Single(scan.Warnings));
    }

    [Fact]
    public void A_port_that_is_silent_or_missing_says_so_and_does_not_hide_the_others()
    {
        using var shelf = new Shelf(("dead", null, [Shelf.Setup("1.0.0.4")]), ("live", null, [Shelf.Setup("1.0.0.4")]));
        shelf.Cable.ToDevice = _ => [];
        Assert.Collection(
            OppScan.Run(shelf.Connector, shelf, ["dead", "live", "gone"]).Ports,
            dead => Assert.Contains("nothing answers", dead.Fault),
            live => Assert.Single(live.Cards),
            gone => Assert.Contains("not there", gone.Fault)
        );
    }
}
