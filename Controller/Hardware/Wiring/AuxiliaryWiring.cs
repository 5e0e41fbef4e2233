namespace Backbox.Controller.Hardware.Wiring;

/// <summary>
/// A relay or a pin whose load may stay on for any time. With <paramref name="IsPwm"/> it takes levels in between.
/// </summary>
public sealed record OutputWiring(int Index, string Name, Address At, bool IsPwm) : DeviceWiring("output", Index, Name, At);

public sealed record AnalogWiring(int Index, string Name, Address At) : DeviceWiring("analog", Index, Name, At);

public sealed record CounterWiring(int Index, string Name, Address At) : DeviceWiring("counter", Index, Name, At);

/// <summary>A switcher that connects one of its inputs, or none. <paramref name="Inputs"/> names the first so many.</summary>
public sealed record SelectorWiring(int Index, string Name, Address At, IReadOnlyList<string> Inputs)
    : DeviceWiring("selector", Index, Name, At);
