using System.Runtime.InteropServices;

namespace Backbox.Platforms.Links.Linux;

[StructLayout(LayoutKind.Sequential)]
internal struct PollEntry
{
    public int Descriptor;
    public PollEvents Wanted;
    public PollEvents Seen;
}

/// <summary><c>struct timespec</c>, for a timeout. A negative one counts as none.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct Timespec(TimeSpan time)
{
    private readonly long _seconds = Math.Max(0, time.Ticks) / TimeSpan.TicksPerSecond;
    private readonly long _nanoseconds = Math.Max(0, time.Ticks) % TimeSpan.TicksPerSecond * TimeSpan.NanosecondsPerTick;
}

[Flags]
internal enum PollEvents : short
{
    None = 0,
    Input = 0x01,
    Output = 0x04,
    Error = 0x08,
    HangUp = 0x10,
    Invalid = 0x20,
    Trouble = Error | HangUp | Invalid,
}

internal enum Errno
{
    NotPermitted = 1,
    NoEntry = 2,
    Interrupted = 4,
    NoAddress = 6,
    Again = 11,
    Access = 13,
    Busy = 16,
    NoDevice = 19,
    NotDirectory = 20,
    IsDirectory = 21,
    NotTerminal = 25,
}

/// <summary>The part of <c>struct statx</c> that is used. Unlike <c>struct stat</c>, it is the same on every processor.</summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal struct FileStatus
{
    [FieldOffset(24)]
    public uint Group;

    [FieldOffset(28)]
    public ushort Mode;

    [FieldOffset(32)]
    public ulong Inode;

    [FieldOffset(136)]
    public uint FileSystemMajor;

    [FieldOffset(140)]
    public uint FileSystemMinor;

    public readonly bool IsCharacterDevice => (Mode & 0xF000) == 0x2000;
}

/// <summary>System calls, retried when a signal interrupts them. Every number and layout is the same on x64 and arm64.</summary>
internal static unsafe partial class Libc
{
    private const string Library = "libc";
    private const int ReadWrite = 0x2;
    private const int NotControlling = 0x100;
    private const int NonBlocking = 0x800;
    private const int CloseOnExec = 0x80000;

    public static bool IsUsable { get; } =
        OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;

    public static Errno Error => (Errno)Marshal.GetLastPInvokeError();

    public static string Describe(Errno error) => Marshal.GetPInvokeErrorMessage((int)error);

    public static int OpenTerminal(string path)
    {
        int descriptor;
        while (WasInterrupted(descriptor = open(path, ReadWrite | NotControlling | NonBlocking | CloseOnExec))) { }

        return descriptor;
    }

    public static int OpenEvent() => eventfd(0, NonBlocking | CloseOnExec);

    public static int Read(int descriptor, Span<byte> buffer)
    {
        int count;
        while (WasInterrupted(count = (int)read(descriptor, buffer, buffer.Length))) { }

        return count;
    }

    /// <summary>The runtime ignores SIGPIPE, so this suits sockets too.</summary>
    public static int Write(int descriptor, ReadOnlySpan<byte> bytes)
    {
        int count;
        while (WasInterrupted(count = (int)write(descriptor, bytes, bytes.Length))) { }

        return count;
    }

    /// <summary>Not retried: the caller knows how much of the time is left.</summary>
    public static int Poll(Span<PollEntry> entries, TimeSpan timeout) => ppoll(entries, entries.Length, new Timespec(timeout), 0);

    public static bool Control<T>(int descriptor, uint request, ref T argument)
        where T : unmanaged
    {
        fixed (T* address = &argument)
        {
            return Control(descriptor, request, (nint)address);
        }
    }

    public static bool Control(int descriptor, uint request, nint argument)
    {
        int result;
        while (WasInterrupted(result = ioctl(descriptor, request, argument))) { }

        return result >= 0;
    }

    public static bool TryLock(int descriptor) => flock(descriptor, 2 | 4) == 0; // LOCK_EX | LOCK_NB

    public static void Unlock(int descriptor) => _ = flock(descriptor, 8); // LOCK_UN

    /// <summary>Linux frees the descriptor even when this fails, so it must not be retried.</summary>
    public static void Close(int descriptor) => _ = close(descriptor);

    /// <summary>By default, a thread's timeouts may run 50 µs late.</summary>
    public static void TightenTimers() => _ = prctl(29, 1000, 0, 0, 0); // PR_SET_TIMERSLACK, in ns

    public static FileStatus? Status(string path) => statx(-100, path, 0, 0x7FF, out var status) == 0 ? status : null; // AT_FDCWD, STATX_BASIC_STATS

    private static bool WasInterrupted(int result) => result < 0 && Error == Errno.Interrupted;

    [LibraryImport(Library, SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport(Library)]
    private static partial int close(int descriptor);

    [LibraryImport(Library, SetLastError = true)]
    private static partial nint read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport(Library, SetLastError = true)]
    private static partial nint write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int ppoll(Span<PollEntry> entries, nint count, in Timespec timeout, nint signals);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int eventfd(uint initial, int flags);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int ioctl(int descriptor, nuint request, nint argument);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int flock(int descriptor, int operation);

    [LibraryImport(Library)]
    private static partial int prctl(int option, nuint first, nuint second, nuint third, nuint fourth);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int statx(int directory, string path, int flags, uint mask, out FileStatus status);
}
