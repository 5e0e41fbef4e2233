using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>
/// A trough that throws its ball upwards past a jam switch. One that falls back lands on the next, and stays on that switch.
/// </summary>
internal sealed class JamRow(BallDeviceConfig config, Physics physics) : SwitchRow(config, physics)
{
    private SteelBall? _onTop;

    public override int Count => base.Count + (_onTop is null ? 0 : 1);

    public override bool HasBallAtExit => _onTop is not null || base.HasBallAtExit;

    public override SteelBall TakeOut()
    {
        var ball = _onTop ?? base.TakeOut();
        _onTop = null;
        Physics.Press(Config.JamSwitch!, true);
        Physics.After(25.Ms(), () => Physics.Press(Config.JamSwitch!, _onTop is not null));
        return ball;
    }

    public override void FallBack(SteelBall ball)
    {
        if (_onTop is null && base.HasBallAtExit)
        {
            _onTop = ball;
            Physics.Press(Config.JamSwitch!, true);
        }
        else
        {
            base.FallBack(ball);
        }
    }
}
