namespace Backbox.Controller.Hardware.Emulation;

public interface ISwitchPin
{
    bool IsClosed { get; set; }

    /// <summary>What a slow board and its driver add to the time that a closure must last to be heard of.</summary>
    TimeSpan Lag => TimeSpan.Zero;
}

/// <summary>A coil's transistor, as of the device's latest step.</summary>
public interface ICoilPin
{
    bool IsHigh { get; }

    /// <summary>High now, or in one of the short gaps of a hold or a reduced-power pulse.</summary>
    bool IsDriven { get; }

    /// <summary>The total time spent high.</summary>
    TimeSpan OnTime { get; }

    /// <summary>Every change from low to high, those within a hold included.</summary>
    long RisingEdges { get; }

    /// <summary>How often the board has begun to fire the coil, for whatever length.</summary>
    int Kicks { get; }

    /// <summary>The latest moment at which the pin was high, or <see cref="Time.LongAgo"/>.</summary>
    TimeSpan LastHigh { get; }
}

public interface ILightPin
{
    Colour Colour { get; }
}

public interface IServoPin
{
    /// <summary>Zero if there are no pulses.</summary>
    TimeSpan Width { get; }
}

public interface IOutputPin
{
    /// <summary>The share of the time for which the load is on.</summary>
    double Level { get; }
}

public interface IAnalogPin
{
    /// <summary>The voltage as a share of the board's reference.</summary>
    double Level { get; set; }
}

public interface ICounterPin
{
    void Pulse(int times);
}

/// <summary>Inputs count from 1, and 0 is off.</summary>
public interface ISelectorPin
{
    int Input { get; }

    /// <summary>A button on the front panel.</summary>
    void Press(int input);
}
