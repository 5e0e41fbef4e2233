using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Engine.Game;

/// <summary>Asks each player with a high score for initials: the flipper buttons choose a letter, and start takes it.</summary>
public sealed class InitialsEntry
{
    public const int Length = 3;
    public const int LongestName = 16;

    private const char RubOut = '<';
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 <";

    private readonly Queue<(Player Player, HighScore Score)> _waiting = [];
    private readonly HighScores _table;
    private readonly PlayParts _parts;
    private readonly TimeSpan _timeout;
    private readonly Alarm _abandoned;
    private readonly Action _done;
    private int _choice;

    internal InitialsEntry(GameConfig config, IEnumerable<BoardRule> flippers, HighScores table, PlayParts parts, Action done)
    {
        (_table, _parts, _timeout, _done) = (table, parts, config.InitialsTimeout, done);
        _abandoned = parts.Clock.CreateAlarm(() => Enter(Text));
        var buttons = flippers
            .OrderBy(Side)
            .Select(flipper => flipper.Switch.Config.Wiring)
            .Where(each => each != config.StartButton)
            .Distinct()
            .ToList();
        parts.OnHit(buttons.Count > 1 ? buttons[0] : null, () => Move(-1));
        parts.OnHit(buttons.LastOrDefault(), () => Move(1));
    }

    /// <summary>Whose initials are being asked for, if anyone's.</summary>
    public Player? Player => _waiting.TryPeek(out var next) ? next.Player : null;

    /// <summary>The letters taken so far.</summary>
    public string Text { get; private set; } = "";

    /// <summary>The letter on offer. <c>&lt;</c> rubs out the last one.</summary>
    public char Letter => Letters[_choice];

    /// <summary>
    /// Gives the whole name at once, cut to <see cref="LongestName"/>. Returns false if none is being asked for.
    /// </summary>
    public bool Enter(string initials)
    {
        if (!_waiting.TryDequeue(out var entry))
        {
            return false;
        }

        var name = string.Concat(
            initials.Trim().EnumerateRunes().Where(letter => !System.Text.Rune.IsControl(letter)).Take(LongestName)
        );
        _table.Sign(entry.Score, name == "" ? "???" : name);
        _parts.Events.Post("high_score_entered", entry.Player.Number, _table.RankOf(entry.Score), entry.Score.Initials);
        AskNext();
        return true;
    }

    /// <summary>The scores are stored first, so that switching off halfway loses only letters.</summary>
    internal void Begin(IEnumerable<Player> players)
    {
        foreach (var player in players.OrderByDescending(each => each.Score))
        {
            if (_table.Add(player.Score) is { } score)
            {
                _waiting.Enqueue((player, score));
            }
        }

        AskNext();
    }

    internal void Take()
    {
        Text = Letter != RubOut ? Text + Letter : Text[..Math.Max(0, Text.Length - 1)];
        if (Text.Length == Length)
        {
            Enter(Text);
        }
        else
        {
            Move(0);
        }
    }

    /// <summary>Names tell left from right. Failing that, the first flipper is the left one.</summary>
    private static int Side(BoardRule flipper) =>
        $"{flipper.Name} {flipper.Switch.Name}".ToLowerInvariant() switch
        {
            var names when names.Contains("left") => -1,
            var names when names.Contains("right") => 1,
            _ => 0,
        };

    private void AskNext()
    {
        (Text, _choice) = ("", 0);
        _abandoned.Cancel();
        if (_waiting.TryPeek(out var next))
        {
            _parts.Events.Post("high_score", next.Player.Number, _table.RankOf(next.Score), next.Score.Score);
            Move(0);
        }
        else
        {
            _done();
        }
    }

    private void Move(int places)
    {
        if (Player is { } player)
        {
            _choice = (_choice + places + Letters.Length) % Letters.Length;
            _abandoned.SetAfter(_timeout);
            _parts.Events.Post("initials_changed", player.Number, Text, Letter.ToString());
        }
    }
}
