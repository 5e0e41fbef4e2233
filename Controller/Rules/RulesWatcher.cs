namespace Backbox.Controller.Rules;

/// <summary>
/// Watches <c>rules/</c> on a thread of its own, and hands over the files once a save is complete. It goes by what it
/// finds in the folder, which works alike for every editor. The system's notices only tell it when to look sooner.
/// </summary>
internal sealed class RulesWatcher : IDisposable
{
    private static readonly TimeSpan Interval = 50.Ms();

    /// <summary>A network share, or a folder that has been replaced, gives no notice.</summary>
    private static readonly TimeSpan IntervalWithNotices = 500.Ms();

    /// <summary>A change must last this long, or it may be half of a save.</summary>
    private static readonly TimeSpan Settling = 25.Ms();

    /// <summary>Editors empty or remove a file before they write it, and a slow disk can leave it so for a while.</summary>
    private static readonly TimeSpan SettlingWhenEmptied = 500.Ms();

    /// <summary>FAT keeps times to 2 s, so a second save may look like the first.</summary>
    private static readonly TimeSpan CoarsestTime = 3.Seconds();

    private readonly string _folder;
    private readonly Func<ScriptFiles, bool> _offer;
    private readonly ManualResetEventSlim _stopping = new(false, spinCount: 0);
    private readonly ManualResetEventSlim _nudged = new(true, spinCount: 0);
    private readonly Thread _thread;
    private ScriptFiles _handedOver;

    /// <param name="loaded">The files as they were last read.</param>
    /// <param name="offer">Called on the watcher's thread, to pass the files to the loop's. On false they are offered again.</param>
    public RulesWatcher(string machineFolder, ScriptFiles loaded, Func<ScriptFiles, bool> offer)
    {
        (_folder, _handedOver, _offer) = (machineFolder, loaded, offer);
        _thread = new Thread(Watch) { IsBackground = true, Name = "rules watcher" };
        _thread.Start();
    }

    public void Dispose()
    {
        _stopping.Set();
        _nudged.Set();
        _thread.Join();
        _stopping.Dispose();
    }

    private void Watch()
    {
        var (stamp, suspectUntil) = ((int?)null, 0L);
        FileSystemWatcher? notices = null;
        while (!_stopping.IsSet)
        {
            var wasNudged = _nudged.Wait(notices is null || stamp is null ? Interval : IntervalWithNotices);
            _nudged.Reset();
            if (ScriptFiles.Stamp(_folder, ScriptFiles.RulesFolder) is var latest && latest != stamp)
            {
                (stamp, suspectUntil) = (latest, Environment.TickCount64 + (long)CoarsestTime.TotalMilliseconds);
                if (notices is null || !wasNudged)
                {
                    notices?.Dispose();
                    notices = AskForNotices();
                }
            }

            if ((wasNudged || Environment.TickCount64 <= suspectUntil) && ReadSettled() is { } files)
            {
                (_handedOver, stamp) = _offer(files) ? (files, stamp) : (_handedOver, null);
            }

            _stopping.Wait(wasNudged ? Settling : TimeSpan.Zero);
        }

        notices?.Dispose();
    }

    /// <summary>Null if the folder is missing, or the system has no more watches to give.</summary>
    private FileSystemWatcher? AskForNotices()
    {
        var notices = new FileSystemWatcher { IncludeSubdirectories = true };
        try
        {
            notices.Changed += Nudge;
            notices.Created += Nudge;
            notices.Deleted += Nudge;
            notices.Renamed += Nudge;
            notices.Path = Path.Combine(_folder, ScriptFiles.RulesFolder);
            notices.EnableRaisingEvents = true;
            return notices;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            notices.Dispose();
            return null;
        }
    }

    private void Nudge(object sender, FileSystemEventArgs change) => _nudged.Set();

    private ScriptFiles? ReadSettled()
    {
        var files = Read();
        while (!files.IsSameAs(_handedOver))
        {
            var isEmptied = _handedOver.Texts.Any(old => old.Value != "" && files.Texts.GetValueOrDefault(old.Key, "") == "");
            var (again, waited) = (files, TimeSpan.Zero);
            for (; again.IsSameAs(files) && waited < (isEmptied ? SettlingWhenEmptied : Settling); waited += Settling)
            {
                if (_stopping.Wait(Settling))
                {
                    return null;
                }

                again = Read();
            }

            if (again.IsSameAs(files))
            {
                return files;
            }

            files = again;
        }

        return null;
    }

    private ScriptFiles Read() => ScriptFiles.Read(_folder, ScriptFiles.RulesFolder);
}
