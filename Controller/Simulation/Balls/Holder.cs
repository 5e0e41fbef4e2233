using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>A steel ball, which is in a holder, rolling towards one, or on the playfield.</summary>
internal sealed class SteelBall
{
    public Holder? Holder { get; set; }

    public bool IsRolling { get; set; }

    /// <summary>Wedged somewhere on the playfield where no switch sees it.</summary>
    public bool IsWedged { get; set; }

    /// <summary>The trough that it last left, and so on a machine with two playfields the one that it drains to.</summary>
    public Holder? Home { get; set; }

    public bool IsOnPlayfield => Holder is null && !IsRolling && !IsWedged;
}

/// <summary>The metalwork of a ball device: where its balls lie, and which switches they press.</summary>
internal abstract class Holder(BallDeviceConfig config)
{
    public BallDeviceConfig Config => config;

    /// <summary>Those that queue outside a full device included.</summary>
    public abstract int Count { get; }

    public abstract bool HasBallAtExit { get; }

    /// <summary>A ball bounces off a full scoop or lock, but has nowhere else to go from a drain or a shooter lane.</summary>
    public bool TurnsBallsAway => config.Role is BallRole.None or BallRole.Lock && Count >= config.Capacity;

    /// <summary>Puts a ball straight into its resting place, before the power is on.</summary>
    public abstract void Place(SteelBall ball);

    public abstract void RollIn(SteelBall ball);

    /// <summary>Takes the ball that is next to leave.</summary>
    public abstract SteelBall TakeOut();

    /// <summary>A ball comes back in by the exit.</summary>
    public abstract void FallBack(SteelBall ball);
}
