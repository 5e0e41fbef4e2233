using System.Collections;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Devices;

/// <param name="kind">As Lua and messages name it: <c>switch</c>, <c>coil</c>, <c>ball_device</c>.</param>
/// <param name="index">Its place in its <see cref="DeviceSet{T}"/>.</param>
public abstract class Device(string kind, int index, string name, Label label)
{
    public string Kind { get; } = kind;

    public int Index { get; } = index;

    public string Name { get; } = name;

    public Label Label { get; } = label;

    public override string ToString() => $"{Kind} \"{Name}\"";
}

/// <summary>All devices of one kind, in the order of machine.yaml.</summary>
public sealed class DeviceSet<T> : IReadOnlyList<T>
    where T : Device
{
    private readonly string _kind;
    private readonly T[] _devices;
    private readonly Dictionary<string, T> _byName;

    internal DeviceSet(string kind, IEnumerable<T> devices)
    {
        (_kind, _devices) = (kind, [.. devices]);
        _byName = _devices.ToDictionary(device => device.Name);
    }

    public int Count => _devices.Length;

    public T this[int index] => _devices[index];

    public T this[string name] => Find(name) ?? throw new KeyNotFoundException(ExplainUnknown(name));

    public T? Find(string name) => _byName.GetValueOrDefault(name);

    public string ExplainUnknown(string name) =>
        $"there is no {_kind} \"{Spelling.Shorten(name)}\"{Spelling.Suggest(name, _byName.Keys)}";

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)_devices).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
