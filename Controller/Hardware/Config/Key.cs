namespace Backbox.Controller.Hardware.Config;

/// <summary>
/// A key of machine.yaml. Reading, the unknown-key error and the manual's completeness test all use this one definition.
/// </summary>
public abstract record Key(string Name, string Help, ValueShape Shape)
{
    public bool IsRequired { get; init; }
}

public sealed record Key<T>(string Name, Value<T> Value, string Help) : Key(Name, Help, Value.Shape);
