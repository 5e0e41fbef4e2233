using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>
/// Finds the switches and coils that ball devices, mechanisms and the game name, and gives each only one owner.
/// </summary>
internal sealed class PartFinder
{
    private readonly Dictionary<string, SwitchWiring> _switches;
    private readonly Dictionary<string, CoilWiring> _coils;
    private readonly Dictionary<DeviceWiring, (string Subject, Place Place)> _owners = [];

    public PartFinder(IEnumerable<SwitchConfig> switches, IEnumerable<CoilConfig> coils, IEnumerable<RuleConfig> rules)
    {
        _switches = switches.ToDictionary(each => each.Wiring.Name, each => each.Wiring);
        _coils = coils.ToDictionary(each => each.Wiring.Name, each => each.Wiring);
        foreach (var rule in rules.Select(each => each.Wiring))
        {
            foreach (var part in rule.Coils.Append<DeviceWiring>(rule.Switch))
            {
                _owners.TryAdd(part, (rule.Subject, rule.Place));
            }
        }
    }

    public static Key<Located<string>> Name(string key, string help) => new(key, Values.Reference, help);

    public static Key<IReadOnlyList<Located<string>>> Names(string key, string help) =>
        new(key, Values.List(Values.Reference), help);

    /// <summary>A switch that is only listened to, so that others may use it as well.</summary>
    public SwitchWiring? SharedSwitch(Entry entry, Key<Located<string>> key) =>
        ConfigReader.Find(entry, key, "switch", _switches);

    public SwitchWiring? Switch(Entry entry, Key<Located<string>> key) => Claim(entry, entry.Get(key), "switch", _switches);

    public CoilWiring? Coil(Entry entry, Key<Located<string>> key) => Claim(entry, entry.Get(key), "coil", _coils);

    public List<SwitchWiring> Switches(Entry entry, Key<IReadOnlyList<Located<string>>> key) =>
        [.. entry.Get(key, []).Select(name => Claim(entry, name, "switch", _switches)).OfType<SwitchWiring>()];

    public List<CoilWiring> Coils(Entry entry, Key<IReadOnlyList<Located<string>>> key) =>
        [.. entry.Get(key, []).Select(name => Claim(entry, name, "coil", _coils)).OfType<CoilWiring>()];

    private T? Claim<T>(Entry entry, Located<string>? name, string kind, Dictionary<string, T> parts)
        where T : DeviceWiring
    {
        if (name is null || ConfigReader.Find(entry, name, kind, parts) is not { } part)
        {
            return null;
        }

        if (!_owners.TryAdd(part, (entry.Subject, name.Place)))
        {
            var (owner, place) = _owners[part];
            entry.Error(
                name.Place,
                owner == entry.Subject
                    ? $"{part.Subject} is named twice; remove one"
                    : $"{part.Subject} already belongs to {owner} ({place.SeenFrom(name.Place)}); give each a {kind} of its own"
            );
        }

        return part;
    }
}
