using System.Diagnostics;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Linux;

namespace Backbox.Platforms.Links.Serving;

/// <summary>A serial device cannot tell one host from the next, so it gets one link for as long as it is plugged in.</summary>
internal sealed class TerminalPort : ServedPort
{
    public TerminalPort(IEmulatedDevice device, SerialEndpoint wanted, ILinkSet links)
        : base(device)
    {
        var terminal = new PseudoTerminal();
        Endpoint = wanted with { Path = terminal.Path };
        var began = Stopwatch.GetTimestamp();
        Admit(new CatchUpLink(((Poller)links).Watch(terminal), () => Stopwatch.GetElapsedTime(began)));
    }

    public override Endpoint Endpoint { get; }
}
