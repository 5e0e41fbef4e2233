using Backbox.Controller.Engine.Bench.Commands;
using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Bench;

/// <summary>
/// Tests a machine's coils, lights and switches with no game: commands come in as text, and notes go out. A machine has at
/// most one, made before its first step. It watches from then on, and drives only between <see cref="Enter"/> and
/// <see cref="Leave"/>. Like the machine, it belongs to the loop's thread.
/// </summary>
public sealed class Workbench
{
    public const int LongestLine = 4096;

    private const int MostJobs = 32;

    private readonly Machine _machine;
    private readonly BenchOptions _options;
    private readonly BenchParts _parts;
    private readonly LuaCommands _lua;
    private readonly List<BenchJob> _jobs = [];
    private int _jobsBegun;

    public Workbench(Machine machine, BenchOptions options)
    {
        (_machine, _options) = (machine, options);
        _parts = new BenchParts(machine, options);
        _lua = new LuaCommands(_parts);
        Commands =
        [
            .. new CoilCommands(_parts).All,
            .. new BallCommands(_parts).All,
            .. new LightCommands(_parts).All,
            .. new StringFinder(_parts).All,
            .. new SwitchCommands(_parts).All,
            .. new WiringGuide(_parts).All,
            .. new AuxiliaryCommands(_parts).All,
            .. _lua.All,
            .. new GeneralCommands(_parts, () => Commands!, TurnOff).All,
        ];
        _parts.Matrices.RectangleClosed += warning => Remark(NoteKind.Warning, warning);
        machine.ReadyChanged += FollowBoards;
    }

    /// <summary>
    /// All that jobs tell and ask, in order. Listeners run on the loop's thread, and must not block or call the bench.
    /// </summary>
    public event Action<BenchNote>? Said;

    /// <summary>Never changes, so any thread may read it.</summary>
    public IReadOnlyList<BenchCommand> Commands { get; }

    public bool IsOpen { get; private set; }

    /// <summary>A flipper or an autofire is enabled.</summary>
    public bool IsArmed => _parts.Rules.Any(rule => rule.IsEnabled);

    /// <summary>
    /// Something that a command has turned on is staying on: a rule, a hold, a light, an output, a servo or a selector.
    /// </summary>
    public bool IsAnythingOn =>
        IsArmed
        || _parts.Coils.IsAnyHeld
        || _parts.Lights.IsAnyLit
        || _parts.Servos.Any(servo => servo.Position is not null)
        || _machine.Outputs.Any(output => output.Level > 0)
        || _parts.HasSelected;

    /// <summary>Puts the rules aside and turns everything off. Returns null, or why not.</summary>
    /// <param name="stopGame">Whether a game in progress may be ended for it. Ask the user first.</param>
    public string? Enter(bool stopGame = false)
    {
        if (!IsOpen && !stopGame && _machine.Game is { Phase: not Game.GamePhase.Attract })
        {
            return "a game is in progress";
        }

        if (!IsOpen)
        {
            (IsOpen, _machine.IsAtBench, _parts.Matrices.IsWatching) = (true, true, true);
            _machine.Game?.Abort();
            _options.Rules?.Clear();
            TurnOff(null);
        }

        return null;
    }

    /// <summary>
    /// Turns everything off and gives the machine back to its rules. Balls that are not at home are then ejected.
    /// </summary>
    public void Leave()
    {
        if (IsOpen)
        {
            TurnOff(null);
            (IsOpen, _machine.IsAtBench, _parts.Matrices.IsWatching) = (false, false, false);
            _machine.Balls.TryStuckDevices();
            _machine.Mechanisms.Resume();
            _options.Rules?.Restore();
        }
    }

    /// <summary>Ends all jobs and turns everything off. It enters the bench, game or no game, or the rules would go on.</summary>
    public void AllOff()
    {
        Enter(stopGame: true);
        TurnOff(null);
    }

    /// <summary>Begins a command, and takes it as far as it goes without waiting: a refusal is in the job on return.</summary>
    public BenchJob Run(string line)
    {
        var job = new BenchJob(++_jobsBegun, Spelling.Shorten(line.Trim()), _machine.Clock, note => Said?.Invoke(note));
        _jobs.RemoveAll(each => each.Outcome != JobOutcome.Running);
        job.Begin(() => Admit(job, line));
        _jobs.Add(job);
        return job;
    }

