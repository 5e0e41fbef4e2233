using System.Numerics;
using Backbox.Controller.Engine.Game;

namespace Backbox.Controller.Engine.Recording;

/// <summary>What a part of a recording begins with: all that is needed to start a machine at that point.</summary>
public sealed record RecordingHeader
{
    public static string ThisProgram { get; } = typeof(Machine).Assembly.GetName().Version!.ToString(3);

    public string Program { get; init; } = ThisProgram;

    /// <summary>The same in every part of one run.</summary>
    public required long Run { get; init; }

    /// <summary>From 1.</summary>
    public int Part { get; init; } = 1;

    public required DateTimeOffset WallClock { get; init; }

    /// <summary>The machine's time at <see cref="WallClock"/>.</summary>
    public TimeSpan At { get; init; }

    public required int Seed { get; init; }

    public required uint ConfigHash { get; init; }

    public required uint RulesHash { get; init; }

    public int GamesBefore { get; init; }

    public bool IsMidGame { get; init; }

    /// <summary>The names that the entries' indexes stand for, by <see cref="KindOf"/>.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<string>> Names { get; init; }

    /// <summary>The files of the data folder.</summary>
    public IReadOnlyDictionary<string, byte[]> Stored { get; init; } = new Dictionary<string, byte[]>();

    /// <summary>Inputs that bring a new machine's switches and boards to where they were. The first part needs none.</summary>
    public IReadOnlyList<JournalEntry> State { get; init; } = [];

    /// <summary>The kind of device that an entry's index counts, if any.</summary>
    public static string? KindOf(EntryKind kind) =>
        kind switch
        {
            EntryKind.Switch => "switch",
            EntryKind.Analog => "analog",
            EntryKind.Counter => "counter",
            EntryKind.Selector => "selector",
            EntryKind.Board => "board",
            EntryKind.Pulse or EntryKind.RefusedPulse or EntryKind.Hold or EntryKind.OperatorPulse => "coil",
            EntryKind.Arm => "rule",
            _ => null,
        };

    public static IReadOnlyDictionary<string, IReadOnlyList<string>> NamesIn(Machine machine) =>
        new Dictionary<string, IReadOnlyList<string>>
        {
            ["switch"] = [.. machine.Switches.Select(each => each.Name)],
            ["analog"] = [.. machine.Analogs.Select(each => each.Name)],
            ["counter"] = [.. machine.Counters.Select(each => each.Name)],
            ["selector"] = [.. machine.Selectors.Select(each => each.Name)],
            ["board"] = [.. machine.Boards.Select(each => each.Name)],
            ["coil"] = [.. machine.Coils.Select(each => each.Name)],
            ["rule"] = [.. machine.Config.Rules.Select(each => each.Wiring.Subject)],
        };

    /// <summary>Null if the entry is about no device of machine.yaml, as with a spare port at the bench.</summary>
    public static string? NameIn(IReadOnlyDictionary<string, IReadOnlyList<string>> names, JournalEntry entry) =>
        KindOf(entry.Kind) is { } kind ? names.GetValueOrDefault(kind)?.ElementAtOrDefault(entry.Index) : null;

    /// <summary>Tells whether files have been edited. A cryptographic hash would load a native library at start-up.</summary>
    public static uint Hash(IEnumerable<KeyValuePair<string, string>> files)
    {
        var hash = uint.MaxValue;
        foreach (var (name, text) in files.OrderBy(file => file.Key, StringComparer.Ordinal))
        {
            foreach (ushort letter in $"{name}\0{text}\0")
            {
                hash = BitOperations.Crc32C(hash, letter);
            }
        }

        return hash;
    }

    public string? NameOf(JournalEntry entry) => NameIn(Names, entry);

    internal static bool IsPlaying(Machine machine) => machine.IsAtBench || machine.Game is { Phase: not GamePhase.Attract };

    /// <summary>The header of the part that follows this one, if it begins now.</summary>
    internal RecordingHeader Next(Machine machine, uint rulesHash) =>
        this with
        {
            Part = Part + 1,
            WallClock = DateTimeOffset.Now,
            At = machine.Clock.Now,
            RulesHash = rulesHash,
            GamesBefore = machine.Game?.Number ?? 0,
            IsMidGame = IsPlaying(machine),
            Stored = machine.Data.Snapshot(),
            State =
            [
                .. machine.Switches.Select(each => JournalEntry.Of(each, each.IsContactActive)),
                .. machine
                    .Analogs.Where(each => each.IsKnown)
                    .Select(each => new JournalEntry(EntryKind.Analog, each.Index, BitConverter.DoubleToInt64Bits(each.Level))),
                .. machine
                    .Counters.Where(each => each.Count > 0)
                    .Select(each => new JournalEntry(EntryKind.Counter, each.Index, each.Count)),
                .. machine
                    .Selectors.Where(each => each.Input is not null)
                    .Select(each => new JournalEntry(EntryKind.Selector, each.Index, each.Input!.Value * 2)),
                .. machine
                    .Boards.Index()
                    .Where(each => each.Item.IsReady)
                    .Select(each => new JournalEntry(EntryKind.Board, each.Index, 1)),
            ],
        };
}
