using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Opp.Emulator;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Bench.Logic;

/// <summary>
/// Somebody at the bench of an emulated machine, in virtual time, who types commands and looks at the cards' pins.
/// </summary>
internal sealed class Builder : IDisposable
{
    public const string CobraPin = "platforms:\n  0: { type: opp, board: cobrapin_0 }\n";

    private readonly RulesHost _rules;

    public Builder(string yaml, SimulationOptions? options = null)
        : this(new MachineFolder(yaml), isBench: true, options) { }

    /// <param name="isBench">False for a machine that is running its rules and its game, as under <c>backbox run</c>.</param>
    public Builder(MachineFolder folder, bool isBench, SimulationOptions? options = null)
    {
        Table = new Table(folder, options, new PlayOptions { IsBench = isBench });
        _rules = new RulesHost(Table.Machine, new RulesOptions());
        var editor = new MachineEditor(folder.Path, folder.Platforms);
        Bench = new Workbench(
            Table.Machine,
            new BenchOptions
            {
                Save = edit => Task.FromResult(editor.Apply(edit)),
                Rules = _rules,
                Simulation = Table.Simulation,
            }
        );
        Bench.Said += Notes.Add;
        Assert.True(isBench ? Bench.Enter() is null : _rules.Load());
        Table.Connect().WaitUntil(() => Table.Machine.Boards.All(board => board.IsReady));
    }

    public Table Table { get; }

    public Workbench Bench { get; }

    public RulesHost Rules => _rules;

    public List<BenchNote> Notes { get; } = [];

    /// <summary>The latest that was begun.</summary>
    public BenchJob Job { get; private set; } = null!;

    /// <summary>All that has been said since the latest command began, with each row of a table as a line.</summary>
    public string Heard =>
        string.Join(
            '\n',
            Notes.SelectMany(note =>
                (note.Table?.Rows.Select(row => string.Join(" | ", row)) ?? []).Prepend(
                    note.Kind == NoteKind.Ended ? "" : note.Text
                )
            )
        );

    public string Yaml => File.ReadAllText(Path.Combine(Table.Folder.Path, "machine.yaml"));

    public EmulatedCard Card(string platform = "0", int card = 0) =>
        ((EmulatedChain)Table.Cable(platform).Port.Device).Cards[card];

    /// <summary>The solenoids that have ever fired, each with how often.</summary>
    public Dictionary<int, int> Kicks(string platform = "0", int card = 0) =>
        Enumerable
            .Range(0, Wire.Solenoids)
            .Where(number => Card(platform, card).Coil(number).Kicks > 0)
            .ToDictionary(number => number, number => Card(platform, card).Coil(number).Kicks);

    public Builder Begin(string line)
    {
        Notes.Clear();
        Job = Bench.Run(line);
        return this;
    }

    /// <summary>Runs a command up to its end or its first question, and fails the test if it is refused.</summary>
    public Builder Do(string line) => Begin(line).GoOn();

    public Builder Answer(params string[] answers)
    {
        foreach (var answer in answers)
        {
            Assert.True(Job.Answer(answer), $"Nothing was asked:\n{Heard}");
            GoOn();
        }

        return this;
    }

    public Builder GoOn()
    {
        Await();
        Assert.Null(Job.Error);
        return this;
    }

    /// <summary>Returns why the command was refused.</summary>
    public string Refused(string line, JobOutcome outcome = JobOutcome.Failed)
    {
        Begin(line).Await();
        Assert.Equal(outcome, Job.Outcome);
        return Job.Error!;
    }

    public Builder Wait(TimeSpan time)
    {
        Table.Wait(time);
        return this;
    }

    /// <summary>Works a contact on the first card by its number on the silkscreen, and waits.</summary>
    public Builder Contact(int number, bool closed, int thenMs = 30)
    {
        Card().SetSwitch(CardInfo.Mirror(number), closed);
        return Wait(thenMs.Ms());
    }

    public Builder Tap(int number, int ms = 30) => Contact(number, true, ms).Contact(number, false);

    public void Dispose()
    {
        _rules.Dispose();
        Table.Dispose();
    }

    private void Await() =>
        Table.WaitUntil(() => Job.Outcome != JobOutcome.Running || Job.Question is not null, 300.Seconds()).Wait(50.Ms());
}
