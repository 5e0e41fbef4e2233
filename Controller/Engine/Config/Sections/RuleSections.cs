using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>
/// A rule with more than <paramref name="MaxHits"/> within <paramref name="HitWindow"/> is lifted for
/// <paramref name="LiftTime"/>.
/// </summary>
public sealed record RuleConfig(RuleWiring Wiring, Label Label, int MaxHits, TimeSpan HitWindow, TimeSpan LiftTime);

/// <summary>Reads the sections whose devices run as rules on the boards.</summary>
internal sealed class RuleSections(ConfigReader reader, IEnumerable<SwitchConfig> switches, IEnumerable<CoilConfig> coils)
{
    private const int DefaultFlipperHits = 40;
    private const int DefaultAutofireHits = 20;

    private static readonly Key<Located<string>> Button = new("button", Values.Reference, "Name the switch that works it.")
    {
        IsRequired = true,
    };
    private static readonly Key<Located<string>> Switch = Button with { Name = "switch" };
    private static readonly Key<Located<string>> Coil = new("coil", Values.Reference, "Name the coil that it fires.")
    {
        IsRequired = true,
    };
    private static readonly Key<Located<string>> HoldCoil = new(
        "hold_coil",
        Values.Reference,
        "The hold winding of a dual-wound flipper."
    );
    private static readonly Key<TimeSpan> Delay = new(
        "delay",
        Values.Time(TimeSpan.Zero, 30.Ms()),
        "The wait between switch and pulse."
    );
    private static readonly Key<int> MaxHits = new(
        "max_hits",
        Values.Integer(1, 1000),
        "More hits than this within hit_window lift the rule."
    );
    private static readonly Key<TimeSpan> HitWindow = new(
        "hit_window",
        Values.Time(100.Ms(), 60.Seconds()),
        "The time in which hits are counted."
    );
    private static readonly Key<TimeSpan> LiftTime = new(
        "lift_time",
        Values.Time(100.Ms(), 600.Seconds()),
        "How long a lifted rule stays off."
    );

    public static readonly Section Flippers = new(
        "flippers",
        "flipper",
        [Button, Coil, HoldCoil, MaxHits, HitWindow, LiftTime, Label.TagsKey]
    );

    public static readonly Section Autofires = new(
        "autofires",
        "autofire",
        [Switch, Coil, Delay, MaxHits, HitWindow, LiftTime, Label.TagsKey]
    );

    public static readonly Section Kickbacks = Autofires with { Name = "kickbacks", Kind = "kickback" };

    private readonly Dictionary<string, SwitchWiring> _switches = switches.ToDictionary(
        each => each.Wiring.Name,
        each => each.Wiring
    );
    private readonly Dictionary<string, CoilWiring> _coils = coils.ToDictionary(each => each.Wiring.Name, each => each.Wiring);
    private readonly Dictionary<CoilWiring, RuleWiring> _owners = [];
    private readonly List<RuleConfig> _rules = [];

    public List<RuleConfig> Read()
    {
        reader.Entries(Flippers).ForEach(ReadFlipper);
        reader.Entries(Autofires).ForEach(entry => ReadAutofire(entry, Autofires.Kind!));
        reader.Entries(Kickbacks).ForEach(entry => ReadAutofire(entry, Kickbacks.Kind!));
        return _rules;
    }

    private void ReadFlipper(Entry entry)
    {
        var button = ConfigReader.Find(entry, Button, "switch", _switches);
        var (coil, holdCoil) = (
            ConfigReader.Find(entry, Coil, "coil", _coils),
            ConfigReader.Find(entry, HoldCoil, "coil", _coils)
        );
        if (button is null || coil is null)
        {
            return;
        }

        var (holder, key) = entry.Has(HoldCoil) ? (holdCoil, HoldCoil) : (coil, Coil);
        if (holder is { CanHold: false })
        {
            var usual = key == Coil ? "25%, or name the hold winding with hold_coil" : "100% for a hold winding";
            entry.Error(key, $"{holder.Subject} cannot hold the flipper up; give it a hold_power, such as {usual}");
        }
        else if (key == Coil && coil.HoldPower >= 1)
        {
            entry.Warning(
                key,
                $"{coil.Subject} is held at full power, which burns a single-wound coil; "
                    + "lower its hold_power unless an end-of-stroke switch cuts in a hold winding"
            );
        }

        Add(entry, new FlipperWiring(_rules.Count, entry.Name, entry.Place, button, coil, holdCoil), DefaultFlipperHits);
    }

    private void ReadAutofire(Entry entry, string kind)
    {
        var (trigger, coil) = (
            ConfigReader.Find(entry, Switch, "switch", _switches),
            ConfigReader.Find(entry, Coil, "coil", _coils)
        );
        var delay = entry.Get(Delay, TimeSpan.Zero);
        if (trigger is not null && coil is not null)
        {
            Add(
                entry,
                new AutofireWiring(kind, _rules.Count, entry.Name, entry.Place, trigger, coil) { Delay = delay },
                DefaultAutofireHits
            );
        }
    }

    private void Add(Entry entry, RuleWiring rule, int defaultHits)
    {
        foreach (var coil in rule.Coils.Where(coil => !_owners.TryAdd(coil, rule)))
        {
            var owner = _owners[coil];
            entry.Error(
                Coil,
                $"{coil.Subject} already belongs to {owner.Subject} ({owner.Place.SeenFrom(rule.Place)}), "
                    + "and a coil can follow only one rule; wire the two switches in parallel instead"
            );
        }

        _rules.Add(
            new RuleConfig(
                rule,
                Label.Read(entry),
                entry.Get(MaxHits, defaultHits),
                entry.Get(HitWindow, 2.Seconds()),
                entry.Get(LiftTime, 5.Seconds())
            )
        );
    }
}
