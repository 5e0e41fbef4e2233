namespace Backbox.Controller.Hardware.Wiring;

/// <summary>What is wired where: all of a machine, or the part of it that sits on some platforms.</summary>
public sealed record MachineWiring(IReadOnlyList<DeviceWiring> Devices)
{
    public IEnumerable<T> Of<T>()
        where T : DeviceWiring => Devices.OfType<T>();

    public MachineWiring On(params IReadOnlyCollection<string> platforms) =>
        new([.. Devices.Where(device => platforms.Contains(device.At.Platform))]);
}
