using Backbox.Controller.Engine.Devices;

namespace Backbox.Controller.Engine.Recording;

/// <summary>
/// What a page or a simulated player may do to a running machine other than through its switches. Done here, it is recorded
/// and replayed. Each action answers as the part of the machine that it calls does.
/// </summary>
public sealed class OperatorActions
{
    private const string NoGame = "machine.yaml has no game";

    private readonly Machine _machine;

    internal OperatorActions(Machine machine) => _machine = machine;

    public string? Pulse(Coil coil, TimeSpan length) => Do(new JournalEntry(EntryKind.OperatorPulse, coil.Index, length.Ticks));

    public string? EnterInitials(string initials) => Do(new JournalEntry(EntryKind.Initials, Text: initials));

    /// <param name="value">As it would be written in machine.yaml, or null for the default.</param>
    public string? Set(string setting, string? value) =>
        Do(new JournalEntry(EntryKind.Setting, setting.Length, value is null ? 0 : 1, setting + value));

    public void ClearAudits() => Do(new JournalEntry(EntryKind.ClearAudits));

    public void ClearHighScores() => Do(new JournalEntry(EntryKind.ClearHighScores));

    public string? StartGame() => Do(new JournalEntry(EntryKind.StartGame));

    public string? AddPlayer() => Do(new JournalEntry(EntryKind.AddPlayer));

    public void AddCredits(int count) => Do(new JournalEntry(EntryKind.AddCredits, Value: count));

    public void EndBall() => Do(new JournalEntry(EntryKind.EndBall));

    /// <summary>Returns null, or why the action was refused.</summary>
    public string? Do(JournalEntry action)
    {
        _machine.Journal.Note(action.Kind, action.Index, action.Value, action.Text);
        var (data, game, text) = (_machine.Data, _machine.Game, action.Text ?? "");
        return action.Kind switch
        {
            EntryKind.OperatorPulse => _machine.Coils[action.Index].Pulse(action.Time),
            EntryKind.Setting when Math.Clamp(action.Index, 0, text.Length) is var split => data.Settings.Set(
                text[..split],
                action.IsOn ? text[split..] : null
            ),
            EntryKind.ClearAudits => Done(data.Audits.Clear),
            EntryKind.ClearHighScores => Done(data.HighScores.Clear),
            EntryKind.Initials => game?.Initials.Enter(text) == true ? null : "no initials are being asked for",
            _ when game is null => NoGame,
            EntryKind.StartGame => game.Start(),
            EntryKind.AddPlayer => game.AddPlayer(),
            EntryKind.AddCredits => Done(() => game.Credits.Add(int.CreateSaturating(action.Value))),
            EntryKind.EndBall => Done(game.EndBall),
            _ => $"{action.Kind} is no action",
        };
    }

    private static string? Done(Action action)
    {
        action();
        return null;
    }
}
