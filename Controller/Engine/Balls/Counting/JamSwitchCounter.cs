using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls.Counting;

/// <summary>
/// A switch for each ball, and one above the exit, where a ball that fell back lies on top of the next. No ball gets there
/// from outside, so the jam switch can only account for one that is missing below: stuck, it never makes a drain.
/// </summary>
internal sealed class JamSwitchCounter(BallDeviceConfig config, PlayParts parts)
    : BallCounter(config.Switches.Append(config.JamSwitch!).Select(parts.Switch), config.Settle, parts)
{
    private bool _hasBallOnTop;
    private bool _mayHaveKickedBallOnTop;

    public override bool IsJammed => _hasBallOnTop && IsJamActive;

    private int Below => CountActive(Switches.Count - 1);

    private bool IsJamActive => IsActive(Switches.Count - 1);

    /// <summary>
    /// A ball that falls back can push the row off its switches, so until it is cleared no ball is taken to have left.
    /// </summary>
    public override int Count(int booked) =>
        !IsJamActive
            ? Below
            : Math.Max(Below + (_hasBallOnTop ? 1 : 0), _mayHaveKickedBallOnTop ? booked : Math.Min(booked, Below + 1));

    public override void NoteKick()
    {
        base.NoteKick();
        (_mayHaveKickedBallOnTop, _hasBallOnTop) = (_hasBallOnTop, false);
    }

    /// <summary>Known from here on, the ball on top cannot be mistaken for one that has drained meanwhile.</summary>
    public override void NoteFallBack() => _hasBallOnTop = IsJamActive && _mayHaveKickedBallOnTop;

    public override void NoteAgreement(int booked)
    {
        base.NoteAgreement(booked);
        _hasBallOnTop = IsJamActive && Below < booked;
    }

    protected override void NoteHit(int index, TimeSpan stillFor) => _mayHaveKickedBallOnTop |= index == Switches.Count - 1;
}
