using Backbox.Platforms.Bh32.Emulator;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Tests.Auxiliary.Bh32;

/// <summary>The known packets were sent or understood by the vendor's own SDK, or are spelt out from its manual.</summary>
public class WireTests
{
    private static readonly string[] FromDevice =
    [
        "55AB0001 0001 00 8B 00000000 FFFFFFFF",
        "55AB0001 0001 00 83 00000000 01800001",
        "55AB0001 0001 00 8C FFFFFFFF 01800003",
        "55AB0001 0001 00 8A 00000064 01800003",
        "55AB0001 0001 00 84 00000002 00000001 0000C200",
        "55AB0001 0001 00 85 00000000 00000000 55AB0001",
        "55AB0001 0001 00 8E 00000000 525A00",
        "55AB0001 0000 00 81",
    ];

    [Fact]
    public void Known_requests_are_spelt_alike()
    {
        var writer = new PacketWriter(1);
        Same("55AB0001 0001 00 0B 00000000 FFFFFFFF", writer.Trigger(uint.MaxValue));
        Same("55AB0001 0001 00 03 00000000", writer.Io());
        Same("55AB0001 0001 00 03 00000000 01800000", writer.Io(Wire.Swap(Pins("a1", "b8"))));
        Same("55AB0001 0002 00 03 00000000 040B0000", new PacketWriter(2).Io(Wire.Swap(Pins("a3", "b1", "b2", "b4"))));
        Same("55AB0001 0001 00 00", writer.Version());
        Same("55AB0001 0001 00 09 00000000 00000064", writer.Poll(100));
    }

