using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>Puts what a replayed machine does into plain words.</summary>
internal sealed class Story
{
    private const int MostSwitchesNamed = 5;

    private readonly Machine _machine;
    private readonly RecordedRun _run;
    private readonly Action<string> _tell;
    private readonly Dictionary<string, int> _hits = [];

    /// <param name="isDetailed">Tells of every switch too.</param>
    public Story(Machine machine, RecordedRun run, bool isDetailed, Action<string> tell)
    {
        (_machine, _run, _tell) = (machine, run, tell);
        machine.Log.Written += line =>
            tell(line.Severity == Severity.Info ? line.Message : $"{Values.Word(line.Severity)}: {line.Message}");
        machine.Events.Raised += Follow;
        machine.SwitchChanged += changed =>
        {
            if (changed.IsActive)
            {
                _hits[changed.Name] = _hits.GetValueOrDefault(changed.Name) + 1;
            }

            if (isDetailed)
            {
                tell($"  {changed} was {(changed.IsActive ? "hit" : "released")}");
            }
        };
    }

    /// <summary>What somebody did to the machine, other than play it.</summary>
    public static string? Describe(JournalEntry entry, RecordingHeader header) =>
        entry.Kind switch
        {
            EntryKind.Prompt => $"Typed at the Lua prompt: {entry.Text}",
            EntryKind.Reload => "The rules were saved; the replay has today's both before and after",
            EntryKind.Bench => entry.IsOn ? "The bench took over; its commands are not replayed" : "The bench was left",
            EntryKind.OperatorPulse => $"The operator asked for a pulse of coil \"{header.NameOf(entry)}\"",
            EntryKind.ClearAudits => "The audits were cleared",
            EntryKind.ClearHighScores => "The high scores were cleared",
            EntryKind.Interference => "Something that was not recorded changed the machine",
            EntryKind.Stopped => "Backbox stopped",
            _ => null,
        };

    private static string NameOf(object? thing) => thing is Device device ? $"\"{device.Name}\"" : $"{thing}";

    private void Follow(MachineEvent raised)
    {
        if (Describe(raised) is { } words)
        {
            _tell(words);
        }

        if (raised.Name == "ball_started")
        {
            _hits.Clear();
        }
    }

    private string? Describe(MachineEvent raised) =>
        (raised.Name, raised.Arguments) switch
        {
            ("machine_paused", _) => "Play paused for a lost board",
            ("machine_ready", _) => "The machine was ready",
            ("coin_inserted", _) => "A coin went in",
            ("start_refused", [var reason]) => $"Start was refused: {reason}",
            ("game_started", [int number]) =>
                $"Game {number + _run.Start.GamesBefore} started, at {WallClock:yyyy-MM-dd HH:mm:ss}",
            ("player_added", [int and > 1 and var player]) => $"Player {player} joined",
            ("ball_started", [var player, var ball, var isExtra]) =>
                $"Player {player} began {(isExtra is true ? "an extra ball" : $"ball {ball}")}",
            ("ball_launched", _) => "A ball was launched",
            ("ball_locked", [var device, ..]) => $"A ball was locked in {NameOf(device)}",
            ("ball_saved", _) => "A ball drained, and was saved",
            ("ball_drained", [var left]) => left is 0 ? "The ball drained" : $"A ball drained, leaving {left}",
            ("multiball_started", _) => "Multiball started",
            ("multiball_ended", _) => "Multiball ended",
            ("drop_bank_down", [var bank]) => $"All of drop bank {NameOf(bank)} was down",
            ("extra_ball_awarded", [var player]) => $"Player {player} won an extra ball",
            ("eject_failed", [var device, ..]) => $"{NameOf(device)} failed to eject its ball",
            ("ball_search_started", _) => "A ball search began",
            ("ball_found", _) => "A missing ball was found",
            ("tilt_warning", [var count]) => $"Tilt warning {count}",
            ("tilted", _) => "Tilt",
            ("slam_tilted", _) => "Slam tilt",
            ("bonus_scored", [var player, var bonus]) => $"Player {player} scored a bonus of {bonus:N0}",
            ("ball_ended", [int player, var ball]) => $"Player {player} ended ball {ball} with {ScoreOf(player):N0}{Hits}",
            ("game_ended", _) => "Game over: "
                + string.Join(", ", _machine.Game!.Players.Select(each => $"player {each.Number} scored {each.Score:N0}")),
            ("high_score_entered", [var player, var rank, var initials]) =>
                $"Player {player} signed high score {rank} as \"{initials}\"",
            ("match", [var number, ..]) => $"The match number was {number:00}",
            ("setting_changed", [var name, var value]) => $"Setting \"{name}\" became {value}",
            ("display_started", [IReadOnlyDictionary<string, object?> cue])
                when _machine.Game is not { IsRunning: false } && cue.ContainsKey("text") =>
                $"The display said \"{$"{cue["text"]} {cue.GetValueOrDefault("detail")}".TrimEnd()}\"",
            _ => null,
        };

    private DateTimeOffset WallClock => _run.Header.WallClock + (_machine.Clock.Now - _run.Header.At);

    private string Hits =>
        _hits.Count == 0
            ? ""
            : "; most hit: "
                + string.Join(
                    ", ",
                    _hits
                        .OrderByDescending(each => each.Value)
                        .Take(MostSwitchesNamed)
                        .Select(each => $"{each.Key} ({each.Value})")
                );

    private long? ScoreOf(int player) => _machine.Game!.Players.ElementAtOrDefault(player - 1)?.Score;
}
