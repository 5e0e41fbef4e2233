namespace Backbox.Controller.Simulation;

public sealed record SimulationOptions
{
    /// <summary>Decides all that is left to chance here: bounce and failures.</summary>
    public int Seed { get; init; }

    /// <summary>Switches chatter as a ball lands on them or leaves them.</summary>
    public bool Bounce { get; init; }

    /// <summary>Now and then a coil fails to move a ball, or moves two, and a bank stays down.</summary>
    public bool Failures { get; init; }

    /// <summary>
    /// Where each ball lies at power-on: the name of a ball device, or <c>playfield</c>. By default the installed balls are at
    /// home. With an empty list, the switches of the ball devices are left to be worked by hand.
    /// </summary>
    public IReadOnlyList<string>? BallsAt { get; init; }
}
