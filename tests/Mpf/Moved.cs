using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;

namespace Backbox.Tests.Mpf;

/// <summary>An MPF machine that has been imported, and that can be switched on with the Lua that the import wrote.</summary>
internal sealed class Moved : IDisposable
{
    public const string OnePort = "hardware: { platform: opp }\nopp: { ports: COM3 }\n";

    public const string HeldCoil = "coils: { c: { number: 0-4, default_hold_power: 0.25 } }\n";

    /// <summary>A start button, a one-ball trough and a playfield switch, beside which a test adds its own devices.</summary>
    public const string Playable = """
        switches:
          s_start:  { number: 0-24, tags: start }
          s_drain:  { number: 0-25 }
          s_target: { number: 0-26, tags: playfield_active }
          s_a:      { number: 0-1, tags: letters }
          s_b:      { number: 0-2, tags: letters }
          s_c:      { number: 0-3 }
        coils:
          c_drain: { number: 0-15 }
        ball_devices:
          bd_drain: { ball_switches: s_drain, eject_coil: c_drain, tags: "trough, home, drain" }
        """;

    private readonly List<byte> _sent = [];
    private readonly List<string> _scriptErrors = [];
    private Table? _table;
    private RulesHost? _rules;

    public Moved(string source)
    {
        Machine = MpfImporter.Import(source, Folder.Platforms);
        foreach (var (file, text) in Machine.Files)
        {
            Folder.Write(file, text);
        }
    }

    public MachineFolder Folder { get; } = new();

    public ImportedMachine Machine { get; }

    public string Yaml => Machine.Files["machine.yaml"];

    /// <summary>All that has gone to the first platform.</summary>
    public byte[] Sent => [.. _sent];

    public Table Table => _table ??= SwitchOn();

    /// <param name="config">It begins on line 2 of config/config.yaml.</param>
    /// <param name="hardware">Goes into an included file, as does <paramref name="more"/>.</param>
    public static Moved From(string config, int version = 6, string hardware = OnePort, string more = "") =>
        FromFiles(
            ("config/config.yaml", $"#config_version={version}\n{config}\nconfig: rest.yaml\n"),
            ("config/rest.yaml", $"#config_version={version}\n{hardware}\n{more}")
        );

    public static Moved Game(string config, int version = 6) => From(config, version, more: Playable);

    public static Moved FromFiles(params (string File, string Text)[] files)
    {
        using var original = new MachineFolder();
        Array.ForEach(files, each => original.Write(each.File, each.Text));
        return new Moved(original.Path);
    }

    /// <summary>The settings of a one-line entry of the new machine, without its braces and comment.</summary>
    public string Entry(string name) =>
        Machine
            .Files.Where(file => file.Key.EndsWith(".yaml", StringComparison.Ordinal))
            .SelectMany(file => file.Value.Split('\n'))
            .Single(line => line.StartsWith($"  {name}: ", StringComparison.Ordinal))
            .Split('{', '}')[1]
            .Trim();

    public string[] Notes(NoteKind kind) =>
        [
            .. Machine
                .Notes.Where(note => note.Kind == kind)
                .Select(note => $"{note.Place.File}:{note.Place.Line}: {note.Message}"),
        ];

    /// <summary>What <c>backbox check</c> calls an error, in the config or the Lua.</summary>
    public string[] CheckErrors()
    {
        var problems = new Problems();
        RulesChecker.Check(Controller.Engine.Config.MachineLoader.Load(Folder.Path, Folder.Platforms, problems), problems);
        return [.. problems.All.Where(problem => problem.Severity == Severity.Error).Select(problem => problem.ToString())];
    }

    /// <summary>Runs a line of Lua, lets the boards act on it, and returns its result.</summary>
    public string Lua(string line)
    {
        var table = Table;
        var answer = _rules!.Evaluate(line);
        table.WaitUntil(() => answer.IsCompleted).Wait(30.Ms());
        Assert.False(answer.Result.IsError, answer.Result.Text);
        return answer.Result.Text;
    }

    /// <summary>The data of the latest frame that begins with these bytes, in hex.</summary>
    public string LastSent(string start, int length)
    {
        var head = Convert.FromHexString(start);
        return Sent.AsSpan().LastIndexOf(head) is >= 0 and var at
            ? Convert.ToHexStringLower(Sent, at + head.Length, length)
            : "nothing";
    }

    public void Dispose()
    {
        _rules?.Dispose();
        ((IDisposable?)_table ?? Folder).Dispose();
        Assert.Empty(_scriptErrors);
    }

    private Table SwitchOn()
    {
        Assert.Empty(CheckErrors());
        var table = new Table(Folder);
        table.Cable(table.Machine.Config.Platforms[0].Names[0]).ToDevice = bytes =>
        {
            _sent.AddRange(bytes);
            return bytes;
        };
        _rules = new RulesHost(table.Machine, new RulesOptions());
        _rules.Failed += error => _scriptErrors.Add(error.ToString());
        Assert.True(_rules.Load(), string.Join('\n', _scriptErrors));
        return table.Connect().Settle();
    }
}
