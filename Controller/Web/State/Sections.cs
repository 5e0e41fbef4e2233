using System.Runtime.InteropServices;
using System.Text.Json;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Web.State;

/// <summary>The shape of the state, as docs/api.md gives it. Of the machine it reads only what never changes.</summary>
internal sealed class Sections(Machine machine, Layout layout)
{
    /// <summary>A screen applies a gamma of its own, and needs no cap, so it shows what the rules asked for.</summary>
    private readonly byte[] _onScreen =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(level =>
                (byte)
                    Math.Min(
                        255,
                        Math.Round(
                            255
                                * Math.Pow(
                                    level / Math.Max(1, Math.Round(255 * machine.Lights.MaxBrightness)),
                                    1 / machine.Config.Lighting.Gamma
                                )
                        )
                    )
            ),
    ];

    public Section[] All =>
        [
            One(
                "status",
                Topics.Game,
                frame => frame.Status,
                frame => new Fields
                {
                    ["ready"] = frame.Status.IsReady,
                    ["at_bench"] = frame.Status.IsAtBench,
                    ["autoplay"] = frame.Status.IsAutoPlaying,
                }
            ),
            new WholeSection<BoardView>("boards", Topics.Game, frame => frame.Boards, frame => frame.Boards.Select(Describe)),
            One("game", Topics.Game, frame => frame.Game, frame => machine.Game is null ? null : Describe(frame.Game)),
            new WholeSection<PlayerView>(
                "players",
                Topics.Game,
                frame => CollectionsMarshal.AsSpan(frame.Players),
                frame => frame.Players.Select(Describe)
            ),
            new WholeSection<CueView>(
                "cues",
                Topics.Game,
                frame => CollectionsMarshal.AsSpan(frame.Cues),
                frame => frame.Cues.Select(cue => new Fields(cue.Fields) { ["channel"] = cue.Channel, ["began"] = cue.Began })
            ),
            One("layout", Topics.Devices, _ => layout.Version, _ => layout.Describe()),
            new DeviceSection<SwitchView>("switches", Names(machine.Switches), frame => frame.Switches, WriteSwitch),
            new DeviceSection<CoilView>("coils", Names(machine.Coils), frame => frame.Coils, WriteCoil),
            new DeviceSection<Colour>("lights", Names(machine.Lights.All), frame => frame.Lights, WriteLight),
            new DeviceSection<HolderView>(
                "ball_devices",
                Names(machine.Balls.Devices),
                frame => frame.BallDevices,
                (json, _, holder) => json.Put(new Fields { ["count"] = holder.Count, ["stuck"] = holder.IsStuck })
            ),
            One("balls", Topics.Devices, frame => frame.Balls, frame => Describe(frame.Balls)),
            new WholeSection<double?>(
                "readings",
                Topics.Devices,
                frame => frame.Readings,
                frame => DescribeReadings(frame.Readings)
            ),
            One(
                "modes",
                Topics.Rules,
                frame => frame.Rules,
                frame => frame.Rules!.Modes.Select(mode => new Fields { ["name"] = mode.Name, ["priority"] = mode.Priority })
            ),
            One("player_data", Topics.Rules, frame => frame.Rules, frame => frame.Rules!.PlayerData),
            One(
                "errors",
                Topics.Rules,
                frame => frame.Rules,
                frame =>
                    frame.Rules!.Errors.Select(error => new Fields
                    {
                        ["time"] = error.At,
                        ["file"] = error.File,
                        ["line"] = error.Line,
                        ["message"] = error.Message,
                    })
            ),
            One(
                "settings",
                Topics.Data,
                frame => frame.Data,
                frame => frame.Data!.Settings.Select(each => Describe(each.Setting, each.Value))
            ),
            One("audits", Topics.Data, frame => frame.Data, frame => frame.Data!.Audits.ToDictionary()),
            One(
                "high_scores",
                Topics.Data,
                frame => frame.Data,
                frame =>
                    frame.Data!.HighScores.Select(each => new Fields { ["initials"] = each.Initials, ["score"] = each.Score })
            ),
            One("bench_coils", Topics.Bench, frame => frame.Bench, frame => frame.Bench!.Coils.Select(BenchFields.Of)),
            One("bench_switches", Topics.Bench, frame => frame.Bench, frame => frame.Bench!.Switches.Select(BenchFields.Of)),
            One("matrices", Topics.Bench, frame => frame.Bench, frame => frame.Bench!.Matrices.Select(BenchFields.Of)),
            One("links", Topics.Bench, frame => frame.Bench, frame => frame.Bench!.Links.Select(BenchFields.Of)),
            One("jobs", Topics.Bench, frame => frame.Bench, frame => frame.Bench!.Jobs.Select(BenchFields.Of)),
            One("armed", Topics.Bench, frame => frame.Bench, frame => frame.Armed.Select(rule => $"{rule.Kind}.{rule.Name}")),
        ];

    private static WholeSection<T> One<T>(string name, Topics topic, Func<Frame, T> read, Func<Frame, object?> describe)
    {
        var value = new T[1];
        return new WholeSection<T>(name, topic, Read, describe);

        ReadOnlySpan<T> Read(Frame frame)
        {
            value[0] = read(frame);
            return value;
        }
    }

    private static string[] Names(IEnumerable<Device> devices) => [.. devices.Select(device => device.Name)];

    private static void WriteSwitch(Utf8JsonWriter json, int index, SwitchView view)
    {
        json.WriteStartObject();
        json.WriteBoolean("active", view.IsActive);
        json.WriteNumber("hits", view.Hits);
        json.WriteEndObject();
    }

    private static void WriteCoil(Utf8JsonWriter json, int index, CoilView view)
    {
        json.WriteStartObject();
        json.WriteBoolean("held", view.IsHeld);
        json.WriteNumber("fires", view.Fires);
        json.WriteNumber("heat", view.HeatPercent / 100.0);
        json.WriteEndObject();
    }

    private static Fields Describe(GameView game) =>
        new()
        {
            ["phase"] = game.Phase,
            ["player"] = game.Player,
            ["ball"] = game.Ball,
            ["balls_per_game"] = game.BallsPerGame,
            ["tilted"] = game.IsTilted,
            ["tilt_warnings"] = game.TiltWarnings,
            ["ball_save"] = game.IsBallSaveOn,
            ["multiball"] = game.IsMultiball,
            ["credits"] = game.Credits,
            ["free_play"] = game.IsFreePlay,
            ["initials"] =
                game.Signing == 0
                    ? null
                    : new Fields
                    {
                        ["player"] = game.Signing,
                        ["text"] = game.Initials,
                        ["letter"] = game.Letter,
                    },
        };

    private static Fields Describe(PlayerView player, int index) =>
        new()
        {
            ["number"] = index + 1,
            ["score"] = player.Score,
            ["extra_balls"] = player.ExtraBalls,
            ["bonus"] = player.Bonus,
            ["bonus_multiplier"] = player.BonusMultiplier,
        };

    private static Fields Describe(BallsView balls) =>
        new()
        {
            ["in_play"] = balls.InPlay,
            ["on_playfield"] = balls.OnPlayfield,
            ["locked"] = balls.Locked,
            ["missing"] = balls.Missing,
        };

    private static Fields Describe(Setting setting, object value) =>
        new()
        {
            ["name"] = setting.Name,
            ["label"] = setting.Label,
            ["value"] = value,
            ["default"] = setting.Default,
            ["whole"] = setting.Default is long,
            ["min"] = setting.Min,
            ["max"] = setting.Max,
            ["choices"] = setting.Choices,
        };

    private Fields Describe(BoardView board, int index) =>
        new()
        {
            ["name"] = machine.Boards[index].Name,
            ["type"] = machine.Boards[index].Type,
            ["ready"] = board.IsReady,
            ["status"] = board.Status,
            ["plugged"] = layout.IsSimulated ? board.IsPlugged : null,
        };

    private IEnumerable<Fields> DescribeReadings(double?[] values)
    {
        IEnumerable<Device> devices =
        [
            .. machine.Outputs,
            .. machine.Servos,
            .. machine.Analogs,
            .. machine.Counters,
            .. machine.Selectors,
        ];
        return devices.Zip(values, (device, value) => new Fields
        {
            ["name"] = device.Name,
            ["kind"] = device.Kind,
            ["value"] =
                    value is not { } known ? null
                    : device is Selector selector ? selector.Names[(int)known]
                    : Math.Round(known, 4),
            ["choices"] = (device as Selector)?.Names,
        });
    }

    private void WriteLight(Utf8JsonWriter json, int index, Colour output)
    {
        var level = output.Brightness;
        var shown = machine.Lights.All[index].Wiring.Channels.Length == 1 ? new Colour(level, level, level) : output;
        Span<byte> text = stackalloc byte[7];
        text[0] = (byte)'#';
        new Colour(_onScreen[shown.Red], _onScreen[shown.Green], _onScreen[shown.Blue]).Rgb.TryFormat(text[1..], out _, "x6");
        json.WriteStringValue(text);
    }
}
