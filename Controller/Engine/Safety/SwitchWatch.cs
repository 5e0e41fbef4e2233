using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Safety;

/// <summary>Names a switch that is stuck or chattering, once for each spell of it.</summary>
internal sealed class SwitchWatch
{
    /// <summary>More than a spinner manages, however hard it is hit.</summary>
    private const int MostHits = 300;

    private static readonly TimeSpan HitWindow = 10.Seconds();
    private static readonly TimeSpan DefaultStuckAfter = 30.Seconds();

    private readonly Switch _switch;
    private readonly Clock _clock;
    private readonly Log _log;
    private readonly EventBus _events;
    private readonly Alarm _stuck;
    private readonly bool _isMomentary;
    private TimeSpan _windowBegan;
    private int _hits;
    private bool _wasChattering;

    /// <param name="isMomentary">A ball only ever passes over it, so staying active is a fault.</param>
    public SwitchWatch(Switch watched, bool isMomentary, Clock clock, Log log, EventBus events)
    {
        (_switch, _isMomentary, _clock, _log, _events) = (watched, isMomentary, clock, log, events);
        _stuck = clock.CreateAlarm(ReportStuck);
        watched.ContactChanged += _ => Follow();
    }

    private TimeSpan StuckAfter =>
        _switch.Config.StuckAfter ?? (_isMomentary && !_switch.MayRest ? DefaultStuckAfter : Time.Never);

    /// <summary>Also for a switch that is found active when its board connects.</summary>
    public void TimeIfActive() => _stuck.SetAfter(_switch.IsContactActive ? StuckAfter : Time.Never);

    private void Follow()
    {
        TimeIfActive();
        if (!_switch.IsContactActive)
        {
            return;
        }

        if (_clock.Now - _windowBegan >= HitWindow)
        {
            _wasChattering = _hits > MostHits && _clock.Now - _windowBegan < HitWindow * 2;
            (_windowBegan, _hits) = (_clock.Now, 0);
        }

        if (++_hits == MostHits + 1 && !_wasChattering)
        {
            _log.Warning(
                $"{_switch} is chattering: more than {MostHits} hits in {HitWindow.Text()}. Check its gap and its wiring."
            );
            _events.Post("switch_chattering", _switch);
        }
    }

    private void ReportStuck()
    {
        _log.Warning($"{_switch} has been active for {StuckAfter.Text()}. Is it stuck, or is a ball resting on it?");
        _events.Post("switch_stuck", _switch);
    }
}
