using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Serving;

/// <summary>Where hosts reach one emulated device. Disposing of it cuts every connection.</summary>
internal abstract class ServedPort(IEmulatedDevice device) : IDisposable
{
    private readonly List<ILink> _links = [];

    /// <summary>As a host should use it.</summary>
    public abstract Endpoint Endpoint { get; }

    /// <summary>Comes before each step of the device, to let new hosts in.</summary>
    public virtual void Tend(TimeSpan now) { }

    public virtual void Dispose() => _links.ForEach(link => link.Dispose());

    protected void Admit(ILink link)
    {
        _links.RemoveAll(old => !old.IsOpen);
        _links.Add(link);
        device.Accept(link);
    }
}
