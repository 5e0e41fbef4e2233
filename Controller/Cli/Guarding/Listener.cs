using System.Diagnostics;
using Backbox.Controller.Cli.Hosting;

namespace Backbox.Controller.Cli.Guarding;

/// <summary>The guardian's ear: hears the controller's words, and tells when they end or stop coming.</summary>
internal sealed class Listener : IDisposable
{
    private const int WordsPerAnswer = 10;

    private static readonly TimeSpan Stall = 400.Ms();

    /// <summary>The end of a stall is waited out apart, so that a computer waking from sleep does not look like one.</summary>
    private static readonly TimeSpan LastChance = 120.Ms();

    private readonly ManualResetEventSlim _ended = new(false, spinCount: 0);
    private volatile Word _last = Word.AtEase;
    private long _heardAt = Stopwatch.GetTimestamp();

    public Listener(Stream input) => new Thread(() => Listen(input)) { IsBackground = true, Name = "listener" }.Start();

    public bool HasControllerEnded => _ended.IsSet;

    /// <summary>Returns what happened to the controller, or null if it ended in good order.</summary>
    public string? Watch()
    {
        while (!_ended.IsSet)
        {
            var (heardAt, isStepping) = (Volatile.Read(ref _heardAt), _last == Word.Stepping);
            var untilLastChance = Stall - LastChance - Stopwatch.GetElapsedTime(heardAt);
            var isLastChance = untilLastChance < 1.Ms();
            var hasEnded = _ended.Wait(isLastChance ? LastChance : untilLastChance);
            if (isLastChance && isStepping && !hasEnded && Volatile.Read(ref _heardAt) == heardAt)
            {
                return $"stalled for {Stall.Text()} and was ended";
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
        for (var heard = 0; _last != Word.Dismissed && input.ReadByte() is >= 0 and var word; heard++)
        {
            Volatile.Write(ref _heardAt, Stopwatch.GetTimestamp());
            _last = (Word)word;
            if (heard % WordsPerAnswer == 0)
            {
                output.WriteByte((byte)word);
            }
        }

        _ended.Set();
    }
}
