using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>Where there is an operator setting of the same name, the value here is its default.</summary>
public sealed record GameConfig
{
    public int Balls { get; init; }

    /// <summary>Null to go by the balls that the machine sees.</summary>
    public int? InstalledBalls { get; init; }

    public int MinBalls { get; init; }

    public int MaxPlayers { get; init; }

    public SwitchWiring? StartButton { get; init; }

    public required IReadOnlyList<SwitchWiring> TiltSwitches { get; init; }

    /// <summary>The first, which is the one that a simulated shove works.</summary>
    public SwitchWiring? TiltSwitch => TiltSwitches is [var first, ..] ? first : null;

    public SwitchWiring? SlamSwitch { get; init; }

    public required IReadOnlyList<SwitchWiring> CoinSwitches { get; init; }

    public CoilWiring? Knocker { get; init; }

    public TimeSpan BallSave { get; init; }

    public int TiltWarnings { get; init; }

    public TimeSpan TiltSettle { get; init; }

    public TimeSpan BallSearch { get; init; }

    public int SearchRounds { get; init; }

    public bool FreePlay { get; init; }

    public int CoinsPerCredit { get; init; }

    public bool Match { get; init; }

    public int HighScores { get; init; }

    public TimeSpan InitialsTimeout { get; init; }
}

internal static class GameSection
{
    public const int MostBallsPerGame = 999;
    public const int MostPlayers = 16;
    public const int MostWarnings = 20;
    public const int MostCoins = 100;
    public const int LongestSaveSeconds = 600;

    private static readonly ScalarValue<int> BallCount = Values.Integer(1, BallDeviceSection.MostBalls);
    private static readonly Key<int> Balls = new("balls", Values.Integer(1, MostBallsPerGame), "Each player's turns in a game.");
    private static readonly Key<int> InstalledBalls = new("installed_balls", BallCount, "How many balls are in the machine.");
    private static readonly Key<int> MinBalls = new("min_balls", BallCount, "The fewest balls with which a game starts.");
    private static readonly Key<int> MaxPlayers = new(
        "max_players",
        Values.Integer(1, MostPlayers),
        "The most players in a game."
    );
    private static readonly Key<Located<string>> StartButton = PartFinder.Name("start_button", "Starts a game and adds players.");
    private static readonly Key<IReadOnlyList<Located<string>>> TiltSwitch = PartFinder.Names(
        "tilt_switch",
        "The plumb bob, or several switches that feel a shove."
    );
    private static readonly Key<Located<string>> SlamSwitch = PartFinder.Name("slam_switch", "Ends the game at once.");
    private static readonly Key<IReadOnlyList<Located<string>>> CoinSwitches = PartFinder.Names(
        "coin_switches",
        "Each hit is a coin."
    );
    private static readonly Key<Located<string>> Knocker = PartFinder.Name("knocker", "The coil that announces a free game.");
    private static readonly Key<TimeSpan> BallSave = new(
        "ball_save",
        Values.Time(TimeSpan.Zero, LongestSaveSeconds.Seconds()),
        "For how long a new ball is given back if it drains."
    );
    private static readonly Key<int> TiltWarnings = new(
        "tilt_warnings",
        Values.Integer(0, MostWarnings),
        "Warnings on each ball before a tilt."
    );
    private static readonly Key<TimeSpan> TiltSettle = new(
        "tilt_settle",
        Values.Time(TimeSpan.Zero, 30.Seconds()),
        "How long the bob must be still before the next ball."
    );
    private static readonly Key<TimeSpan> BallSearch = new(
        "ball_search",
        Values.Time(1.Seconds(), Time.Never),
        "How long the playfield may be silent before a search."
    );
    private static readonly Key<int> SearchRounds = new(
        "search_rounds",
        Values.Integer(1, 100),
        "Rounds of search before a ball is written off."
    );
    private static readonly Key<bool> FreePlay = new("free_play", Values.Flag, "A game needs no credit.");
    private static readonly Key<int> CoinsPerCredit = new(
        "coins_per_credit",
        Values.Integer(1, MostCoins),
        "The price of a game."
    );
    private static readonly Key<bool> Match = new("match", Values.Flag, "Draws a number for a free game at the end.");
    private static readonly Key<int> HighScores = new(
        "high_scores",
        Values.Integer(0, 100),
        "The length of the high-score table."
    );
    private static readonly Key<TimeSpan> InitialsTimeout = new(
        "initials_timeout",
        Values.Time(1.Seconds(), 600.Seconds()),
        "How long initials wait for a button."
    );

