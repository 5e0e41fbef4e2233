using System.Text.Json;
using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>The game and its players. On a machine with no game, each reads as it would between games.</summary>
internal static class GameBindings
{
    private const string NoGame = "no game is running";
    private const string NoTurn = "no ball is being played";

    private static readonly string[] PhaseNames =
    [
        .. Enum.GetNames<GamePhase>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName),
    ];

    public static string? Explain(BallAnswer answer) =>
        answer switch
        {
            BallAnswer.Done => null,
            BallAnswer.NoTurn => NoTurn,
            BallAnswer.NoBallFree => "no ball is free",
            BallAnswer.NoBallHere => "there is no ball in it",
            _ => "it has no coil, or does not lead there",
        };

    public static void Bind(Interpreter rules)
    {
        BindState(rules, rules.Machine.Game);
        BindPlayers(rules, rules.Machine.Game);
        BindRequests(rules, rules.Machine.Game);
        BindHolds(rules);
        var audits = rules.Machine.Data.Audits;
        rules.Bind("audit_add", lua => lua.Push(audits.Add(lua.Text(1), lua.Integer(2))));
        rules.Bind("audit_total", lua => lua.Push(audits[lua.Text(1)]));
    }

    private static void BindState(Interpreter rules, GameFlow? game)
    {
        var machine = rules.Machine;
        rules.Bind("game_number", lua => lua.Push(game?.Number ?? 0));
        rules.Bind("game_running", lua => lua.Push(game?.IsRunning ?? false));
        rules.Bind("game_in_play", lua => lua.Push(game?.Turn.IsLive ?? true));
        rules.Bind("game_paused", lua => lua.Push(!machine.IsReady));
        rules.Bind("game_phase", lua => lua.Push(game is null ? null : PhaseNames[(int)game.Phase]));
        rules.Bind("game_ball", lua => lua.Push(game?.Ball ?? 0));
        rules.Bind("game_balls_per_game", lua => lua.Push(game?.BallsPerGame ?? 0));
        rules.Bind("game_balls_in_play", lua => lua.Push(machine.Balls.InPlay));
        rules.Bind("game_balls_locked", lua => lua.Push(machine.Balls.Locked));
        rules.Bind("game_in_multiball", lua => lua.Push(machine.Balls.InPlay > 1));
        rules.Bind("game_tilted", lua => lua.Push(game?.Turn.IsTilted ?? false));
        rules.Bind("game_tilt_warnings", lua => lua.Push(game?.Turn.TiltWarnings ?? 0));
        rules.Bind("game_ball_save_left", lua => lua.Push((long)(game?.Turn.BallSaveLeft.TotalMilliseconds ?? 0)));
        rules.Bind("game_credits", lua => lua.Push(game?.Credits.Count ?? 0));
        rules.Bind("game_free_play", lua => lua.Push(game?.Credits.IsFreePlay ?? true));
        rules.Bind("game_high_scores", lua =>
            lua.PushValue(
                machine.Data.HighScores.All.Select(each => new Dictionary<string, object?>
                {
                    ["initials"] = each.Initials,
                    ["score"] = each.Score,
                })
            )
        );
    }

    private static void BindPlayers(Interpreter rules, GameFlow? game)
    {
        Player? At(LuaStack lua) =>
            lua.Index(1) is var number and > 0 && number <= game?.Players.Count ? game.Players[number - 1] : null;

        rules.Bind("game_player", lua => game?.Player is { } player ? lua.Push(player.Number) : lua.PushNil());
        rules.Bind("game_player_count", lua => lua.Push(game?.Players.Count ?? 0));
        rules.Bind("game_score", lua => game?.Score(lua.Integer(1)) == true ? 0 : lua.Push(NoTurn));
        rules.Bind("player_score", lua => lua.Push(At(lua)?.Score ?? 0));
        rules.Bind("player_extra_balls", lua => lua.Push(At(lua)?.ExtraBalls ?? 0));
        rules.Bind("player_bonus", lua => lua.Push(At(lua)?.Bonus ?? 0));
        rules.Bind("player_bonus_multiplier", lua => lua.Push(At(lua)?.BonusMultiplier ?? 1));
        rules.BindAction("player_set_bonus", lua => At(lua)?.Bonus = lua.Integer(2));
        rules.BindAction("player_set_bonus_multiplier", lua => At(lua)?.BonusMultiplier = int.CreateSaturating(lua.Integer(2)));
    }

    private static void BindRequests(Interpreter rules, GameFlow? game)
    {
        void Ask(string name, Func<GameFlow, LuaStack, string?> request) =>
            rules.BindRequest($"game_{name}", lua => game is null ? "machine.yaml has no \"game\"" : request(game, lua));

        void Do(string name, Func<GameFlow, string?> obstacle, Action<GameFlow, LuaStack> action) => Ask(name, (game, lua) =>
            {
                var refusal = obstacle(game);
                if (refusal is null)
                {
                    action(game, lua);
                }

                return refusal;
            });

        static string? NeedsTurn(GameFlow game) => game.Turn.IsLive ? null : NoTurn;

        Ask("start", (game, _) => game.Start());
        Ask("add_player", (game, _) => game.AddPlayer());
        Ask("add_ball", (game, _) => Explain(game.Turn.AddBall()));
        Ask("extra_ball", (game, _) => game.AwardExtraBall() ? null : NoTurn);
        Ask("enter_initials", (game, lua) => game.Initials.Enter(lua.Text(1)) ? null : "no initials are being asked for");
        Do("abort", game => game.IsRunning ? null : NoGame, (game, _) => game.Abort());
        Do("end_ball", game => game.Phase == GamePhase.Playing ? null : NoTurn, (game, _) => game.EndBall());
        Do("tilt", NeedsTurn, (game, _) => game.Turn.Tilt());
        Do("multiball", NeedsTurn, (game, lua) => game.Turn.StartMultiball(lua.Index(1), lua.Time(2)));
        Do("ball_save", NeedsTurn, (game, lua) => game.Turn.StartBallSave(lua.Time(1)));
        Do("stop_ball_save", NeedsTurn, (game, _) => game.Turn.StopBallSave());
        Do("add_credits", _ => null, (game, lua) => game.Credits.Add(lua.Index(1)));
        Do("award_credit", _ => null, (game, _) => game.Credits.Award());
    }

    private static void BindHolds(Interpreter rules)
    {
        var (machine, holds) = (rules.Machine, new Dictionary<long, Hold?>());
        rules.BindRequest("hold_take", lua =>
        {
            holds[lua.Integer(1)] = lua.IsNil(2)
                ? machine.Game?.Hold(lua.Time(3))
                : machine.Balls.Devices[lua.Index(2)].Hold(lua.Time(3));
            return null;
        });
        rules.Bind("hold_active", lua => lua.Push(holds.GetValueOrDefault(lua.Integer(1))?.IsActive ?? false));
        rules.BindAction("hold_release", lua =>
        {
            holds.Remove(lua.Integer(1), out var hold);
            hold?.Release();
        });
    }
}
