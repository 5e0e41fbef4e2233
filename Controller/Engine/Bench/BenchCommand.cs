using Backbox.Controller.Engine.Bench.Commands;

namespace Backbox.Controller.Engine.Bench;

public enum CommandForm
{
    /// <summary>Drives nothing, so it is allowed during a game too.</summary>
    Look,

    /// <summary>As <see cref="Look"/>, and worth giving again and again for a live picture.</summary>
    View,

    /// <summary>Over in a moment. It runs beside whatever else is going on.</summary>
    Action,

    /// <summary>Takes its time or asks questions. Starting one cancels the last.</summary>
    Routine,
}

/// <summary>One of the bench's commands. Help, completion and the count of its words all come from this.</summary>
/// <param name="Arguments">
/// Capitals stand for a value, bars part choices, brackets mean optional, and ... takes the rest of the line.
/// </param>
public sealed record BenchCommand(string Name, string Arguments, CommandForm Form, string Help)
{
    public string Usage => $"{Name} {Arguments}".TrimEnd();

    internal string[] Slots => Arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    internal Func<BenchJob, Words, IEnumerable<Wait>> Script { get; private init; } = null!;

    internal static BenchCommand Of(
        string usage,
        CommandForm form,
        string help,
        Func<BenchJob, Words, IEnumerable<Wait>> script
    ) => new(usage.Split(' ')[0], string.Join(' ', usage.Split(' ')[1..]), form, help) { Script = script };

    /// <summary>A command that never waits.</summary>
    internal static BenchCommand Instant(string usage, CommandForm form, string help, Action<BenchJob, Words> act) =>
        Of(usage, form, help, (job, words) =>
        {
            act(job, words);
            return [];
        });
}
