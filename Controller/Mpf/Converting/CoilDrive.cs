using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>
/// How MPF drives one coil on an OPP card, which is not always what its config seems to say. Where a value cannot be read, the new
/// machine gets none either, since MPF's default could be far stronger than what the builder meant.
/// </summary>
internal sealed class CoilDrive
{
    public const int LongestPulse = 255;

    private const int UsualRestFactor = 2;
    private const int LongestRestFactor = 7;
    private const int UsualMaxPulse = 50;
    private const double WeakestPulse = 1 / 32.0;

    private readonly int _version;
    private readonly int _machinePulse;
    private readonly int? _maxPulse;
    private readonly int? _maxHold;
    private readonly double? _mostHold;
    private readonly int? _restFactor;
    private readonly HashSet<string> _unknown = [];
    private int _pulse;
    private int _longestAsked;
    private double? _pulsePower;
    private double _hold;
    private bool? _recycles;
    private bool _isAutofire;
    private bool _isFlipper;

    public CoilDrive(Block coil, Item item, Pin? pin, int version, int machinePulse)
    {
        (Device, Item, Pin, _version, _machinePulse) = (coil, item, pin, version, machinePulse);
        var pulse = coil.Milliseconds(KeyFor("default_pulse_ms", "pulse_ms"));
        _pulse = pulse is null || (pulse == 0 && version == 4) ? machinePulse : pulse.Value;
        _maxPulse = coil.Milliseconds("max_pulse_ms") is > 0 and var most ? most : null;
        _pulsePower = Least(coil.Share("default_pulse_power"), coil.Share("max_pulse_power"));
        _mostHold = coil.Share("max_hold_power") is > 0 and var strongest ? strongest : null;
        _hold = ReadHold(coil) ?? _mostHold ?? (coil.Flag("allow_enable") == true ? 1 : 0);
        _maxHold = coil.Read("max_hold_duration", MpfValues.Seconds, "a time") is > 0 and var longest ? longest : null;
        _recycles = coil.Flag(KeyFor("default_recycle", "recycle"));
        var factor = coil.Whole("recycle_factor") ?? coil.Child("platform_settings").Whole("recycle_factor");
        _restFactor = factor > 0 ? factor : null;
        coil.Take("allow_enable");
        Doubt(coil);
    }

    public Block Device { get; }

    public Item Item { get; }

    public Pin? Pin { get; }

    public bool CanHold => HoldPower > 0;

    public int MaxPulse => Math.Min(LongestPulse, _maxPulse ?? Math.Max(UsualMaxPulse, Math.Max(Pulse, _longestAsked)));

    private int Pulse => Math.Clamp(_pulse, 1, Math.Min(LongestPulse, _maxPulse ?? LongestPulse));

    /// <summary>
    /// MPF sends whole sixteenths, rounded down. A full hold is sent as "on", which runs at the power of the pulse.
    /// </summary>
    private double HoldPower =>
        Math.Floor(16 * (Math.Min(_hold, _mostHold ?? 1) is < 1 and var hold ? hold : _pulsePower ?? 1)) / 16;

    /// <summary>A rule's own settings for the coil. In Backbox a coil has one rule, so they become the coil's.</summary>
    /// <param name="powerFactor">A flipper's power setting, with which MPF from version 5 disregards the coil's own pulse.</param>
    public void Overwrite(Block overwrite, bool isFlipper, double? powerFactor = null)
    {
        (_isFlipper, _isAutofire) = (isFlipper, !isFlipper);
        var pulse = overwrite.Milliseconds("pulse_ms");
        _pulse = powerFactor is not { } factor
            ? pulse ?? _pulse
            : (int)(factor * (_version == 4 ? _pulse : pulse ?? _machinePulse));
        _pulsePower = (_version == 4 ? null : overwrite.Share("pulse_power")) ?? _pulsePower;
        _recycles = overwrite.Flag("recycle") ?? (_version == 4 ? null : _recycles);
        Doubt(overwrite);
    }

    /// <param name="mayRaise">False where MPF disregards the overwrite, so that only a gentler one is worth taking.</param>
    public void OverwriteHold(Block overwrite, bool mayRaise)
    {
        if ((_version == 4 ? Eighths(overwrite) : overwrite.Share("hold_power")) is > 0 and var hold)
        {
            _hold = mayRaise && !Device.Has("hold_power16") ? hold : Math.Min(_hold, hold);
        }

        Doubt(overwrite);
    }

    public void ForbidHold() => _hold = 0;

    /// <summary>A pulse of another length that the original asks for. Null if its own limit forbids it.</summary>
    public int? Allow(int? pulse)
    {
        var isAllowed = pulse > 0 && pulse <= Math.Min(LongestPulse, _maxPulse ?? LongestPulse);
        _longestAsked = Math.Max(_longestAsked, isAllowed ? pulse!.Value : 0);
        return isAllowed ? pulse : null;
    }

