using System.Collections.Concurrent;

namespace Backbox.Controller.Engine.Recording;

/// <summary>A ring that the loop fills, and the thread that empties it to the disk. The loop's side never allocates.</summary>
internal sealed class RecordingWriter : IDisposable
{
    /// <summary>Several minutes of a busy game.</summary>
    private const int Capacity = 1 << 16;

    /// <summary>Kept free for the entry that marks a gap.</summary>
    private const int Reserve = 1;

    /// <summary>How far virtual time may run ahead of the disk. Any further, and parts would overshoot their size.</summary>
    private const int LongestLead = 1024;

    private static readonly TimeSpan Interval = 1.Seconds();
    private static readonly TimeSpan Patience = 3.Seconds();

    /// <summary>
    /// An attract show ticks all day, and an SD card wears out: timers alone are left to the system's own flush.
    /// </summary>
    private static readonly TimeSpan LongestUnsynced = 60.Seconds();

    private readonly RecorderOptions _options;
    private readonly Action<string> _warn;
    private readonly JournalEntry[] _ring = new JournalEntry[Capacity];
    private readonly ConcurrentQueue<(long Position, RecordingHeader Header)> _parts = new();
    private readonly AutoResetEvent _wake = new(initialState: false);
    private readonly Thread _thread;
    private long _added;
    private long _published;
    private long _taken;
    private volatile bool _isClosing;
    private volatile int _fullPart;
    private volatile int _overfullPart;
    private volatile int _brokenPart;

    private Stream? _file;
    private RecordingEncoder? _encoder;
    private int _part;
    private bool _needsSync;
    private long _syncedAt;

    /// <param name="warn">Called on the writer's thread.</param>
    public RecordingWriter(RecorderOptions options, RecordingHeader first, Action<string> warn)
    {
        (_options, _warn) = (options, warn);
        BeginPart(first);
        _thread = new Thread(Run) { IsBackground = true, Name = "recorder" };
        _thread.Start();
    }

    /// <summary>The latest part to have reached <see cref="RecorderOptions.PartBytes"/>.</summary>
    public int FullPart => _fullPart;

    public int OverfullPart => _overfullPart;

    /// <summary>The latest part that the disk refused.</summary>
    public int BrokenPart => _brokenPart;

    public bool HasCaughtUp => Volatile.Read(ref _taken) == _published;

    private long Waiting => _added - Volatile.Read(ref _taken);

    /// <summary>If there is no room, it takes back what is not yet published, marks a gap, and returns false.</summary>
    public bool TryAdd(in JournalEntry entry)
    {
        if (Waiting < Capacity - Reserve)
        {
            _ring[_added++ % Capacity] = entry;
            return true;
        }

        _added = _published;
        _ring[_added++ % Capacity] = new JournalEntry(EntryKind.Gap);
        Publish();
        return false;
    }

    /// <summary>Only between steps, so that a file never ends in the middle of one.</summary>
    public void Publish()
    {
        var isHalfWayRound = _added / (Capacity / 2) != _published / (Capacity / 2);
        Volatile.Write(ref _published, _added);
        if (isHalfWayRound)
        {
            _wake.Set();
        }

        while (_options.WaitsForDisk && Waiting >= LongestLead)
        {
            _wake.Set();
            Thread.Sleep(1);
        }
    }

    /// <summary>Its file is made with its first entry.</summary>
    public void BeginPart(RecordingHeader header) => _parts.Enqueue((_added, header));

    public void Dispose()
    {
        _isClosing = true;
        _wake.Set();
        if (_thread.Join(_options.WaitsForDisk ? Timeout.InfiniteTimeSpan : Patience))
        {
            _wake.Dispose();
        }
    }

    private void Run()
    {
        for (var isLast = false; !isLast;)
        {
            _wake.WaitOne(Interval);
            isLast = _isClosing;
            var end = Volatile.Read(ref _published);
            while (_parts.TryPeek(out var next) && next.Position < end && _parts.TryDequeue(out _))
            {
                WriteUpTo(next.Position);
                Open(next.Header);
            }

            WriteUpTo(end);
        }

        Close();
    }

    private void Open(RecordingHeader header)
    {
        Close();
        try
        {
            _part = header.Part;
            _file = _options.Folder is { } folder
                ? _options.CreateFile(
                    RecordingFolder.MakeRoom(folder, _options.TotalBytes - _options.LargestPart, header.WallClock)
                )
                : Stream.Null;
            (_encoder, _needsSync) = (new RecordingEncoder(_file, header), true);
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            Fail(error);
        }
    }

    private void WriteUpTo(long end)
    {
        for (var position = _taken; position < end; position++)
        {
            ref var entry = ref _ring[position % Capacity];
            _encoder?.Add(entry);
            _needsSync |= entry.Kind > EntryKind.Late;
            entry = default;
        }

        Volatile.Write(ref _taken, end);
        try
        {
            _encoder?.EndBlock();
            if (_needsSync || Environment.TickCount64 - _syncedAt > LongestUnsynced.TotalMilliseconds)
            {
                (_file as FileStream)?.Flush(flushToDisk: true);
                (_needsSync, _syncedAt) = (false, Environment.TickCount64);
            }

            _fullPart = _encoder?.BytesWritten >= _options.PartBytes ? _part : _fullPart;
            _overfullPart = _encoder?.BytesWritten >= _options.LargestPart ? _part : _overfullPart;
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            Fail(error);
        }
    }

    /// <summary>A file that outgrows its file system's limit is reported as an argument out of range.</summary>
    private static bool IsDiskFault(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentException;

    private void Fail(Exception error)
    {
        Close();
        _brokenPart = _part;
        _warn(
            $"play is not being recorded, since {_options.Folder} cannot be written: {error.Message.TrimEnd('.')}. "
                + "Make room or make it writable, or choose another folder with --data"
        );
    }

    private void Close()
    {
        _file?.Dispose();
        (_file, _encoder) = (null, null);
    }
}
