using Backbox.Controller.Cli.Hosting;

namespace Backbox.Controller.Cli.Guarding;

/// <summary>The guardian's ear: hears the controller's words, and tells when they end or stop coming.</summary>
internal sealed class Listener : IDisposable
{
    /// <summary>Counted in ticks, not by the clock, so that a computer waking from sleep does not look like a stall.</summary>
    private const int SilentTicksInAStall = 8;

    private const int WordsPerAnswer = 10;

    private static readonly TimeSpan Tick = 50.Ms();

    private readonly ManualResetEventSlim _ended = new(false, spinCount: 0);
    private volatile Word _last = Word.AtEase;
    private volatile int _heard;

    public Listener(Stream input) => new Thread(() => Listen(input)) { IsBackground = true, Name = "listener" }.Start();

    public bool HasControllerEnded => _ended.IsSet;

    /// <summary>Returns what happened to the controller, or null if it ended in good order.</summary>
    public string? Watch()
    {
        for (var (heard, silentTicks) = (0, 0); !_ended.Wait(Tick);)
        {
            var latest = _heard;
            (heard, silentTicks) = (latest, latest == heard && _last == Word.Stepping ? silentTicks + 1 : 0);
            if (silentTicks == SilentTicksInAStall)
            {
                return $"stalled for {(Tick * SilentTicksInAStall).Text()} and was ended";
            }
        }

        return _last == Word.Dismissed ? null : "was killed or has crashed";
    }

    public void Dispose() => _ended.Dispose();

    /// <summary>Answers now and then, so that the controller can tell that its guardian is alive.</summary>
    private void Listen(Stream input)
    {
        Posix.AskForRealTime(Guardian.Priority);
        using var output = Console.OpenStandardOutput();
        while (_last != Word.Dismissed && input.ReadByte() is >= 0 and var word)
        {
            _last = (Word)word;
            if (_heard++ % WordsPerAnswer == 0)
            {
                output.WriteByte((byte)word);
            }
        }

        _ended.Set();
    }
}
