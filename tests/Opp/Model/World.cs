using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Opp.Emulator;

namespace Backbox.Tests.Opp.Model;

internal sealed class ViolationException(string message) : Exception(message);

/// <summary>Cards that outlive one host after another, with an oracle on every coil's pin.</summary>
internal sealed class World : IDisposable
{
    /// <summary>The stated exception: a damaged write may overdrive a coil until the next renewal or repeat.</summary>
    private static readonly TimeSpan DamageExcuse = 300.Ms();

    /// <summary>A closure this recent reaches the card's solenoid logic after a mapping that was sent later.</summary>
    private static readonly TimeSpan CardDebounce = 2.Ms();

    /// <summary>On a noisy line it takes several rounds for the host to be sure that a switch has moved.</summary>
    private static readonly TimeSpan LateReport = 200.Ms();

    private static readonly TimeSpan LookSpacing = 2.Ms();

    private readonly Generation _generation;
    private readonly VirtualConnector _connector;
    private readonly CoilOracle[] _oracles;
    private readonly Permission[] _holds;
    private readonly Permission[] _rules;
    private readonly bool[] _mayBeHeld;
    private readonly TimeSpan[] _movedAt;
    private TimeSpan _hostBegan;
    private TimeSpan _hostDue;
    private TimeSpan _nextLook;
    private TimeSpan _excusedUntil = Time.LongAgo;
    private TimeSpan _damagedAt = Time.LongAgo;
    private bool _wasReady;

    public World(Generation generation, Random random)
    {
        var config = generation.Config;
        (_generation, Hardware) = (generation, new EmulatedHardware(config));
        _connector = new VirtualConnector(Hardware.Ports);
        Line = new BadLine(Cable, random, generation.Firmware.Family == Platforms.Opp.Protocol.Family.Stm32);
        _oracles = [.. config.Coils.Select(coil => new CoilOracle(coil.Wiring, Hardware.Pin<ICoilPin>(coil.Wiring.Index)))];
        _holds = [.. config.Coils.Select(coil => new Permission(generation.IsLeased(coil.Wiring)))];
        _rules = [.. config.Rules.Select(_ => new Permission(isLeased: false))];
        (_mayBeHeld, _movedAt) = (new bool[_oracles.Length], new TimeSpan[config.Switches.Count]);
    }

    public EmulatedHardware Hardware { get; }

    public VirtualCable Cable => _connector.Cables[0];

    public EmulatedChain Chain => (EmulatedChain)Cable.Port.Device;

    public BadLine Line { get; }

    /// <summary>Null while no host is alive.</summary>
    public Machine? Host { get; private set; }

    public LightLayer? Layer { get; private set; }

    public TimeSpan Now { get; private set; }

    public TimeSpan DiedAt { get; private set; } = Time.LongAgo;

    /// <summary>Noise has spelt a command that hangs the card or stops its logic. No host can help that.</summary>
    public bool IsCardWrecked => Line.WritesDamaged > 0 && Chain.Cards.Any(card => card.IsHung || card.IsInBootloader);

    private bool IsInContact => Host is { IsReady: true } && Cable.IsPlugged && !Line.IsCut;

    public void StartHost(bool asGuardian)
    {
        Line.Mend();
        (Host, _hostBegan, _hostDue) = (new Machine(_generation.Config, _connector), Now, Now);
        Layer = Host.Lights.CreateLayer(0);
        Host.SwitchChanged += CheckIsReal;
        if (asGuardian)
        {
            Host.Stop();
        }
    }

    public void Pulse(Coil coil, TimeSpan length)
    {
        if (coil.Pulse(length) is null && length <= coil.Wiring.MaxPulse)
        {
            _oracles[coil.Index].AllowPulse(length, Now);
        }
    }

    public void Hold(Coil coil)
    {
        if (!coil.IsHeld && coil.Hold() is null)
        {
            _holds[coil.Index].Want(IsInContact ? Now + coil.Wiring.MaxHold!.Value : Time.Never);
            _oracles[coil.Index].AllowPulse(coil.Wiring.Pulse, Now);
        }
    }

    public void Release(Coil coil)
    {
        coil.Release();
        _holds[coil.Index].Withdraw();
    }

    public void Enable(BoardRule rule, bool isEnabled)
    {
        rule.IsEnabled = isEnabled;
        var wiring = _generation.Config.Rules.First(each => each.Wiring.Coil == rule.Coil.Wiring).Wiring;
        _rules[wiring.Index].Want(isEnabled ? Time.Never : Time.LongAgo);
        foreach (var coil in wiring.Coils.Where(_ => isEnabled))
        {
            _holds[coil.Index].Withdraw();
            if (Hardware.IsActive(wiring.Switch.Index) && Now - _movedAt[wiring.Switch.Index] < CardDebounce)
            {
                _oracles[coil.Index].AllowPulse(coil.Pulse, Now);
            }
        }
    }

