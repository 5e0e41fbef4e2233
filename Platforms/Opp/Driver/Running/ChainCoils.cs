using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>A chain's solenoids: advances those that have work, and lets the others restate their settings in turn.</summary>
internal sealed class ChainCoils
{
    /// <summary>On USB, and on a serial line after an error, every coil is restated this often.</summary>
    private static readonly TimeSpan BriskCycle = 80.Ms();

    /// <summary>On a sound serial line, one coil at this spacing takes about 1 % of the wire.</summary>
    private static readonly TimeSpan LeisurelySpacing = 150.Ms();

    private readonly Line _line;
    private readonly Delivery _delivery;
    private readonly Dictionary<int, Solenoid> _byCoil = [];
    private readonly Dictionary<int, Solenoid[]> _byRule = [];
    private readonly List<(Solenoid Solenoid, Func<bool> IsSwitchClosed)> _all = [];
    private readonly List<Solenoid> _working;
    private TimeSpan _restatedAt;
    private TimeSpan _errorAnswered = Time.LongAgo;
    private int _restatesOwed;
    private int _turn;

    public ChainCoils(
        Line line,
        Delivery delivery,
        ChainWiring wiring,
        ChainCheck check,
        IReadOnlyList<CardInfo> cards,
        CardInputs[] inputs
    )
    {
        (_line, _delivery) = (line, delivery);
        foreach (var (coil, card, number) in wiring.Coils.Where(each => check.IsUsable(each.Device)))
        {
            var rule = wiring.RuleOf(coil) is { } found && check.IsUsable(found) ? found : null;
            var trigger = rule is null ? null : wiring.Find(rule.Switch)?.Number;
            var recipe = new CoilRecipe(coil, rule, cards[card].Firmware);
            _byCoil[coil.Index] = new Solenoid(
                card,
                number,
                recipe,
                trigger is null ? null : CardInfo.Mirror(trigger.Value),
                line.Writer,
                delivery
            );
            _all.Add((_byCoil[coil.Index], () => trigger is not null && inputs[card].IsClosed(trigger.Value)));
        }

        foreach (var rule in wiring.Rules.Where(check.IsUsable))
        {
            _byRule[rule.Index] = [.. rule.Coils.Select(coil => _byCoil[coil.Index])];
        }

        _working = [.. _byCoil.Values];
    }

    /// <summary>Every coil has its resting config and no work left.</summary>
    public bool IsAtRest => _working.Count == 0;

    public bool AreAllOff => _working.TrueForAll(solenoid => solenoid.IsOff);

    public TimeSpan KicksEndBy => _all.Select(each => each.Solenoid.KickEndsBy).DefaultIfEmpty().Max();

    /// <summary>A coil with no rule, on a solenoid that has been idle since the all-off.</summary>
    public void Add(Placed<CoilWiring> coil, Firmware firmware)
    {
        var solenoid = new Solenoid(
            coil.Card,
            coil.Number,
            new CoilRecipe(coil.Device, null, firmware),
            null,
            _line.Writer,
            _delivery
        );
        _byCoil[coil.Device.Index] = Wake(solenoid);
        _all.Add((solenoid, () => false));
    }

    public string? Pulse(int coil, TimeSpan length, TimeSpan now) =>
        !_byCoil.TryGetValue(coil, out var solenoid) ? "its card cannot drive it as machine.yaml asks"
        : Wake(solenoid).TryPulse(length, now) ? null
        : "its last pulse has not gone out yet";

    public void SetHeld(int coil, bool held)
    {
        if (_byCoil.TryGetValue(coil, out var solenoid))
        {
            Wake(solenoid).IsHoldWanted = held;
        }
    }

    public void SetArmed(int rule, bool armed)
    {
        foreach (var solenoid in _byRule.GetValueOrDefault(rule) ?? [])
        {
            Wake(solenoid).IsArmWanted = armed;
        }
    }

    public void DropPulses() => _working.ForEach(solenoid => solenoid.DropPulse());

    /// <summary>Returns when it must be called again, if no reply comes first.</summary>
    public TimeSpan Transmit(TimeSpan now)
    {
        var (next, kept) = (Time.Never, 0);
        for (var i = 0; i < _working.Count; i++)
        {
            var solenoid = _working[i];
            solenoid.Advance(now);
            _line.EndGroup(now);
            next = Time.Min(next, solenoid.NextDue);
            _working[kept] = solenoid;
            kept += solenoid.IsAtRest ? 0 : 1;
        }

        _working.RemoveRange(kept, _working.Count - kept);
        return next;
    }

    /// <summary>Called just before a round of polls.</summary>
    public void RestateOne(TimeSpan now)
    {
        if (_delivery.LastErrorAt > _errorAnswered)
        {
            (_errorAnswered, _restatesOwed) = (_delivery.LastErrorAt, 2 * _all.Count);
        }

        if (
            _all.Count == 0
            || now - _restatedAt < (_line.IsUsb || _restatesOwed > 0 ? BriskCycle / _all.Count : LeisurelySpacing)
        )
        {
            return;
        }

        (_restatedAt, _turn, _restatesOwed) = (now, (_turn + 1) % _all.Count, Math.Max(0, _restatesOwed - 1));
        var (solenoid, isSwitchClosed) = _all[_turn];
        solenoid.Restate(now, isSwitchClosed());
        _line.EndGroup(now);
        if (!solenoid.IsAtRest)
        {
            Wake(solenoid);
        }
    }

    private Solenoid Wake(Solenoid solenoid)
    {
        if (!_working.Contains(solenoid))
        {
            _working.Add(solenoid);
        }

        return solenoid;
    }
}