    [Theory]
    [InlineData("55AB0001 0001 00 83 00000000 01800001", "a1 b8 d1")]
    [InlineData("55AB0001 0001 00 8C FFFFFFFF 01800003", "a1 b8 d1 d2")]
    [InlineData("55AB0001 0001 00 8A 00000064 01800003", "a1 b8 d1 d2")]
    [InlineData("55AB0001 0001 00 8B 00000000 FFFFFFFF", null)]
    [InlineData("55AB0001 0001 00 03 00000000 01800000", null)]
    public void Known_packets_hold_the_state_that_they_should(string hex, string? pins)
    {
        Assert.True(Packet.TryRead(Rack.Bytes(hex), out var packet));
        Assert.Equal(pins is null ? null : Pins(pins.Split(' ')), packet.HoldsState ? Wire.Swap(packet.Word(0)) : (ulong?)null);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_emulator_gives_the_known_replies_and_events(bool isSerial)
    {
        var device = new EmulatedBh32(isSerial, 1);
        var host = new Probe(device);
        device.Units[0].SetInput(0, true);
        host.Expect("55AB0001 0001 00 03 00000000 0180FFFF", FromDevice[1]).Expect("55AB0001 0001 00 03 00000000", FromDevice[1]);
        host.Expect("55AB0001 0001 00 0B 00000000 FFFFFFFF", FromDevice[0]);
        device.Units[0].SetInput(1, true);
        host.Expect("", FromDevice[2]).Ask("55AB0001 0001 00 09 00000000 00000064");
        Same(FromDevice[3], host.Wait(100.Ms()));
        host.Expect("55AB0001 0001 00 7E", "55AB0001 0001 00 FE");
        Assert.Empty(host.Wait(1.Seconds()));
    }

    [Theory]
    [InlineData("55AB0011 0001 00 00")]
    [InlineData("55AB0001 0002 00 00")]
    [InlineData("55AB0001 0001 00 80 00000000 00000003")]
    [InlineData("55AB0001 0001 00 7F")]
    [InlineData("55AB0001 0001 00")]
    public void Another_version_another_unit_a_reply_a_reset_and_a_stub_get_no_answer(string hex) =>
        new Probe(new EmulatedBh32(isSerial: false, 1)).Expect(hex, "");

    [Fact]
    public void A_write_to_every_unit_gives_each_the_word_of_its_number()
    {
        var device = new EmulatedBh32(isSerial: false, 0, 1, 2, 257);
        var host = new Probe(device);
        host.Ask("55AB0001 FFFF 00 03 00000000 01000000 02000000");
        host.Ask("55AB0001 FFFF 01 03 00000000 04000000 08000000");
        Assert.Equal([0x01000000u, 0x02000000u, 0u, 0x08000000u], device.Units.Select(unit => unit.State));
    }

    [Fact]
    public void Units_that_are_told_to_renumber_count_up_in_the_order_of_their_buttons()
    {
        var device = new EmulatedBh32(isSerial: false, 7, 8);
        var host = new Probe(device).Expect("55AB0001 FFFF 00 01 00000000 00000003", "55AB0001 0000 00 81 55AB0001 0000 00 81");
        device.Units[1].PressButton();
        device.Units[0].PressButton();
        host.Expect("", "55AB0001 FFFF 00 82 00000000 00000003 55AB0001 FFFF 00 82 00000000 00000004");
        Assert.Equal([4, 3], device.Units.Select(unit => unit.Number));
    }

    [Fact]
    public void Config_takes_masked_values_and_keeps_its_last_three_to_itself() =>
        new Probe(new EmulatedBh32(isSerial: false, 1))
            .Expect(
                "55AB0001 0001 00 04 00000000",
                "55AB0001 0001 00 84 00000000 00000001 00000001 0000C200 00000001 0000BE6E 00000000"
            )
            .Expect("55AB0001 0001 00 04 00000003 00FFFF05", "55AB0001 0001 00 84 00000003 0000C205")
            .Expect("55AB0001 0001 00 04 00000006 FFFFFFFF", "55AB0001 0001 00 84 00000006 00000000");

    [Fact]
    public void Tracking_keeps_the_first_256_stamps_and_gives_them_once()
    {
        var device = new EmulatedBh32(isSerial: false, 1);
        var host = new Probe(device).Expect("55AB0001 0001 00 06 00000000 00000001", "55AB0001 0001 00 86 00000000");
        Enumerable.Range(0, 300).ToList().ForEach(edge => device.Units[0].SetInput(0, edge % 2 == 0));
        Assert.Equal(2 * (12 + (8 * 256)), host.Ask("55AB0001 0001 00 06 00000000").Length);
        host.Expect("55AB0001 0001 00 06 00000000", "55AB0001 0001 00 86 00000000");
    }

    [Fact]
    public void On_a_serial_line_packets_are_found_in_any_pieces_with_padding_and_noise_between() =>
        Arbitrary.ForSeeds(300, random =>
        {
            var packets = Enumerable.Range(0, 8).Select(_ => Rack.Bytes(FromDevice[random.Next(FromDevice.Length)])).ToList();

            // Only a packet of a fixed length can be told from what follows it.
            var stream = packets.SelectMany(packet =>
                packet[7] is 0x84 or 0x8E ? packet : [.. packet, .. random.GetItems<byte>([0, 0x55, 0xFF], random.Next(5))]
            );
            Assert.Equal(packets.Select(packet => Rack.Hex(packet)), Read(random.Split([.. stream]), isSerial: true));
        });

    [Fact]
    public void Any_bytes_give_the_same_packets_in_any_pieces_and_the_line_recovers_after_a_pause() =>
        Arbitrary.ForSeeds(300, random =>
        {
            var noise = random.Jumble([.. FromDevice.Select(Rack.Bytes)]);
            Assert.Equal(Read([noise], isSerial: true), Read(random.Split(noise), isSerial: true));
            Assert.Equal(FromDevice[1].Replace(" ", ""), Read([noise, [], Rack.Bytes(FromDevice[1])], isSerial: true)[^1]);
            Assert.All(Read(random.Split(noise), isSerial: false), hex => Assert.StartsWith("55AB0001", hex));
        });

    private static ulong Pins(params string[] names) => (ulong)names.Sum(name => 1L << (((name[0] - 'a') * 8) + name[1] - '1'));

    private static void Same(string hex, ReadOnlySpan<byte> bytes) => Assert.Equal(hex.Replace(" ", ""), Rack.Hex(bytes));

    /// <summary>An empty piece is a pause, and one follows the last.</summary>
    private static List<string> Read(IEnumerable<byte[]> pieces, bool isSerial)
    {
        var (reader, packets, now) = (new PacketReader(isSerial), new List<string>(), TimeSpan.Zero);
        foreach (var piece in pieces.Append([]))
        {
            now += piece.Length == 0 ? 100.Ms() : 1.Ms();
            for (
                ReadOnlySpan<byte> rest = piece;
                reader.TryRead(ref rest, now, out var packet) || reader.TryFinish(now, out packet);

            )
            {
                packets.Add(Rack.Hex(packet.Bytes));
            }
        }

        return packets;
    }
}