    public void Move(int index, bool closed)
    {
        if (Hardware.IsActive(index) == closed)
        {
            return;
        }

        Hardware.SetActive(index, closed);
        _movedAt[index] = Now;
        foreach (
            var rule in _generation.Config.Rules.Select(each => each.Wiring).Where(rule => closed && rule.Switch.Index == index)
        )
        {
            if (_rules[rule.Index].MayBeInForce(Now, IsInContact) || _rules[rule.Index].IsWanted(Now))
            {
                rule.Coils.ToList().ForEach(coil => _oracles[coil.Index].AllowPulse(coil.Pulse, Now));
            }
        }
    }

    public void Run(TimeSpan time, Func<bool>? isDone = null)
    {
        Look();
        _hostDue = Now;
        for (var end = Now + time; Now < end && isDone?.Invoke() != true;)
        {
            var devicesDue = _connector.Step(Now);
            if (Host is not null && (Now >= _hostDue || _connector.HasInput))
            {
                StepHost(Host);
                devicesDue = _connector.Step(Now);
            }

            if (Now >= _nextLook)
            {
                Look();
            }

            var next = Time.Min(
                Time.Min(devicesDue, _nextLook),
                Host is null ? Time.Never
                    : _connector.HasInput ? Now
                    : _hostDue
            );
            Now = Time.Min(end, Time.Max(next, Now + 1.Us()));
        }

        _connector.Step(Now);
    }

    public void Dispose() => Host?.Dispose();

    private void StepHost(Machine host)
    {
        var damaged = Line.WritesDamaged;
        _hostDue = _hostBegan + host.Step(Now - _hostBegan);
        if (Line.WritesDamaged > damaged)
        {
            (_damagedAt, _excusedUntil) = (Now, Time.Max(_excusedUntil, Now + DamageExcuse));
        }

        if (host.IsReady && !_wasReady)
        {
            // A hold that was wanted through a fault begins again, with its pulse.
            foreach (var coil in host.Coils.Where(coil => coil.IsHeld))
            {
                _holds[coil.Index].Want(Now + coil.Wiring.MaxHold!.Value);
                _oracles[coil.Index].AllowPulse(coil.Wiring.Pulse, Now);
            }

            _holds.Concat(_rules).ToList().ForEach(permission => permission.MayBeInForce(Now, isInContact: true));
        }

        _wasReady = host.IsReady;
        if (Line.IsCut || host.IsStopped)
        {
            Bury(host);
        }
    }

    private void Bury(Machine host)
    {
        host.Dispose();
        (Host, _wasReady, DiedAt) = (null, false, Now);
        Look();
        var isAllOff = host.Boards[0].IsConfirmedOff && !Line.IsCut;
        foreach (var permission in _holds.Concat(_rules))
        {
            (isAllOff ? permission.End : (Action)permission.Withdraw)();
        }

        _excusedUntil = isAllOff && Now - _damagedAt > DamageExcuse ? Time.Min(_excusedUntil, Now) : _excusedUntil;
    }

    private void Look()
    {
        _nextLook = Now + LookSpacing;
        var isInContact = IsInContact;

        // The rest of the exception: damage that no host is there to repair lasts until one is.
        var isRepairable = Host is not null && Cable.IsPlugged;
        _excusedUntil =
            Now < _excusedUntil && !isRepairable ? Time.Never
            : _excusedUntil == Time.Never && isInContact ? Time.Max(Now, _damagedAt + DamageExcuse)
            : _excusedUntil;
        for (var coil = 0; coil < _oracles.Length; coil++)
        {
            _mayBeHeld[coil] = _holds[coil].MayBeInForce(Now, isInContact);
        }

        for (var index = 0; index < _rules.Length; index++)
        {
            var rule = _generation.Config.Rules[index].Wiring;
            if (_rules[index].MayBeInForce(Now, isInContact) && rule is FlipperWiring flipper)
            {
                var (holder, since) = (flipper.HoldCoil ?? flipper.Coil, Now - _movedAt[rule.Switch.Index]);
                var isDown = Hardware.IsActive(rule.Switch.Index) && (!isInContact || since < holder.MaxHold + LateReport);
                _mayBeHeld[holder.Index] |= isDown || since <= LookSpacing;
            }
        }

        var isExcused = Now <= _excusedUntil || IsCardWrecked;
        foreach (var oracle in _oracles)
        {
            if (oracle.Look(Now, _mayBeHeld[oracle.Coil.Index], isExcused) is { } objection)
            {
                throw new ViolationException(objection);
            }
        }
    }

    /// <summary>An event may come late, but only for a switch that has really moved since the host last knew of it.</summary>
    private void CheckIsReal(Switch changed)
    {
        if (Hardware.IsActive(changed.Index) != changed.IsActive && Now - _movedAt[changed.Index] > LateReport)
        {
            throw new ViolationException($"{changed} was reported {(changed.IsActive ? "closed" : "open")}, and is not");
        }
    }
}
