using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Storage;

/// <summary>
/// The operator's settings. Only what the operator has set is stored, so a new default reaches all the others, and a value
/// stays stored while no rule declares its setting.
/// </summary>
public sealed class Settings
{
    private const int MostSettings = 500;

    private readonly Document _document;
    private readonly Log _log;
    private readonly EventBus _events;
    private readonly SortedDictionary<string, object> _stored = new(StringComparer.Ordinal);
    private readonly OrderedDictionary<string, (Setting Setting, object Value)> _declared = [];
    private readonly HashSet<string> _builtIn = [];

    internal Settings(Document document, Log log, EventBus events)
    {
        (_document, _log, _events) = (document, log, events);
        document.Rows = () => _stored.Select(pair => new DataRow(pair.Key, pair.Value));
        foreach (var (name, value) in document.Loaded)
        {
            _stored[name] = value;
        }
    }

    /// <summary>In the order declared, the built-in ones first.</summary>
    public IReadOnlyList<Setting> All => [.. _declared.Values.Select(each => each.Setting)];

    /// <summary>The present value, or null if there is no such setting.</summary>
    public object? this[string name] => _declared.TryGetValue(name, out var declared) ? declared.Value : null;

    public string ExplainUnknown(string name) =>
        $"there is no setting \"{Spelling.Shorten(name)}\"{Spelling.Suggest(name, _declared.Keys)}";

    /// <summary>Adds a setting, or replaces the one of that name. Returns null, or what is wrong with it.</summary>
    public string? Declare(Setting setting)
    {
        var name = setting.Name;
        var fault =
            _builtIn.Contains(name) ? "is built in; choose another name"
            : name.Length is 0 or > Counters.LongestName ? $"needs a name of 1 to {Counters.LongestName} characters"
            : _declared.Count >= MostSettings && !_declared.ContainsKey(name)
                ? $"is one more than the {MostSettings} that a machine may have"
            : setting.Default is not (bool or long or double or string) ? "needs a default that is true, false, a number or text"
            : setting.Accept(setting.Default) is null ? $"has a default that is not {setting.Expected}"
            : null;
        if (fault is not null)
        {
            return $"setting \"{Spelling.Shorten(name)}\" {fault}";
        }

        var value = _stored.TryGetValue(name, out var stored) ? setting.Accept(stored) : setting.Default;
        if (value is null)
        {
            _log.WriteOnce(
                Severity.Warning,
                $"setting \"{name}\" was stored as {stored}, which is not {setting.Expected}; its default is used"
            );
        }

        _declared[name] = (setting, value ?? setting.Default);
        return null;
    }

    /// <summary>Takes away a setting that the rules no longer declare. Its stored value stays.</summary>
    public void Withdraw(string name)
    {
        if (!_builtIn.Contains(name))
        {
            _declared.Remove(name);
        }
    }

    /// <summary>Returns null, or why the value was refused. Null for a value goes back to the default.</summary>
    public string? Set(string name, object? value)
    {
        if (!_declared.TryGetValue(name, out var declared))
        {
            return ExplainUnknown(name);
        }

        if (declared.Setting.Accept(value ?? declared.Setting.Default) is not { } accepted)
        {
            return $"setting \"{name}\" takes {declared.Setting.Expected}, not \"{Spelling.Shorten($"{value}")}\"";
        }

        _declared[name] = (declared.Setting, accepted);
        _stored[name] = accepted;
        if (value is null)
        {
            _stored.Remove(name);
        }

        _document.NoteChange();
        _events.Post("setting_changed", name, accepted);
        return null;
    }

    internal void DeclareBuiltIn(Setting setting)
    {
        Declare(setting);
        _builtIn.Add(setting.Name);
    }
}
