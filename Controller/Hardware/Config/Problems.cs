namespace Backbox.Controller.Hardware.Config;

public enum Severity
{
    Info,
    Warning,
    Error,
}

public sealed record Problem(Severity Severity, Place Place, string Message)
{
    public override string ToString() => $"{Place}: {Severity.ToString().ToLowerInvariant()}: {Message}";
}

/// <summary>Collects everything that is wrong, so that the user hears of it in one go.</summary>
public sealed class Problems
{
    private readonly HashSet<Problem> _seen = [];
    private readonly List<Problem> _all = [];

    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    /// <summary>In reading order: config before Lua, then by file and by place.</summary>
    public IReadOnlyList<Problem> All =>
        [
            .. _all.OrderBy(problem => Path.GetExtension(problem.Place.File) == ".lua")
                .ThenBy(problem => problem.Place.File, StringComparer.Ordinal)
                .ThenBy(problem => (problem.Place.Line, problem.Place.Column)),
        ];

    public void Error(Place place, string message) => Add(new Problem(Severity.Error, place, message));

    public void Warning(Place place, string message) => Add(new Problem(Severity.Warning, place, message));

    public void Add(Problem problem)
    {
        if (_seen.Add(problem))
        {
            _all.Add(problem);
            ErrorCount += problem.Severity == Severity.Error ? 1 : 0;
        }
    }
}
