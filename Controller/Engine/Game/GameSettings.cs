using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Engine.Game;

/// <summary>The operator settings that every game has. machine.yaml gives their defaults.</summary>
internal sealed class GameSettings
{
    private readonly Settings _settings;

    public GameSettings(GameConfig config, Settings settings)
    {
        _settings = settings;
        Setting[] builtIn =
        [
            new("balls", "Balls per game", (long)config.Balls) { Min = 1, Max = GameSection.MostBallsPerGame },
            new("max_players", "Most players", (long)config.MaxPlayers) { Min = 1, Max = GameSection.MostPlayers },
            new("ball_save", "Ball save (seconds)", config.BallSave.TotalSeconds)
            {
                Min = 0,
                Max = GameSection.LongestSaveSeconds,
            },
            new("tilt_warnings", "Tilt warnings", (long)config.TiltWarnings) { Min = 0, Max = GameSection.MostWarnings },
            new("free_play", "Free play", config.FreePlay),
            new("coins_per_credit", "Coins per credit", (long)config.CoinsPerCredit) { Min = 1, Max = GameSection.MostCoins },
            new("match", "Match", config.Match),
        ];
        Array.ForEach(builtIn, settings.DeclareBuiltIn);
    }

    public int Balls => Whole("balls");

    public int MaxPlayers => Whole("max_players");

    public TimeSpan BallSave => TimeSpan.FromSeconds((double)_settings["ball_save"]!);

    public int TiltWarnings => Whole("tilt_warnings");

    public bool FreePlay => (bool)_settings["free_play"]!;

    public int CoinsPerCredit => Whole("coins_per_credit");

    public bool Match => (bool)_settings["match"]!;

    private int Whole(string name) => (int)(long)_settings[name]!;
}
