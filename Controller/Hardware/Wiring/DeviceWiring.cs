using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Hardware.Wiring;

/// <summary>A port of a platform. In <c>io-2-4</c>, the platform is <c>io</c> and the port is <c>2-4</c>.</summary>
public sealed record Address(string Platform, string Port, Place Place)
{
    public override string ToString() => $"{Platform}-{Port}";
}

/// <summary>One device as its platform sees it. The engine and the drivers name it by its index among its kind.</summary>
public abstract record DeviceWiring(string Kind, int Index, string Name, Address At)
{
    /// <summary>How messages name this device: <c>coil "left_sling"</c>.</summary>
    public string Subject => $"{Kind} \"{Name}\"";
}

public sealed record SwitchWiring(int Index, string Name, Address At, bool NormallyClosed)
    : DeviceWiring("switch", Index, Name, At);

/// <summary>A servo. Drivers are given the width of its pulse.</summary>
public sealed record ServoWiring(int Index, string Name, Address At) : DeviceWiring("servo", Index, Name, At);
