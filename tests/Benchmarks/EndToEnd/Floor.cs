using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Backbox.Tests.Benchmarks.EndToEnd;

/// <summary>The least that a host can do: poll, and kick when the target closes. No checks, no rules, no safety.</summary>
internal static unsafe partial class Floor
{
    public const string Verb = "floor";

    private const int ReplyLength = 7;

    public static int Run(string path, int cards)
    {
        var port = open(
            path,
            0x102 /* O_RDWR | O_NOCTTY */
        );
        var poll = Enumerable.Range(0, cards).SelectMany(card => Frame(0x20 + card, 0x08, 0, 0, 0, 0)).ToArray();
        var (kick, reply, wasClosed) = (Frame(0x20, 0x07, 1, 0, 1, 0), new byte[poll.Length + 18], false);
        Send(port, [0xf0, 0xff]);
        for (var got = 0; got < cards + 2; got += Receive(port, reply.AsSpan(got))) { }

        Send(port, Frame(0x20, 0x14, 8, 0x02, 2, 0));
        for (var next = Stopwatch.GetTimestamp(); ; SleepUntil(next += Stopwatch.Frequency / 1000))
        {
            Send(port, poll);
            for (var got = 0; got < poll.Length;)
            {
                got += Receive(port, reply.AsSpan(got));
                var isClosed = got >= ReplyLength ? (reply[4] & 1) == 0 : wasClosed;
                if (isClosed && !wasClosed)
                {
                    Send(port, kick);
                }

                wasClosed = isClosed;
            }
        }
    }

    private static byte[] Frame(params int[] bytes)
    {
        var crc = bytes.Aggregate(0xff, (sum, value) =>
            Enumerable.Range(0, 8).Aggregate(sum ^ value, (c, _) => (byte)((c << 1) ^ (c >> 7) * 7))
        );
        return [.. bytes.Append(crc).Select(value => (byte)value)];
    }

    private static void Send(int port, ReadOnlySpan<byte> bytes) => write(port, bytes, bytes.Length);

    private static int Receive(int port, Span<byte> buffer) =>
        read(port, buffer, buffer.Length) is > 0 and var count ? (int)count : throw new IOException("The port has closed.");

    /// <summary>On Linux a timestamp is nanoseconds of CLOCK_MONOTONIC.</summary>
    private static void SleepUntil(long timestamp)
    {
        var time = stackalloc long[] { timestamp / 1_000_000_000, timestamp % 1_000_000_000 };
        _ = clock_nanosleep(1, 1, time, null);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport("libc")]
    private static partial nint read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc")]
    private static partial nint write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc")]
    private static partial int clock_nanosleep(int clock, int flags, long* time, long* left);
}
