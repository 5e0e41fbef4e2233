using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config;

/// <summary>A machine's folder, read and checked. It can be run only if loading it gave no error.</summary>
public sealed record MachineConfig
{
    public required string Name { get; init; }

    /// <summary>The full path of machine.yaml.</summary>
    public required string File { get; init; }

    public string Folder => Path.GetDirectoryName(File)!;

    /// <summary>The text of machine.yaml and its includes as they were loaded, by path from <see cref="Folder"/>.</summary>
    public required IReadOnlyDictionary<string, string> Sources { get; init; }

    /// <summary>False if a file could not be read at all, so that devices may be missing here.</summary>
    public required bool IsComplete { get; init; }

    /// <summary>The entries of each section of devices. A row of lights counts as its length.</summary>
    public required IReadOnlyDictionary<string, int> Counts { get; init; }

    /// <summary>
    /// The names under each section, by its kind. An entry with an error is here too, though it may be missing below.
    /// </summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<string>> Names { get; init; }

    public required IReadOnlyList<PlannedPlatform> Platforms { get; init; }

    public required IReadOnlyList<SwitchConfig> Switches { get; init; }

    public required IReadOnlyList<CoilConfig> Coils { get; init; }

    public required IReadOnlyList<LightRowConfig> Lights { get; init; }

    public required LightingConfig Lighting { get; init; }

    public required IReadOnlyList<ServoConfig> Servos { get; init; }

    public required AuxiliaryConfig Auxiliary { get; init; }

    /// <summary>Flippers, autofires and kickbacks, by their index.</summary>
    public required IReadOnlyList<RuleConfig> Rules { get; init; }

    public required IReadOnlyList<BallDeviceConfig> BallDevices { get; init; }

    public required MechanismsConfig Mechanisms { get; init; }

    /// <summary>Null if the machine has no <c>game</c> section.</summary>
    public required GameConfig? Game { get; init; }
}

/// <summary>The entries of one type under <c>platforms:</c>, and the devices on them.</summary>
public sealed record PlannedPlatform(IReadOnlyList<string> Names, MachineWiring Wiring, IPlatformPlan Plan);
