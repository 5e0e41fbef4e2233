namespace Backbox.Controller.Engine.Balls;

/// <summary>What a ball is to the game.</summary>
internal enum Duty
{
    /// <summary>No part of the turn: at home, or on its way there.</summary>
    Spare,

    /// <summary>On its way from the trough to the player.</summary>
    Serving,

    /// <summary>Out of the last device, but it has touched nothing yet.</summary>
    Launched,
    InPlay,
    Locked,

    /// <summary>Written off, mislaid, or never seen since power-on.</summary>
    Missing,
}

/// <summary>A line of the ledger. A ball is in a device, on a trip out of one, or else loose on the playfield.</summary>
internal sealed class Ball
{
    public Duty Duty { get; set; }

    public BallDevice? Device { get; private set; }

    public Trip? Trip { get; private set; }

    /// <summary>For a loose ball, the trip that left it so.</summary>
    public Trip? LastTrip { get; private set; }

    /// <summary>A plunger need not wait for the player.</summary>
    public bool IsAutoLaunched { get; set; }

    /// <summary>Its turn ended before it was plunged from a lane with no switch, so the next turn can have it.</summary>
    public bool IsLeftInLane { get; set; }

    /// <summary>Where the rules have sent it from its device.</summary>
    public Route? Order { get; set; }

    public bool IsInTurn => Duty is Duty.Serving or Duty.Launched or Duty.InPlay;

    public bool IsLoose => Device is null && Trip is null && Duty != Duty.Missing;

    /// <summary>It went out of sight at home, so it most likely lies under the apron. Nothing waits or searches for it.</summary>
    public bool IsMislaid => Duty == Duty.Missing && LastTrip is { MayEndAtHome: true };

    /// <summary>Served by a trough with no plunger after it, so it may be lying in a shooter lane that has no switch.</summary>
    public bool MayBeInUnseenLane =>
        (Duty is Duty.Serving or Duty.Launched || (IsLeftInLane && Duty == Duty.Spare))
        && (Trip ?? LastTrip) is { To: null, From.Config: { IsHome: true, WaitsForPlayer: false } };

    public void Enter(BallDevice device) => (Device, Trip, LastTrip, IsLeftInLane) = (device, null, null, false);

    public void Leave(Trip trip) => (Device, Trip) = (null, trip);

    public void ComeLoose() => (Device, Trip, LastTrip, Order) = (null, null, Trip, null);
}

/// <param name="To">Null for the playfield.</param>
internal sealed record Route(BallDevice? To);

internal enum TripCause
{
    Kick,
    Hand,

    /// <summary>It left unasked: along with another, or for no known reason.</summary>
    Escape,
}

/// <summary>A ball's way out of a device, for as long as it might yet fall back.</summary>
internal sealed class Trip(BallDevice from, BallDevice? to, TripCause cause, TimeSpan deadline)
{
    public BallDevice From => from;

    /// <summary>Null for the playfield.</summary>
    public BallDevice? To => to;

    public TripCause Cause => cause;

    public TimeSpan Deadline => deadline;

    /// <summary>If the ball turns up nowhere, a switch that missed it is likelier than its being on the playfield.</summary>
    public bool MayEndAtHome { get; init; }

    /// <summary>Some switch beyond the device has felt it.</summary>
    public bool WasSeen { get; set; }

    public bool TouchedTarget { get; set; }

    public bool TouchedPlayfield { get; set; }

    /// <summary>The device cannot tell whether the ball left, and the switch that it would pass has not felt it.</summary>
    public bool IsUnproven =>
        cause == TripCause.Kick
        && !WasSeen
        && !from.Counter.SeesFailedEject
        && (to is not null || from.Config.ConfirmSwitch is not null);
}