    public static readonly Section Definition = new(
        "game",
        null,
        [
            Balls,
            InstalledBalls,
            MinBalls,
            MaxPlayers,
            StartButton,
            TiltSwitch,
            SlamSwitch,
            CoinSwitches,
            Knocker,
            BallSave,
            TiltWarnings,
            TiltSettle,
            BallSearch,
            SearchRounds,
            FreePlay,
            CoinsPerCredit,
            Match,
            HighScores,
            InitialsTimeout,
        ]
    );

    public static GameConfig? Read(ConfigReader reader, PartFinder parts, IReadOnlyList<BallDeviceConfig> devices)
    {
        if (reader.Settings(Definition) is not { } entry)
        {
            return null;
        }

        var game = new GameConfig
        {
            Balls = entry.Get(Balls, 3),
            InstalledBalls = entry.GetOrNull(InstalledBalls),
            MinBalls = entry.Get(MinBalls, 1),
            MaxPlayers = entry.Get(MaxPlayers, 4),
            StartButton = parts.SharedSwitch(entry, StartButton),
            TiltSwitches = parts.Switches(entry, TiltSwitch),
            SlamSwitch = parts.Switch(entry, SlamSwitch),
            CoinSwitches = parts.Switches(entry, CoinSwitches),
            Knocker = parts.Coil(entry, Knocker),
            BallSave = entry.Get(BallSave, TimeSpan.Zero),
            TiltWarnings = entry.Get(TiltWarnings, 2),
            TiltSettle = entry.Get(TiltSettle, 3.Seconds()),
            BallSearch = entry.Get(BallSearch, 20.Seconds()),
            SearchRounds = entry.Get(SearchRounds, 3),
            FreePlay = entry.Get(FreePlay, !entry.Has(CoinSwitches)),
            CoinsPerCredit = entry.Get(CoinsPerCredit, 1),
            Match = entry.Get(Match, true),
            HighScores = entry.Get(HighScores, 5),
            InitialsTimeout = entry.Get(InitialsTimeout, 30.Seconds()),
        };
        CheckBalls(entry, game, devices);
        return game;
    }

    private static void CheckBalls(Entry entry, GameConfig game, IReadOnlyList<BallDeviceConfig> devices)
    {
        var room = devices.Where(device => device.IsHome).Sum(device => device.Capacity);
        if (!devices.Any(device => device.Role == BallRole.Trough))
        {
            entry.Warning(InstalledBalls, "no ball_device has role: trough, so no ball is served and only the rules can end one");
        }
        else if (
            !entry.Has(InstalledBalls)
            && devices.FirstOrDefault(device => device is { IsHome: true, EntranceSwitch: not null }) is { } blind
        )
        {
            entry.Error(
                InstalledBalls,
                $"ball_device \"{blind.Name}\" cannot count the balls that it holds at power-on; add installed_balls"
            );
        }
        else if (room > 0 && game.InstalledBalls > room)
        {
            entry.Error(
                InstalledBalls,
                $"{game.InstalledBalls} balls are installed but the trough and outhole count only {room}, "
                    + "so a drain could go unseen; take balls out, or add switches"
            );
        }
        else if (room > 0 && game.MinBalls > (game.InstalledBalls ?? room))
        {
            entry.Error(
                MinBalls,
                $"no game could start, as the machine has at most {game.InstalledBalls ?? room} balls; lower min_balls"
            );
        }
    }
}
