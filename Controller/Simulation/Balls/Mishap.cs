namespace Backbox.Controller.Simulation.Balls;

/// <summary>What can go wrong when a ball is kicked or plunged.</summary>
public enum Mishap
{
    None,

    /// <summary>The ball does not move.</summary>
    Dud,

    /// <summary>The ball leaves and comes back, onto the jam switch if there is one.</summary>
    FallBack,

    /// <summary>The ball behind it gets out as well.</summary>
    TwoBalls,
}
