using System.ComponentModel;
using System.Diagnostics;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Guarding;

/// <summary>
/// The controller's side: keeps a guardian running, and tells it that the loop is moving. The loop itself does no I/O for this.
/// </summary>
internal sealed class GuardianKeeper : IDisposable
{
    /// <summary>Generous, since a guardian's first answer waits for its start-up.</summary>
    private const int MostUnansweredWords = 50;

    private static readonly TimeSpan WordSpacing = 100.Ms();
    private static readonly TimeSpan RestartSpacing = 1.Seconds();

    private readonly Briefing _briefing;
    private readonly ManualResetEventSlim _ending = new(false, spinCount: 0);
    private readonly Thread _thread;
    private volatile Machine? _machine;
    private volatile bool _hasStepped;
    private volatile bool _isWatched;
    private volatile bool _isDismissed;
    private int _unanswered;

    public GuardianKeeper(MachineConfig config, IReadOnlyList<string> ports)
    {
        _briefing = new Briefing(Environment.ProcessId, config.File, config.Sources, ports);
        _thread = new Thread(Keep) { IsBackground = true, Name = "guardian keeper" };
        _thread.Start();
    }

    /// <summary>Stalls count from when coils can first be driven. Before that, a slow computer may take its time.</summary>
    public void Watch(Machine machine)
    {
        _machine = machine;
        machine.ReadyChanged += () => (_isWatched, _hasStepped) = (true, true);
    }

    public void NoteStep() => _hasStepped = true;

    public void StopWatchingForStalls() => _isWatched = false;

    /// <summary>All is off, so the guardian may go without doing it again.</summary>
    public void Dismiss()
    {
        _isDismissed = true;
        _ending.Set();
    }

    /// <summary>A guardian whose loop has run, and that was not dismissed, takes this for a death.</summary>
    public void Dispose()
    {
        _ending.Set();
        _thread.Join(RestartSpacing);
    }

    private static Process Launch()
    {
        var program = Environment.ProcessPath!;
        string[] arguments =
            Path.GetFileNameWithoutExtension(program) == "dotnet"
                ? [typeof(Guardian).Assembly.Location, Guardian.Verb]
                : [Guardian.Verb];
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true };

        // Nothing in it runs often enough to be worth compiling a second time.
        start.Environment["DOTNET_TC_CallCounting"] = "0";
        return Process.Start(start)!;
    }

    private void Keep()
    {
        while (true)
        {
            var began = Stopwatch.GetTimestamp();
            var trouble = RunOne();
            if (trouble is null)
            {
                return;
            }

            _machine?.Mailbox.TryPost(() =>
                _machine.Log.WriteOnce(Severity.Warning, $"the guardian {trouble}; starting another")
            );
            if (_ending.Wait(Time.Max(TimeSpan.Zero, RestartSpacing - Stopwatch.GetElapsedTime(began))))
            {
                return;
            }
        }
    }

    /// <summary>Returns what went wrong with this guardian, or null once none is needed.</summary>
    private string? RunOne()
    {
        try
        {
            using var guardian = Launch();
            var pipe = guardian.StandardInput.BaseStream;
            _unanswered = 0;
            new Thread(CountAnswers) { IsBackground = true }.Start(guardian.StandardOutput.BaseStream);
            _briefing.Write(new BinaryWriter(pipe));
            Posix.AskForRealTime(Guardian.Priority);
            if (Talk(guardian, pipe) is { } trouble)
            {
                guardian.Kill();
                return trouble;
            }

            pipe.Close();
            return null;
        }
        catch (Exception error) when (error is IOException or Win32Exception)
        {
            return error is IOException ? "has died" : $"could not be started ({error.Message})";
        }
    }

    /// <summary>
    /// A stalled loop sends no words, yet a death must be seen then too, and the next guardian told to expect them.
    /// </summary>
    private string? Talk(Process guardian, Stream pipe)
    {
        var hasEverStepped = false;
        for (var isFirst = true; !_ending.Wait(WordSpacing); isFirst = false)
        {
            if (guardian.HasExited)
            {
                return "has died";
            }

            hasEverStepped |= _hasStepped;
            if (isFirst || _hasStepped || !_isWatched || Debugger.IsAttached)
            {
                _hasStepped = false;
                pipe.WriteByte((byte)(_isWatched ? Word.Stepping : Word.AtEase));
                if (Interlocked.Increment(ref _unanswered) > MostUnansweredWords)
                {
                    return "stopped answering";
                }
            }
        }

        if (_isDismissed || !(hasEverStepped || _hasStepped))
        {
            pipe.WriteByte((byte)Word.Dismissed);
        }

        return null;
    }

    private void CountAnswers(object? stream)
    {
        try
        {
            while (((Stream)stream!).ReadByte() >= 0)
            {
                Volatile.Write(ref _unanswered, 0);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // That guardian is gone, which the next write shows.
        }
    }
}
