using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>A flap that is held open, or, with a second coil or one that cannot be held, moved by a pulse.</summary>
public sealed class Diverter : Device
{
    private readonly PlayParts _parts;
    private readonly Coil _coil;
    private readonly QueuedPulse? _close;
    private readonly Alarm _closeDue;
    private bool _isOpen;
    private bool _isLatched;

    internal Diverter(int index, DiverterConfig config, PlayParts parts)
        : base("diverter", index, config.Name, config.Label)
    {
        (Config, _parts, _coil) = (config, parts, parts.Coil(config.Coil));
        _close = config.CloseCoil is not { } coil
            ? null
            : new QueuedPulse(parts.Coil(coil)) { IsStillWanted = () => !_isOpen, Fired = () => _isLatched = false };
        _closeDue = parts.Clock.CreateAlarm(Close);
    }

    /// <summary>A held diverter also closes when its coil reaches <c>max_hold</c>.</summary>
    public bool IsOpen => _isOpen && (!IsHeldOpen || _coil.IsHeld);

    internal DiverterConfig Config { get; }

    private bool IsHeldOpen => _close is null && _coil.Wiring.CanHold;

    /// <summary>Opens it at once, since a ball is on its way. Returns null, or why its coil was refused.</summary>
    public string? Open(TimeSpan? time = null)
    {
        var refusal =
            IsHeldOpen ? _coil.Hold()
            : _isLatched ? null
            : _coil.Pulse();
        if (refusal is null)
        {
            (_isOpen, _isLatched) = (true, _close is not null);
            _closeDue.SetAfter(time ?? Config.OpenFor);
        }

        return refusal;
    }

    public void Close()
    {
        _closeDue.Cancel();
        if (_isOpen)
        {
            _isOpen = false;
            _coil.Release();
            Unlatch();
        }
    }

    /// <summary>Also after a fault, which drops a pulse that was waiting.</summary>
    internal void Unlatch()
    {
        if (_isLatched && !_isOpen)
        {
            _parts.Pulses.Add(_close!);
        }
    }

    internal void Shake()
    {
        if (!IsOpen)
        {
            Open(PulseSpacer.ShakeTime);
        }
    }
}
