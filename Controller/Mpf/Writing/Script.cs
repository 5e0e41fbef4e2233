using System.Text;
using System.Text.RegularExpressions;

namespace Backbox.Controller.Mpf.Writing;

/// <summary>The Lua of the new machine. Statements that the same events set off share a handler.</summary>
internal sealed partial class Script
{
    public const string MainFile = "rules/main.lua";
    public const string EventsFile = "rules/mpf_events.lua";

    /// <summary>The table in which the script keeps which diverters are listening to their switches.</summary>
    public const string Armed = "armed";

    private const int Width = 120;

    private readonly List<string> _atStart = [];
    private readonly List<(IReadOnlyList<string> Things, int DelayMs, bool IsFirst, string Statement)> _reactions = [];

    public bool UsesArmed { get; set; }

    public void AtStart(string statement) => _atStart.Add(statement);

    /// <param name="things">Lua for each event or switch.</param>
    /// <param name="isFirst">Where one event both disables and enables, MPF disables first.</param>
    public void On(IReadOnlyList<string> things, int delayMs, string statement, bool isFirst) =>
        _reactions.Add((things, delayMs, isFirst, statement));

    /// <param name="awaited">The events that only the original's modes raised.</param>
    public Dictionary<string, string> Write(bool hasPlayfieldSwitches, IReadOnlyCollection<string> awaited)
    {
        var hasEvents = _atStart.Count + _reactions.Count > 0;
        var main =
            "-- The game's rules start here. MPF's modes, scoring and shows are not carried over.\n"
            + (hasEvents ? "require \"mpf_events\"\n" : "")
            + (
                hasPlayfieldSwitches
                    ? "\n-- A first rule, so that a game has a score.\nswitch.tagged(\"playfield\"):on_hit(function() score(10) end)\n"
                    : "\n-- For example:\n-- on(\"ball_started\", function() score(10) end)\n"
            );
        return hasEvents ? new() { [MainFile] = main, [EventsFile] = WriteEvents(awaited) } : new() { [MainFile] = main };
    }

    private static string Listed(IReadOnlyList<string> things)
    {
        var list = string.Join(", ", things);
        return things.Count == 1 ? list
            : list.Length < Width - 20 ? $"{{ {list} }}"
            : $"{{\n{string.Concat(things.Select(thing => $"  {thing},\n"))}}}";
    }

    private string WriteEvents(IReadOnlyCollection<string> awaited)
    {
        var text = new StringBuilder("-- What the MPF config did on events, beyond what a Backbox game does by itself.\n");
        var isOfMode = awaited.ToLookup(name => ModeEvent().IsMatch(name));
        if (isOfMode[false].Any())
        {
            text.Append(
                "--\n-- Nothing raises these events yet. Call emit(\"NAME\") where your rules take over from the mode that did:\n"
            );
            text.AppendJoin("", Quoting.Wrap(string.Join(", ", isOfMode[false]), Width).Select(line => $"--   {line}\n"));
        }

        if (isOfMode[true].Any())
        {
            text.Append("\n-- Give a mode of yours the name that it had in MPF, and it raises the same events.\n");
            text.Append("on(\"mode_started\", function(name) emit(\"mode_\" .. name .. \"_started\") end)\n");
            text.Append("on(\"mode_stopped\", function(name) emit(\"mode_\" .. name .. \"_stopped\") end)\n");
        }

        text.Append(UsesArmed ? $"\n-- The diverters that are enabled, by name.\nlocal {Armed} = {{}}\n" : "");
        text.Append(_atStart.Count > 0 ? "\n" : "").AppendJoin("", _atStart.Distinct().Select(statement => statement + "\n"));
        foreach (
            var handler in _reactions
                .GroupBy(each => (Things: Listed(each.Things), each.DelayMs, each.IsFirst))
                .OrderBy(each => !each.Key.IsFirst)
        )
        {
            text.Append($"\non({handler.Key.Things}, function()\n");
            text.Append(handler.Key.DelayMs > 0 ? $"  wait(\"{handler.Key.DelayMs.Ms().Text()}\")\n" : "");
            text.AppendJoin("", handler.Select(each => $"  {each.Statement}\n").Distinct()).Append("end)\n");
        }

        return text.ToString();
    }

    [GeneratedRegex("^mode_.+_(started|stopped)$")]
    private static partial Regex ModeEvent();
}
