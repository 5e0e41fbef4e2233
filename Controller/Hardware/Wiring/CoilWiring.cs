namespace Backbox.Controller.Hardware.Wiring;

/// <summary>A coil and its limits. Powers run from 0 to 1; a driver may round them down, never up.</summary>
public sealed record CoilWiring(int Index, string Name, Address At) : DeviceWiring("coil", Index, Name, At)
{
    public required TimeSpan Pulse { get; init; }

    public required TimeSpan MaxPulse { get; init; }

    public double PulsePower { get; init; } = 1;

    /// <summary>Zero for a coil that cannot be held.</summary>
    public double HoldPower { get; init; }

    /// <summary>Null for the default, which depends on whether the coil belongs to a flipper.</summary>
    public TimeSpan? MaxHold { get; init; }

    /// <summary>The least time off after a pulse; null if the user gave none.</summary>
    public TimeSpan? Rest { get; init; }

    /// <summary>The share of any ten seconds for which pulses may drive the coil.</summary>
    public double MaxDuty { get; init; } = 0.25;

    /// <summary>Whether a hold should end by itself when the host falls silent.</summary>
    public bool Lease { get; init; } = true;

    public bool CanHold => HoldPower > 0;
}