    public void Write(bool isOnPsoc)
    {
        if (_pulse != Pulse)
        {
            Device.Fault(
                PulseKey,
                $"its pulse of {_pulse}ms is outside what max_pulse_ms and the card allow; it is now {Pulse}ms"
            );
        }

        if (isOnPsoc && _pulsePower < 1)
        {
            Device.Review(
                "default_pulse_power",
                "chained cards cannot lower a pulse's power, so it pulses at full power, as it did under MPF"
            );
            _pulsePower = null;
        }

        Set("pulse", PulseKey, (key, place) => Item.SetTime(key, Pulse, place));
        Set("pulse_power", "default_pulse_power", (key, place) =>
            Item.SetShare(key, _pulsePower < 1 ? Math.Max(_pulsePower.Value, WeakestPulse) : null, place)
        );
        Set("max_pulse", "max_pulse_ms", (key, place) =>
            Item.SetTime(key, MaxPulse == Math.Max(UsualMaxPulse, Pulse) ? null : MaxPulse, place)
        );
        Set("hold_power", "default_hold_power", (key, place) => Item.SetShare(key, CanHold ? HoldPower : null, place));
        Set("max_hold", "max_hold_duration", (key, place) => Item.SetTime(key, CanHold ? _maxHold : null, place));
        Item.SetTime("rest", RestFactor() * Pulse);
        if (_hold > 0 && HoldPower != _hold)
        {
            Item.Comments.Add(
                CanHold
                    ? $"MPF made {HoldPower * 16}/16 of a hold power of {_hold}"
                    : $"MPF made no hold of a hold power of {_hold}"
            );
        }
    }

    private string PulseKey => Device.Has("pulse_ms") ? "pulse_ms" : "default_pulse_ms";

    private static double? Least(double? a, double? b) =>
        a is null ? b
        : b is null ? a
        : Math.Min(a.Value, b.Value);

    private static double? Eighths(Block block) => block.Whole("hold_power") is { } eighths ? Math.Min(eighths, 8) / 8.0 : null;

    private double? ReadHold(Block coil)
    {
        var sixteenths = coil.Whole("hold_power16") is > 0 and var count ? Math.Min(count, 16) / 16.0 : (double?)null;
        var hold = KeyFor("default_hold_power", "hold_power") == "hold_power" ? Eighths(coil) : coil.Share("default_hold_power");
        if (hold > _mostHold)
        {
            coil.Fault("default_hold_power", "default_hold_power is over max_hold_power; the lower one is used");
        }

        return sixteenths ?? (hold > 0 ? hold : null);
    }

    /// <summary>Version 5 renamed these keys. Either name is read, with the meaning that it has in its own version.</summary>
    private string KeyFor(string newKey, string oldKey)
    {
        var (right, wrong) = _version == 4 ? (oldKey, newKey) : (newKey, oldKey);
        if (!Device.Has(wrong) || Device.Has(right))
        {
            return right;
        }

        Device.Fault(wrong, $"{wrong} belongs to another config version than {_version}; it is read as it is meant there");
        return wrong;
    }

    private void Doubt(Block block)
    {
        (string Key, string[] Sources)[] sources =
        [
            ("pulse", ["default_pulse_ms", "pulse_ms"]),
            ("max_pulse", ["max_pulse_ms"]),
            ("pulse_power", ["default_pulse_power", "max_pulse_power", "pulse_power"]),
            ("hold_power", ["default_hold_power", "max_hold_power", "hold_power", "hold_power16"]),
            ("max_hold", ["max_hold_duration"]),
        ];
        _unknown.UnionWith(sources.Where(each => block.IsInDoubt(each.Sources)).Select(each => each.Key));
    }

    private void Set(string key, string source, Action<string, Place> set)
    {
        if (_unknown.Contains(key))
        {
            Item.Set(key, Item.Unknown, Device.PlaceOf(source));
        }
        else
        {
            set(key, Device.PlaceOf(source));
        }
    }

    /// <summary>
    /// In pulse lengths, or null for Backbox's default. A card rests for one length even when it is told not to.
    /// </summary>
    private int? RestFactor()
    {
        if (_restFactor > LongestRestFactor)
        {
            Device.Fault("platform_settings", $"a card takes a recycle_factor of {LongestRestFactor} at most, so that is used");
        }

        var factor = _recycles == false ? 1 : Math.Min(LongestRestFactor, _restFactor ?? UsualRestFactor);
        return _isAutofire ? (factor == UsualRestFactor ? null : factor)
            : !_isFlipper && (_recycles ?? _restFactor is not null) ? factor
            : null;
    }
}
