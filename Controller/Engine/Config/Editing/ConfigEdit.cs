namespace Backbox.Controller.Engine.Config.Editing;

/// <summary>A change to one entry of machine.yaml.</summary>
/// <param name="Kind">As <see cref="Devices.Device.Kind"/>: <c>coil</c>, <c>switch</c>, <c>light</c>.</param>
/// <param name="IsNew">Whether the entry is to be added, where it must otherwise be there already.</param>
public sealed record ConfigEdit(string Kind, string Name, bool IsNew, IReadOnlyList<(string Key, YamlValue Value)> Values)
{
    public static ConfigEdit Add(string kind, string name, params IReadOnlyList<(string Key, YamlValue Value)> values) =>
        new(kind, name, IsNew: true, values);

    public static ConfigEdit Set(string kind, string name, params IReadOnlyList<(string Key, YamlValue Value)> values) =>
        new(kind, name, IsNew: false, values);

    /// <summary>Puts a device, or the two ends of a row of lights, somewhere else on the playfield.</summary>
    public static ConfigEdit Move(string kind, string name, Position position, Position? end = null) =>
        end is { } last
            ? Set(kind, name, (Label.PositionKey.Name, Of(position)), ("end_position", Of(last)))
            : Set(kind, name, (Label.PositionKey.Name, Of(position)));

    private static YamlValue Of(Position position) => YamlValue.List($"{position.X:0.###}", $"{position.Y:0.###}");
}

/// <param name="Fault">Why nothing was written, or null.</param>
/// <param name="File">The file that was changed, from the machine's folder.</param>
/// <param name="Backup">Where that file is kept as it was before this editor's first change.</param>
public sealed record EditResult(string? Fault, string File = "", string Backup = "");
