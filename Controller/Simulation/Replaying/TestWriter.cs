using System.Text;
using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Files;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>
/// Writes a recording as a Lua test: a line for each move of a switch, with the scores and coils that were recorded.
/// </summary>
public sealed partial class TestWriter
{
    private const int LongestComment = 110;

    private static readonly string[] Keywords =
        "and break do else elseif end false for function goto if in local nil not or repeat return then true until while".Split(
            ' '
        );

    private readonly RecordedRun _run;
    private readonly Queue<StoryLine> _story;
    private readonly Dictionary<string, bool> _isNormallyClosed;
    private readonly Dictionary<string, int> _pulses;
    private readonly List<long> _scores = [];
    private readonly StringBuilder _body = new();
    private readonly List<string> _moves = [];
    private readonly OrderedDictionary<string, string> _checks = [];
    private bool _isInGame;

    private TestWriter(MachineConfig config, RecordedRun run, IEnumerable<StoryLine> story)
    {
        (_run, _story) = (run, new Queue<StoryLine>(story));
        _isNormallyClosed = config.Switches.ToDictionary(each => each.Wiring.Name, each => each.Wiring.NormallyClosed);
        _pulses = config
            .Coils.Select(each => each.Wiring.Name)
            .Intersect(run.Start.Names.GetValueOrDefault("coil", []))
            .ToDictionary(name => name, _ => 0);
    }

    /// <param name="story">For the comments.</param>
    public static string Write(MachineConfig config, RecordedRun run, Stretch stretch, IReadOnlyList<StoryLine> story)
    {
        var candidates = run.Header.IsMidGame || run.Start == run.Header ? [run] : new[] { run, run.LastPartAlone };
        return candidates
            .Select(each => new TestWriter(config, each, story).Write(stretch))
            .FirstOrDefault(text => Encoding.UTF8.GetByteCount(text) <= TextFile.MaxBytes)
            ?? throw new RecordingException(
                $"the test would be over the limit of {TextFile.MaxBytes >> 20} MB; choose one game with --game"
            );
    }

