using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Web.State;

/// <summary>
/// A copy of the machine at one moment. The loop fills it in again and again, and another thread turns it into JSON.
/// </summary>
internal sealed class Frame(Machine machine)
{
    public TimeSpan Time { get; set; }

    public TimeSpan PlayTime { get; set; }

    public StatusView Status { get; set; }

    public GameView Game { get; set; }

    public List<PlayerView> Players { get; } = new(8);

    public List<CueView> Cues { get; } = new(32);

    public BoardView[] Boards { get; } = new BoardView[machine.Boards.Count];

    public SwitchView[] Switches { get; } = new SwitchView[machine.Switches.Count];

    public CoilView[] Coils { get; } = new CoilView[machine.Coils.Count];

    /// <summary>As they are put out, after gamma and the brightness cap.</summary>
    public Colour[] Lights { get; } = new Colour[machine.Lights.All.Count];

    public BallsView Balls { get; set; }

    public HolderView[] BallDevices { get; } = new HolderView[machine.Balls.Devices.Count];

    /// <summary>Outputs, servos, analogs, counters and selectors, in that order. Null where it is off or not known.</summary>
    public double?[] Readings { get; } =
        new double?[
            machine.Outputs.Count
                + machine.Servos.Count
                + machine.Analogs.Count
                + machine.Counters.Count
                + machine.Selectors.Count
        ];

    public RulesView? Rules { get; set; }

    public StoredData? Data { get; set; }

    public BenchState? Bench { get; set; }

    /// <summary>Comes with <see cref="Bench"/>, whose list does not tell a flipper from a kickback of the same name.</summary>
    public IReadOnlyList<BoardRule> Armed { get; set; } = [];

    /// <summary>Asks for the edges after the one with this number.</summary>
    public long? LastEdge { get; set; }

    public IReadOnlyList<Edge> Edges { get; set; } = [];

    /// <summary>
    /// Each board's last minute. It is filled in only when all edges are asked for, as for a page that has just come.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<LinkSample>> LinkHistory { get; set; } = [];
}

internal readonly record struct StatusView(bool IsReady, bool IsAtBench, bool IsAutoPlaying);

internal readonly record struct GameView(
    GamePhase Phase,
    int Player,
    int Ball,
    int BallsPerGame,
    bool IsTilted,
    int TiltWarnings,
    bool IsBallSaveOn,
    bool IsMultiball,
    int Credits,
    bool IsFreePlay,
    int Signing,
    string Initials,
    char Letter
);

internal readonly record struct PlayerView(long Score, int ExtraBalls, long Bonus, int BonusMultiplier);

/// <param name="Began">On the clock that stands still while the game is paused.</param>
internal readonly record struct CueView(string Channel, TimeSpan Began, IReadOnlyDictionary<string, object?> Fields);

internal readonly record struct BoardView(bool IsReady, string Status, bool IsPlugged);

/// <param name="Hits">Shows a closure that came and went between two frames.</param>
internal readonly record struct SwitchView(bool IsActive, int Hits);

internal readonly record struct CoilView(bool IsHeld, int Fires, int HeatPercent);

internal readonly record struct BallsView(int InPlay, int OnPlayfield, int Locked, int Missing);

internal readonly record struct HolderView(int Count, bool IsStuck);

internal sealed record RulesView(
    IReadOnlyList<(string Name, int Priority)> Modes,
    IReadOnlyDictionary<string, object?>? PlayerData,
    IReadOnlyList<(TimeSpan At, string File, int Line, string Message)> Errors
);

internal sealed record StoredData(
    IReadOnlyList<(Setting Setting, object Value)> Settings,
    IReadOnlyList<KeyValuePair<string, long>> Audits,
    IReadOnlyList<(string Initials, long Score)> HighScores
);
