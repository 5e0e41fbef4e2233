using System.Runtime.InteropServices;

namespace Backbox.Platforms.Links.Linux;

/// <summary>
/// Does the work of <see cref="Libc.Poll"/> for a set of descriptors that seldom changes. The kernel remembers the set, so a
/// wait costs the same however many links there are.
/// </summary>
internal sealed unsafe partial class Epoll : IDisposable
{
    private const string Library = "libc";
    private const int CloseOnExec = 0x80000;

    /// <summary>epoll_pwait2, which C libraries were late to name. Only it takes a timeout finer than 1 ms.</summary>
    private const int PreciseWait = 441;

    /// <summary><c>struct epoll_event</c> in ints: the events, padding except on x64, and two of our own.</summary>
    private static readonly int EventLength = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 3 : 4;

    private readonly int _descriptor = epoll_create1(CloseOnExec);
    private readonly PollEntry[] _known;
    private readonly int[] _events;

    public Epoll(int size)
    {
        (_known, _events) = (new PollEntry[size], new int[size * EventLength]);
        Array.Fill(_known, new PollEntry { Descriptor = -1 });
        IsWorking = _descriptor >= 0;
    }

    private enum Change
    {
        Add = 1,
        Remove = 2,
        Modify = 3,
    }

    /// <summary>False once the kernel has refused, as one before 5.11 does. Waits then go through <c>ppoll</c>.</summary>
    public bool IsWorking { get; private set; }

    /// <param name="entries">Each place stands for the same link in every call.</param>
    public int Poll(Span<PollEntry> entries, TimeSpan timeout)
    {
        for (var place = 0; IsWorking && place < entries.Length; place++)
        {
            if (entries[place].Descriptor != _known[place].Descriptor || entries[place].Wanted != _known[place].Wanted)
            {
                IsWorking = TryFollow(place, entries[place]);
            }
        }

        if (IsWorking)
        {
            var ready = Wait(timeout);
            for (var i = 0; i < ready; i++)
            {
                // Both calls give the events the same numbers.
                var happened = _events.AsSpan(i * EventLength, EventLength);
                entries[happened[^2]].Seen = (PollEvents)happened[0];
            }

            if (ready >= 0 || Libc.Error == Errno.Interrupted)
            {
                return ready;
            }

            IsWorking = false;
        }

        return Libc.Poll(entries, timeout);
    }

    public void Dispose() => Libc.Close(_descriptor);

    private bool TryFollow(int place, PollEntry entry)
    {
        Span<int> wanted = stackalloc int[EventLength];
        (wanted[0], wanted[^2]) = ((int)entry.Wanted, place);
        var before = _known[place].Descriptor;
        _known[place] = entry;
        if (entry.Descriptor >= 0)
        {
            return epoll_ctl(_descriptor, before < 0 ? Change.Add : Change.Modify, entry.Descriptor, wanted) == 0;
        }

        // A descriptor that has been closed has left the set by itself.
        _ = epoll_ctl(_descriptor, Change.Remove, before, wanted);
        return true;
    }

    private int Wait(TimeSpan timeout)
    {
        var time = new Timespec(timeout);
        fixed (int* events = _events)
        {
            return (int)syscall(PreciseWait, _descriptor, events, _known.Length, &time, 0, 0);
        }
    }

    [LibraryImport(Library)]
    private static partial int epoll_create1(int flags);

    [LibraryImport(Library)]
    private static partial int epoll_ctl(int set, Change change, int descriptor, Span<int> wanted);

    [LibraryImport(Library, SetLastError = true)]
    private static partial nint syscall(nint number, nint set, int* events, nint most, Timespec* timeout, nint mask, nint size);
}
