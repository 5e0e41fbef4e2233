using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Game;

/// <summary>A plumb bob goes on swinging after a shove, and touches its ring several times.</summary>
internal sealed class TiltBob
{
    private static readonly TimeSpan OneShove = 1.Seconds();

    /// <summary>A bob that never comes to rest must not keep the next ball waiting for ever.</summary>
    private static readonly TimeSpan LongestSwing = 30.Seconds();

    private readonly Alarm _still;
    private TimeSpan _shovedAt = Time.LongAgo;
    private TimeSpan _swingBegan;

    public TiltBob(GameConfig config, PlayParts parts, Action shoved, Action cameToRest)
    {
        _still = parts.Clock.CreateAlarm(cameToRest);
        foreach (var bob in config.TiltSwitches)
        {
            parts.OnHit(bob, Touch);
        }

        void Touch()
        {
            _swingBegan = IsSwinging ? _swingBegan : parts.Now;
            _still.SetAt(Time.Min(parts.Now + config.TiltSettle, _swingBegan + LongestSwing));
            if (parts.Now - _shovedAt >= OneShove)
            {
                _shovedAt = parts.Now;
                shoved();
            }
        }
    }

    public bool IsSwinging => _still.IsSet;
}
