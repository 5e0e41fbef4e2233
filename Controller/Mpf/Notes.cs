namespace Backbox.Controller.Mpf;

public enum NoteKind
{
    /// <summary>The new machine does not pass <c>check</c> until this is put right.</summary>
    Error,

    /// <summary>Something is wrong in the original, and the import has worked round it.</summary>
    Fault,

    /// <summary>It was carried over, but with a guess or a change.</summary>
    Review,

    LeftOut,
}

/// <param name="Place">In the original's files.</param>
public sealed record Note(NoteKind Kind, Place Place, string Message);

/// <summary>All that the report will say.</summary>
internal sealed class Notes
{
    private readonly List<Note> _single = [];
    private readonly List<(string Kinds, string Reason, Place Place, string Name)> _devices = [];
    private readonly List<(string Key, string Section, Place Place, string Subject)> _keys = [];

    public IReadOnlyList<Note> All =>
        [
            .. _single
                .Concat(GroupedDevices)
                .Concat(GroupedKeys)
                .Distinct()
                .OrderBy(note => note.Kind)
                .ThenBy(note => note.Place.File, StringComparer.Ordinal)
                .ThenBy(note => note.Place.Line),
        ];

    private IEnumerable<Note> GroupedDevices =>
        from device in _devices
        group device by (device.Kinds, device.Reason, device.Place.File) into alike
        select new Note(
            NoteKind.LeftOut,
            alike.First().Place,
            $"{alike.Key.Kinds} {alike.Key.Reason}: "
                + string.Join(", ", alike.Select(each => $"{each.Name} (line {each.Place.Line})"))
        );

    private IEnumerable<Note> GroupedKeys =>
        from key in _keys
        group key by (key.Key, key.Section, key.Place.File) into alike
        select new Note(
            NoteKind.LeftOut,
            alike.First().Place,
            alike.Count() == 1
                ? $"{alike.Key.Key} of {alike.First().Subject}"
                : $"{alike.Key.Key} under {alike.Key.Section}, on lines {string.Join(", ", alike.Select(each => each.Place.Line))}"
        );

    public void Add(NoteKind kind, Place place, string message) => _single.Add(new Note(kind, place, message));

    public void Fault(Place place, string message) => Add(NoteKind.Fault, place, message);

    public void Review(Place place, string message) => Add(NoteKind.Review, place, message);

    public void LeftOut(Place place, string message) => Add(NoteKind.LeftOut, place, message);

    /// <summary>Devices that are left out for one reason share a note.</summary>
    public void LeftOutDevice(string kinds, string reason, Place place, string name) =>
        _devices.Add((kinds, reason, place, name));

    /// <summary>The same setting of many devices is one note.</summary>
    public void LeftOutKey(string key, string section, Place place, string subject) => _keys.Add((key, section, place, subject));
}
