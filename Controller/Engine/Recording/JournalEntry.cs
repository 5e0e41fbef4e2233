using Backbox.Controller.Engine.Devices;

namespace Backbox.Controller.Engine.Recording;

/// <summary>The parts of a step, in order. The numbers are stored in recordings.</summary>
public enum StepPhase
{
    Receive = 0,
    Mail = 1,
    Events = 2,
    Alarms = 3,
    Transmit = 4,
    Between = 5,
}

/// <summary>The numbers are stored in recordings; docs/replay.md gives each kind's index, value and text.</summary>
public enum EntryKind
{
    Step = 0,
    Phase = 1,

    /// <summary>The step came this long after it was due, so no other can have been taken in that time.</summary>
    Late = 2,

    Switch = 10,
    SpareInput = 11,
    Analog = 12,
    Counter = 13,
    Selector = 14,
    Board = 15,
    Report = 16,

    Prompt = 20,
    Reload = 21,
    Bench = 22,

    /// <summary>Work from another thread changed the machine, and did not say how.</summary>
    Interference = 23,

    Pulse = 30,
    RefusedPulse = 31,
    Hold = 32,
    Arm = 33,
    Score = 34,

    GameBegan = 40,
    GameOver = 41,

    /// <summary>Only in the appendix of a recorded test.</summary>
    TestBegins = 42,

    Stopped = 50,
    Continued = 51,
    Gap = 52,

    OperatorPulse = 60,
    Setting = 61,
    ClearAudits = 62,
    ClearHighScores = 63,
    Initials = 64,
    StartGame = 65,
    AddPlayer = 66,
    AddCredits = 67,
    EndBall = 68,
}

/// <summary>One thing that went into the loop or came out of it. Times are in ticks.</summary>
public readonly record struct JournalEntry(EntryKind Kind, int Index = 0, long Value = 0, string? Text = null)
{
    public bool IsOutput => Kind is EntryKind.Pulse or EntryKind.Hold or EntryKind.Arm or EntryKind.Score;

    public bool IsInput => Kind is >= EntryKind.Switch and <= EntryKind.Bench || IsOperatorAction;

    public bool IsOperatorAction => Kind is >= EntryKind.OperatorPulse and <= EntryKind.EndBall;

    public bool IsOn => Value != 0;

    public TimeSpan Time => new(Value);

    /// <summary>The reading of its contact that makes a switch active, or inactive.</summary>
    public static JournalEntry Of(Switch read, bool isActive) =>
        new(EntryKind.Switch, read.Index, isActive != read.Config.Wiring.NormallyClosed ? 1 : 0);
}