    /// <summary>Runs a test that is not saved yet on the machine's rules. Returns null, or why it fails.</summary>
    public static string? Try(MachineConfig config, string file, string text)
    {
        var rules = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder);
        var files = rules with { Texts = new Dictionary<string, string>(rules.Texts) { [file] = text } };
        return RecordedTest.JobsIn(config, files, file).Select(job => job().Failure).FirstOrDefault();
    }

    private static string Field(string kind, string name) =>
        Identifier().IsMatch(name) && !Keywords.Contains(name)
            ? $"{kind}.{name}"
            : $"{kind}[\"{string.Concat(name.Select(Escape))}\"]";

    private static string Escape(char letter) => letter is < ' ' or '"' or '\\' ? $"\\{(int)letter:000}" : $"{letter}";

    private static string Seconds(TimeSpan time) => $"{(decimal)time.Ticks / TimeSpan.TicksPerSecond:0.0######}";

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    private string Write(Stretch stretch)
    {
        var (lead, end) = FindEnds(stretch);
        var appendix = TestAppendix.Write(_run.Start, TakeOutLines(lead, end));
        _body.Append($"\n  at({Seconds(end)})\n  expect_scores({string.Join(", ", _scores)})\n");
        foreach (var (coil, count) in _pulses)
        {
            _body.Append($"  expect_pulses({Field("coil", coil)}, {count})\n");
        }

        return $"""
            -- Written by "backbox replay". Times are seconds since Backbox started, and the expectations are what happened then.
            -- Change them to what should have happened, or add your own: the test then fails until the rules are put right.

            test("as played on {_run.Header.WallClock + (lead - _run.Header.At):yyyy-MM-dd 'at' HH:mm}", function()
            {_body}end)

            -- The rest of the recording: the seed, the stored data, all that came before this test, and when each timer rang.
            {appendix}
            """;
    }

    /// <summary>A test lives among the rules, so it can begin only once they have been loaded for the last time.</summary>
    private (TimeSpan Lead, TimeSpan End) FindEnds(Stretch stretch)
    {
        var (lead, end, lastInput) = (_run.Start.At, TimeSpan.Zero, TimeSpan.Zero);
        var (isAnyBoardUp, isAtBench) = (_run.Start.Part > 1, false);
        foreach (var frame in _run.Frames.TakeWhile(frame => frame.At <= stretch.To && !frame.Has(EntryKind.Stopped)))
        {
            isAtBench = frame.Entries.FindLast(entry => entry.Kind == EntryKind.Bench) is { Kind: EntryKind.Bench } bench
                ? bench.IsOn
                : isAtBench;
            var isBefore =
                frame.At < stretch.From
                || !isAnyBoardUp
                || isAtBench
                || frame.Has(EntryKind.Reload)
                || frame.Has(EntryKind.Bench);
            (lead, end, isAnyBoardUp) = (isBefore ? frame.At : lead, frame.At, isAnyBoardUp || frame.Has(EntryKind.Board));
            lastInput = frame.Entries.Exists(entry => entry.IsInput) ? frame.At : lastInput;
        }

        return lastInput > lead
            ? (lead, end)
            : throw new RecordingException(
                "there is nothing to test: nobody played after the rules were last loaded; choose an earlier game with --game"
            );
    }

    /// <summary>Gives the frames for the appendix, and writes the test's lines as it goes.</summary>
    private IEnumerable<Frame> TakeOutLines(TimeSpan lead, TimeSpan end)
    {
        var time = TimeSpan.MinValue;
        foreach (var frame in _run.Frames.TakeWhile(frame => frame.At <= end && !frame.Has(EntryKind.Stopped)))
        {
            var isNewTime = frame.At != time;
            if (isNewTime && time <= lead && frame.At > lead)
            {
                yield return new Frame(lead, IsStep: false, [new JournalEntry(EntryKind.TestBegins)]);
            }

            if (isNewTime)
            {
                WriteLine(time, lead);
                time = frame.At;
            }

            // Switches come first in a step, and only those can be said by a line that names the time.
            var said =
                frame.At <= lead || !isNewTime
                    ? 0
                    : frame
                        .Entries.TakeWhile(entry =>
                            entry.Kind == EntryKind.Switch || (!entry.IsInput && entry.Kind != EntryKind.Phase)
                        )
                        .Count();
            frame.Entries.ForEach(entry => Follow(entry, isChecked: frame.At > lead));
            _moves.AddRange(frame.Entries.Take(said).Select(Move).OfType<string>());
            var unsaid = frame.Entries.Where((entry, place) => place >= said || entry.Kind != EntryKind.Switch);
            yield return frame with
            {
                Entries = [.. unsaid.Where(entry => IsKept(frame, entry))],
            };
        }

        WriteLine(time, lead);
        yield return new Frame(end, IsStep: false, [new JournalEntry(EntryKind.Continued)]);
    }

    private static bool IsKept(Frame frame, JournalEntry entry) =>
        entry.IsInput
        || entry.Kind is EntryKind.Phase or EntryKind.Late
        || (entry.Kind is EntryKind.Pulse or EntryKind.RefusedPulse && frame.Has(EntryKind.RefusedPulse));

    private string? Move(JournalEntry entry) =>
        entry.Kind == EntryKind.Switch
        && _run.Start.NameOf(entry) is { } name
        && _isNormallyClosed.TryGetValue(name, out var isNormallyClosed)
            ? $"{(entry.IsOn != isNormallyClosed ? "pressed" : "released")}({Field("switch", name)})"
            : null;

    private void Follow(JournalEntry entry, bool isChecked)
    {
        var name = _run.Start.NameOf(entry) ?? "";
        switch (entry.Kind)
        {
            case EntryKind.GameBegan or EntryKind.GameOver:
                _isInGame = entry.Kind == EntryKind.GameBegan;
                _scores.RemoveRange(0, _isInGame ? _scores.Count : 0);
                break;
            case EntryKind.Score when entry.Index is > 0 and <= 100:
                _scores.AddRange(new long[Math.Max(0, entry.Index - _scores.Count)]);
                _scores[entry.Index - 1] = entry.Value;
                _checks["scores"] = "";
                break;
            case EntryKind.Pulse when isChecked && _pulses.ContainsKey(name):
                _checks[$"pulses {name}"] = $"expect_pulses({Field("coil", name)}, {++_pulses[name]})";
                break;
            case EntryKind.Hold when _pulses.ContainsKey(name):
                _checks[$"hold {name}"] = $"expect_coil({Field("coil", name)}, \"{(entry.IsOn ? "on" : "off")}\")";
                break;
        }
    }

    /// <summary>Every press in a game has its scores, so that rules which score more fail at the press that did it.</summary>
    private void WriteLine(TimeSpan time, TimeSpan lead)
    {
        if (
            _checks.ContainsKey("scores")
            || (_isInGame && _moves.Exists(move => move.StartsWith("pressed", StringComparison.Ordinal)))
        )
        {
            _checks["scores"] = $"expect_scores({(_scores.Count == 0 ? 0 : string.Join(", ", _scores))})";
        }

        if (time > lead && _moves.Count + _checks.Count > 0)
        {
            _body
                .Append($"  at({string.Join(", ", _moves.Prepend(Seconds(time)))})".PadRight(_checks.Count > 0 ? 52 : 0))
                .AppendJoin("", _checks.Values.Select(check => $" {check}"))
                .Append('\n');
        }

        while (_story.TryPeek(out var line) && line.At <= time)
        {
            var words = string.Concat(
                _story.Dequeue().Text.Take(LongestComment).Select(letter => char.IsControl(letter) ? ' ' : letter)
            );
            _body.Append(line.At > lead && !words.StartsWith(' ') ? $"  -- {words.TrimEnd()}\n" : "");
        }

        _moves.Clear();
        _checks.Clear();
    }
}
