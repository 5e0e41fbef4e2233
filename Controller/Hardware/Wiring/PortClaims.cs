using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Hardware.Wiring;

/// <summary>Notices two devices on one port. <typeparamref name="TPort"/> is whatever identifies a port on a platform.</summary>
public sealed class PortClaims<TPort>(Problems problems)
    where TPort : notnull
{
    private readonly Dictionary<TPort, DeviceWiring> _owners = [];
    private readonly HashSet<(Place, Place)> _reported = [];

    /// <summary>Returns false if the port is taken. Two rows that overlap are reported once, not once a light.</summary>
    public bool Claim(TPort port, DeviceWiring device, string description)
    {
        if (_owners.TryAdd(port, device))
        {
            return true;
        }

        var (owner, place) = (_owners[port], device.At.Place);
        if (_reported.Add((owner.At.Place, place)))
        {
            var other = owner.Kind == device.Kind ? $"\"{owner.Name}\"" : owner.Subject;
            problems.Error(
                place,
                $"{device.Subject} uses {description}, as does {other} ({owner.At.Place.SeenFrom(place)}); move one of them"
            );
        }

        return false;
    }
}
