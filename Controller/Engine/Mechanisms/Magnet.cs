using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>A playfield magnet. Every grab ends by itself.</summary>
public sealed class Magnet : Device
{
    /// <summary>A ball that has just been let go is still over the switch.</summary>
    private static readonly TimeSpan GetawayTime = 1.Seconds();

    /// <summary>How long a flung ball rolls away before the magnet pulls it back through its centre.</summary>
    private static readonly TimeSpan FlingDrop = 200.Ms();

    private readonly MagnetConfig _config;
    private readonly PlayParts _parts;
    private readonly Coil _coil;
    private readonly Alarm _releaseDue;
    private readonly Alarm _flingDue;
    private TimeSpan _releasedAt = Time.LongAgo;

    internal Magnet(int index, MagnetConfig config, PlayParts parts)
        : base("magnet", index, config.Name, config.Label)
    {
        (_config, _parts, _coil) = (config, parts, parts.Coil(config.Coil));
        _releaseDue = parts.Clock.CreateAlarm(LetGo);
        _flingDue = parts.Clock.CreateAlarm(() => Report(_coil.Pulse()));
        parts.OnHit(config.Switch, GrabPassingBall);
    }

    /// <summary>A hit on its switch grabs the ball. The end of a ball disables it.</summary>
    public bool IsEnabled { get; set; }

    public bool IsGrabbing => _coil.IsHeld;

    /// <summary>Returns null, or why its coil was refused.</summary>
    public string? Grab(TimeSpan? time = null)
    {
        var wasGrabbing = IsGrabbing;
        if (_coil.Hold() is { } refusal)
        {
            return refusal;
        }

        _flingDue.Cancel();
        _releaseDue.SetAfter(Time.Min(time ?? _config.GrabFor, Hold.LongestTimeout));
        if (!wasGrabbing)
        {
            _parts.Events.Post("magnet_grabbed", this);
        }

        return null;
    }

    public void Release()
    {
        _flingDue.Cancel();
        if (_releaseDue.IsSet)
        {
            _releaseDue.Cancel();
            LetGo();
        }
    }

    /// <summary>Lets a held ball roll, and then throws it up the playfield with one pulse.</summary>
    public void Fling()
    {
        if (IsGrabbing)
        {
            Release();
            _flingDue.SetAfter(FlingDrop);
        }
    }

    private void LetGo()
    {
        _coil.Release();
        _releasedAt = _parts.Now;
        _parts.Events.Post("magnet_released", this);
    }

    private void GrabPassingBall()
    {
        if (IsEnabled && !IsGrabbing && _parts.Now - _releasedAt >= GetawayTime)
        {
            Report(Grab());
        }
    }

    private void Report(string? refusal)
    {
        if (refusal is not null)
        {
            _parts.Log.WriteOnce(Severity.Warning, $"{this}: {refusal}");
        }
    }
}