    /// <summary>A job that is still running, to answer or cancel.</summary>
    public BenchJob? FindJob(int id) => _jobs.Find(job => job.Id == id && job.Outcome == JobOutcome.Running);

    /// <summary>The command that a line names, if any. Any thread may ask.</summary>
    public BenchCommand? FindCommand(string line) =>
        Commands.FirstOrDefault(command => command.Name.Equals(Words.First(line), StringComparison.OrdinalIgnoreCase));

    /// <summary>Why a line is no command, or has too many words or too few; otherwise null. Any thread may ask.</summary>
    public string? FindMisuse(string line)
    {
        try
        {
            Parse(line);
            return null;
        }
        catch (RefusalException misuse)
        {
            return misuse.Message;
        }
    }

    /// <summary>The words that could stand where the line's last word is, and begin like it.</summary>
    public IReadOnlyList<string> Complete(string line) => Completion.Of(line, Commands, _parts);

    public BenchState Snapshot() =>
        new(
            IsOpen,
            _machine.IsReady,
            _parts.Coils.States(),
            _parts.Switches.States(),
            _parts.Matrices.States(),
            [.. _parts.Rules.Where(rule => rule.IsEnabled).Select(rule => rule.Name)],
            _parts.Links.States(),
            [.. _jobs.Where(job => job.Outcome == JobOutcome.Running).Select(job => new JobState(job.Id, job.Line, job.Question))]
        );

    /// <summary>The edges after the one with this number, oldest first. The latest 4096 are kept.</summary>
    public IReadOnlyList<Edge> EdgesAfter(long number) => _parts.Timeline.After(number);

    /// <summary>A board's samples, one for each half second of the last minute, oldest first.</summary>
    public IReadOnlyList<LinkSample> LinkHistory(string platform) => _parts.Links.History(platform);

    /// <summary>Returns null for a blank line or a comment.</summary>
    private (BenchCommand Command, Words Words)? Parse(string line)
    {
        if (line.Length > LongestLine)
        {
            throw new RefusalException($"a line may have {LongestLine} characters", isMisuse: true);
        }

        return Words.First(line) is not [not '#', ..] name ? null
            : FindCommand(line) is { } command ? (command, new Words(command, line))
            : throw GeneralCommands.Unknown(name, Commands);
    }

    private IEnumerable<Wait> Admit(BenchJob job, string line)
    {
        if (Parse(line) is not var (command, words))
        {
            return [];
        }

        job.Command = command;
        if (command.Form >= CommandForm.Action && !IsOpen)
        {
            throw new RefusalException($"\"{command.Name}\" works only at the bench; enter it first");
        }

        if (command.Form == CommandForm.Routine)
        {
            _jobs.FindAll(other => other.Command?.Form == CommandForm.Routine).ForEach(other => other.Cancel());
        }

        return _jobs.Count < MostJobs || command.Name == GeneralCommands.Off
            ? command.Script(job, words)
            : throw new RefusalException(
                $"{MostJobs} commands are running already; wait, or end them with \"{GeneralCommands.Off}\""
            );
    }

    /// <summary>A hand may be in the machine by the time a board is back, so nothing is taken up again.</summary>
    private void FollowBoards()
    {
        if (!IsOpen || _machine.Boards.FirstOrDefault(board => board is { IsEssential: true, IsReady: false }) is not { } lost)
        {
            return;
        }

        if (IsAnythingOn)
        {
            Remark(NoteKind.Warning, "what was turned on here stays off when the board is back");
        }

        _jobs
            .FindAll(job => job.Command?.Form >= CommandForm.Action)
            .ForEach(job => job.Fail($"platform \"{lost.Name}\" was lost: {lost.Status}"));
        _parts.TurnOff();

        // The driver is in the middle of a step, which is no time to unload scripts.
        _machine.Clock.CreateAlarm(_lua.Clear).SetAfter(TimeSpan.Zero);
    }

    private void TurnOff(BenchJob? by)
    {
        _jobs.FindAll(job => job != by && job.Command?.Form != CommandForm.View).ForEach(job => job.Cancel());
        _lua.Clear();
        _parts.TurnOff();
    }

    private void Remark(NoteKind kind, string text) => Said?.Invoke(new BenchNote(0, kind, text));
}
