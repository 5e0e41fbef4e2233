namespace Backbox.Controller.Engine.Bench;

/// <summary>The bench at one moment. It never changes, so any thread may read it.</summary>
/// <param name="Coils">Those of machine.yaml, and then every spare solenoid under its address.</param>
/// <param name="Switches">Those of machine.yaml, and then the spare inputs that are closed or have been.</param>
/// <param name="Armed">The names of the flippers, autofires and kickbacks that are enabled.</param>
public sealed record BenchState(
    bool IsOpen,
    bool IsReady,
    IReadOnlyList<CoilState> Coils,
    IReadOnlyList<SwitchState> Switches,
    IReadOnlyList<MatrixState> Matrices,
    IReadOnlyList<string> Armed,
    IReadOnlyList<LinkState> Links,
    IReadOnlyList<JobState> Jobs
);

/// <param name="Heat">The share of its heat budget that is used up, from 0 to 1.</param>
public sealed record CoilState(
    string Name,
    string Address,
    bool IsNamed,
    TimeSpan Pulse,
    TimeSpan MaxPulse,
    bool CanHold,
    bool IsHeld,
    double Heat
);

/// <param name="IsActive">Before any debounce.</param>
/// <param name="Shortest">Null until a whole closure has been timed.</param>
/// <param name="Bounces">The hits that came within 10 ms of a release.</param>
public sealed record SwitchState(
    string Name,
    string Address,
    bool IsNamed,
    bool IsActive,
    int Hits,
    TimeSpan? Shortest,
    int Bounces
);

/// <param name="Name">The platform and the card, as an address begins.</param>
/// <param name="Rectangles">The four addresses of each rectangle of closed contacts: what a missing diode makes.</param>
public sealed record MatrixState(string Name, IReadOnlyList<CellState> Cells, IReadOnlyList<IReadOnlyList<string>> Rectangles);

/// <param name="Name">Null for a spare input.</param>
public sealed record CellState(int Column, int Row, int Number, string Address, string? Name, bool IsClosed, int Hits);

/// <param name="Latest">The last whole sample.</param>
/// <param name="Overall">Since the counts were last cleared.</param>
public sealed record LinkState(
    string Platform,
    string Type,
    bool IsReady,
    string Status,
    LinkSample Latest,
    LinkSample Overall,
    int Restarts,
    int Losses
);

/// <summary>
/// A board's polls over a stretch of time that ends <paramref name="At"/>. With no poll, the round trips are zero.
/// </summary>
public readonly record struct LinkSample(
    TimeSpan At,
    double PollsPerSecond,
    TimeSpan Least,
    TimeSpan Mean,
    TimeSpan Most,
    long Errors
);

/// <summary>A switch or a coil went on or off. A coil's edges are what the host asked for or, under a rule, inferred.</summary>
/// <param name="Number">Counts up from 1.</param>
public readonly record struct Edge(long Number, TimeSpan At, bool IsCoil, string Name, bool IsOn);

public sealed record JobState(int Id, string Line, BenchNote? Question);
