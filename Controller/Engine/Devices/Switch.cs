using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Devices;

/// <summary>A switch as the game sees it: the right way up, debounced, and with repeats marked.</summary>
public sealed class Switch : Device
{
    private readonly Clock _clock;
    private readonly Alarm _settled;
    private readonly Action<Switch> _announce;
    private TimeSpan _ignoreUntil = Time.LongAgo;
    private bool _isKnown;

    internal Switch(SwitchConfig config, Clock clock, Action<Switch> announce)
        : base("switch", config.Wiring.Index, config.Wiring.Name, config.Label)
    {
        (Config, _clock, _announce) = (config, clock, announce);
        _settled = clock.CreateAlarm(Settle);
    }

    /// <summary>Every change that a board reports, before any debounce: what a rule on the board acts on.</summary>
    internal event Action<Switch>? ContactChanged;

    /// <summary><see cref="IsActive"/> has changed. These handlers run before the rules hear of it.</summary>
    public event Action<Switch>? Changed;

    public SwitchConfig Config { get; }

    public bool IsActive { get; private set; }

    /// <summary><see cref="IsActive"/> before the debounce.</summary>
    public bool IsContactActive { get; private set; }

    /// <summary>
    /// The latest hit, and so its release, is hidden from the rules: it was a repeat, or the machine's own doing.
    /// </summary>
    internal bool IsIgnored { get; private set; }

    internal TimeSpan ChangedAt { get; private set; }

    /// <summary>It may stay active for any time without being stuck, as under a ball in a trough.</summary>
    internal bool MayRest { get; set; }

    /// <summary>Hides hits from the rules while a coil is shaking the switch.</summary>
    internal void IgnoreFor(TimeSpan time) => _ignoreUntil = Time.Max(_ignoreUntil, _clock.Now + time);

    internal void StopIgnoring() => _ignoreUntil = Time.LongAgo;

    /// <summary>The first reading is how the switch was found, which is no hit.</summary>
    internal void Read(bool closed)
    {
        var active = closed != Config.Wiring.NormallyClosed;
        if (!_isKnown)
        {
            (_isKnown, IsActive, IsContactActive, ChangedAt) = (true, active, active, _clock.Now);
        }

        if (active == IsContactActive)
        {
            return;
        }

        IsContactActive = active;
        ContactChanged?.Invoke(this);
        if (Config.Debounce == TimeSpan.Zero)
        {
            Settle();
        }
        else
        {
            _settled.SetAfter(active == IsActive ? Time.Never : Config.Debounce);
        }
    }

    private void Settle()
    {
        (IsActive, ChangedAt) = (IsContactActive, _clock.Now);
        if (IsActive)
        {
            IsIgnored = _clock.Now < _ignoreUntil;
            IgnoreFor(IsIgnored ? TimeSpan.Zero : Config.IgnoreRepeats);
        }

        Changed?.Invoke(this);
        if (!IsIgnored)
        {
            _announce(this);
        }
    }
}
