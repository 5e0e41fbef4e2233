using Backbox.Platforms.Opp.Protocol;
using CsCheck;

namespace Backbox.Tests.Opp.Protocol;

public sealed class ReplyParserTests
{
    private static readonly byte[] Inputs = Convert.FromHexString("2008ffff0f0f99");
    private static readonly byte[] Matrix = Convert.FromHexString("2019fef7ffffffffff7f94");
    private static readonly byte[] Telling = [0x00, 0x02, 0x03, 0x08, 0x19, 0x20, 0x21, 0x2f, 0xf0, 0xff];
    private static readonly Reply InputsReply = new(ReplyKind.Frame, 0, Command.ReadInputs, 0xffff0f0f);
    private static readonly Reply MatrixReply = new(ReplyKind.Frame, 0, Command.ReadMatrix, 0xfef7ffffffffff7f);

    /// <summary>Evenly random bytes would hardly ever begin a reply, so these are rich in pieces of them.</summary>
    private static readonly Gen<byte[]> Noise = Gen.OneOf(
            Gen.Byte.Array[1, 3],
            Gen.Int[0, Telling.Length - 1].Select(index => Telling[index]).Array[1, 3],
            Gen.Int[1, Inputs.Length].Select(length => Inputs[..length]),
            Gen.Int[1, Matrix.Length].Select(length => Matrix[..length]),
            Gen.Int[0, 18].Select(InventoryOf)
        )
        .Array[0, 12]
        .Select(pieces => pieces.SelectMany(piece => piece).ToArray());

    [Fact]
    public void Any_bytes_give_the_same_replies_however_they_are_split() =>
        ForAll(Gen.Select(Noise, Gen.Int[1, 12].Array[1, 8]), sample =>
        {
            var (bytes, sizes) = sample;
            List<byte[]> pieces = [];
            for (var at = 0; at < bytes.Length; at += pieces[^1].Length)
            {
                pieces.Add([.. bytes.Skip(at).Take(sizes[pieces.Count % sizes.Length])]);
            }

            Assert.Equal(Parse(bytes), Parse(pieces));
        });

    [Fact]
    public void Every_byte_ends_up_in_exactly_one_reply() => ForAll(Noise, noise =>
        {
            byte[] bytes = [.. noise, .. Enumerable.Repeat((byte)0x55, 11)];
            Assert.Equal(bytes.Length, Parse(bytes).Sum(LengthOf));
        });

    [Fact]
    public void A_good_frame_is_found_after_junk() => ForAll(Noise, noise =>
        {
            // One time in 256, junk and the start of a frame make a frame of their own, and no parser could tell.
            byte[] bytes = [.. noise, .. Matrix];
            var isAmbiguous = Enumerable
                .Range(0, noise.Length)
                .Any(at =>
                    Wire.IsAddress(bytes[at])
                    && Wire.IsRead((Command)bytes[at + 1])
                    && at + 2 + Wire.DataLength((Command)bytes[at + 1]) is int end
                    && end >= noise.Length
                    && Crc8.Of(bytes.AsSpan(at..end)) == bytes[end]
                );
            Assert.True(isAmbiguous || Parse(bytes)[^1] == MatrixReply, Convert.ToHexString(bytes));
        });

    [Fact]
    public void Junk_that_looks_like_a_refused_serial_number_does_not_swallow_a_frame() =>
        Assert.Equal([InputsReply], Parse([0x20, 0x03], Inputs).Where(reply => reply.Kind == ReplyKind.Frame));

    [Fact]
    public void A_reply_split_at_any_offset_is_read_once_and_whole()
    {
        foreach (var (frame, reply) in new[] { (Inputs, InputsReply), (Matrix, MatrixReply) })
        {
            for (var offset = 0; offset < frame.Length; offset++)
            {
                Assert.Empty(Parse(frame[..offset]));
                Assert.Equal([reply, new Reply(ReplyKind.EndOfMessage)], Parse(frame[..offset], frame[offset..], [0xff]));
            }
        }
    }

    [Fact]
    public void No_reply_with_one_flipped_bit_is_believed()
    {
        for (var bit = 0; bit < 8 * Inputs.Length; bit++)
        {
            byte[] damaged = [.. Inputs];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal([MatrixReply], Parse(damaged, Matrix).Where(reply => reply.Kind == ReplyKind.Frame));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(16)]
    public void An_inventory_gives_its_number_of_cards(int cards) =>
        Assert.Equal([new Reply(ReplyKind.Inventory, Data: (ulong)cards)], Parse(InventoryOf(cards), [0xff]));

    [Theory]
    [InlineData("f02022ff")]
    [InlineData("f0000020ff")]
    [InlineData("f0202122232425262728292a2b2c2d2e2f30ff")]
    public void An_inventory_that_does_not_count_up_from_20_to_at_most_2f_is_junk(string hex) =>
        Assert.DoesNotContain(Parse(Convert.FromHexString(hex)), reply => reply.Kind is ReplyKind.Inventory or ReplyKind.Frame);

    internal static List<Reply> Parse(params IEnumerable<byte[]> pieces)
    {
        var parser = new ReplyParser();
        List<Reply> replies = [];
        var given = 0;
        foreach (var piece in pieces)
        {
            ReadOnlySpan<byte> left = piece;
            given += piece.Length;
            while (parser.TryRead(ref left, out var reply))
            {
                replies.Add(reply);
                Assert.True(replies.Count <= given, "The parser is going round in a loop.");
            }

            Assert.True(left.IsEmpty);
        }

        return replies;
    }

    private static byte[] InventoryOf(int cards) => [0xf0, .. Enumerable.Range(0x20, cards).Select(address => (byte)address)];

    private static int LengthOf(Reply reply) =>
        reply.Kind switch
        {
            ReplyKind.Frame => Wire.DataLength(reply.Command)!.Value + Wire.FrameOverhead,
            ReplyKind.Inventory => (int)reply.Data + 2,
            _ => 1,
        };

    /// <summary>CsCheck's own seed fixes only the first sample.</summary>
    private static void ForAll<T>(Gen<T> samples, Action<T> check)
    {
        var random = new PCG(1, 2);
        for (var i = 0; i < 5000; i++)
        {
            check(samples.Generate(random, null, out _));
        }
    }
}
