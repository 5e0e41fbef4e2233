namespace Backbox.Controller.Rules;

/// <summary>
/// Watches <c>rules/</c> on a thread of its own, and hands over the files once a save is complete. It looks at the folder
/// rather than asking to be told, which works alike for every editor, network share and folder that does not exist yet.
/// </summary>
internal sealed class RulesWatcher : IDisposable
{
    private static readonly TimeSpan Interval = 50.Ms();

    /// <summary>A change must last this long, or it may be half of a save.</summary>
    private static readonly TimeSpan Settling = 25.Ms();

    /// <summary>Editors empty or remove a file before they write it, and a slow disk can leave it so for a while.</summary>
    private static readonly TimeSpan SettlingWhenEmptied = 500.Ms();

    /// <summary>FAT keeps times to 2 s, so a second save may look like the first.</summary>
    private static readonly TimeSpan CoarsestTime = 3.Seconds();

    private readonly string _folder;
    private readonly Func<ScriptFiles, bool> _offer;
    private readonly ManualResetEventSlim _stopping = new(false, spinCount: 0);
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
        _thread.Join();
        _stopping.Dispose();
    }

    private void Watch()
    {
        var (stamp, suspectUntil) = ((int?)null, 0L);
        while (!_stopping.Wait(Interval))
        {
            if (ScriptFiles.Stamp(_folder, ScriptFiles.RulesFolder) is var latest && latest != stamp)
            {
                (stamp, suspectUntil) = (latest, Environment.TickCount64 + (long)CoarsestTime.TotalMilliseconds);
            }

            if (Environment.TickCount64 <= suspectUntil && ReadSettled() is { } files)
            {
                (_handedOver, stamp) = _offer(files) ? (files, stamp) : (_handedOver, null);
            }
        }
    }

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
