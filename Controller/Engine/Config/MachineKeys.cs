using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config;

/// <summary>
/// A top-level section. It holds named entries of one <paramref name="Kind"/>, or with no kind, keys of its own.
/// </summary>
public sealed record Section(string Name, string? Kind, IReadOnlyList<Key> Keys)
{
    public int MaxEntries { get; init; } = 20_000;
}

/// <summary>The top level of machine.yaml, and the keys that several sections share.</summary>
public static class MachineKeys
{
    public const int CurrentFormat = 1;

    public static readonly Key<int> Format = new(
        "format",
        Values.Integer(1, int.MaxValue),
        "Write \"format: 1\" at the top of machine.yaml."
    )
    {
        IsRequired = true,
    };

    public static readonly Key<string> Name = new("name", Values.Text, "The machine's name.");

    public static readonly Key<IReadOnlyList<Located<string>>> Include = new(
        "include",
        Values.List(Values.Reference),
        "Further files, merged by section."
    );

    public static IReadOnlyList<Key> TopLevel => [Format, Name, Include];

    public static IReadOnlyList<Section> Sections =>
        [
            PlatformSection.Definition,
            SwitchSection.Definition,
            CoilSection.Definition,
            LightSection.Definition,
            LightingSection.Definition,
            ServoSection.Definition,
            AuxiliarySections.Outputs,
            AuxiliarySections.Analogs,
            AuxiliarySections.Counters,
            AuxiliarySections.Selectors,
            RuleSections.Flippers,
            RuleSections.Autofires,
            RuleSections.Kickbacks,
            BallDeviceSection.Definition,
            MechanismSections.DropBanks,
            MechanismSections.Diverters,
            MechanismSections.Magnets,
            MechanismSections.Spinners,
            GameSection.Definition,
        ];
}
