using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Backbox.Platforms.Links.Linux;

/// <summary>The kernel's terminal requests. They are made directly because C libraries disagree about <c>termios</c>.</summary>
internal static class Tty
{
    private const uint GetSettings = 0x802C542A; // TCGETS2
    private const uint SetSettings = 0x402C542B; // TCSETS2
    private const uint Flush = 0x540B; // TCFLSH
    private const uint NotExclusive = 0x540D; // TIOCNXCL
    private const uint OutputQueued = 0x5411; // TIOCOUTQ
    private const uint GetSerial = 0x541E; // TIOCGSERIAL
    private const uint SetSerial = 0x541F; // TIOCSSERIAL
    private const uint GetPtyNumber = 0x80045430; // TIOCGPTN
    private const uint SetPtyLock = 0x40045431; // TIOCSPTLCK

    private const uint EightBits = 0x30;
    private const uint Receive = 0x80;
    private const uint HangUpOnClose = 0x400;
    private const uint IgnoreModemLines = 0x800;
    private const uint OtherSpeed = 0x1000;
    private const int LowLatency = 1 << 13;

    private static ReadOnlySpan<int> SlowSpeeds =>
        [50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400];

    private static ReadOnlySpan<int> FastSpeeds => [57600, 115200, 230400, 460800, 500000, 576000, 921600, 1000000];

    /// <summary>8N1 with no flow control, echo or translation.</summary>
    public static bool MakeRaw(int descriptor, int baud)
    {
        var old = default(Settings);
        if (!Libc.Control(descriptor, GetSettings, ref old))
        {
            return false;
        }

        var raw = new Settings
        {
            Control = (old.Control & HangUpOnClose) | EightBits | Receive | IgnoreModemLines | SpeedCode(baud),
            // With a minimum of 0, "nothing yet" would read like a hang-up.
            MinimumRead = 1,
            InputSpeed = baud,
            OutputSpeed = baud,
        };
        return Libc.Control(descriptor, SetSettings, ref raw);
    }

    /// <summary>An FTDI adapter otherwise holds input back for 16 ms. Other ports refuse, which does no harm.</summary>
    public static void AskForLowLatency(int descriptor)
    {
        var serial = default(SerialSettings);
        if (Libc.Control(descriptor, GetSerial, ref serial))
        {
            serial.Flags |= LowLatency;
            Libc.Control(descriptor, SetSerial, ref serial);
        }
    }

    public static void DropInput(int descriptor) => Libc.Control(descriptor, Flush, 0);

    public static void AllowOtherOpens(int descriptor) => Libc.Control(descriptor, NotExclusive, 0);

    public static int UnsentBytes(int descriptor)
    {
        var count = 0;
        return Libc.Control(descriptor, OutputQueued, ref count) ? count : 0;
    }

    /// <summary>Output that has stopped moving is dropped, or the kernel would wait 30 s for it.</summary>
    public static void DrainAndClose(int descriptor)
    {
        var (least, sinceProgress) = (int.MaxValue, new Stopwatch());
        while (UnsentBytes(descriptor) is > 0 and var unsent)
        {
            if (unsent < least)
            {
                least = unsent;
                sinceProgress.Restart();
            }
            else if (sinceProgress.Elapsed > Closings.Stall)
            {
                Libc.Control(descriptor, Flush, 1);
                break;
            }

            Thread.Sleep(2);
        }

        // A child process between fork and exec shares the descriptor, and would keep the lock alive.
        Libc.Unlock(descriptor);
        Libc.Close(descriptor);
    }

    /// <summary>Returns the path that a host opens, or null on failure.</summary>
    public static string? UnlockPseudoTerminal(int master)
    {
        var (locked, number) = (0, 0);
        return Libc.Control(master, SetPtyLock, ref locked) && Libc.Control(master, GetPtyNumber, ref number)
            ? $"/dev/pts/{number}"
            : null;
    }

    private static uint SpeedCode(int baud) =>
        SlowSpeeds.IndexOf(baud) is >= 0 and var slow ? (uint)slow + 1 : OtherSpeed + (uint)(FastSpeeds.IndexOf(baud) + 1);

    /// <summary><c>struct termios2</c>. All that is not named here is zero in raw mode.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 44)]
    private struct Settings
    {
        [FieldOffset(8)]
        public uint Control;

        [FieldOffset(23)]
        public byte MinimumRead;

        [FieldOffset(36)]
        public int InputSpeed;

        [FieldOffset(40)]
        public int OutputSpeed;
    }

    /// <summary><c>struct serial_struct</c>.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 72)]
    private struct SerialSettings
    {
        [FieldOffset(16)]
        public int Flags;
    }
}
