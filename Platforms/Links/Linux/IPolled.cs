using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Linux;

/// <summary>A link as the <see cref="Poller"/> sees it.</summary>
internal interface IPolled : ILink
{
    /// <summary>What to wait for. A negative descriptor sits this wait out.</summary>
    PollEntry Interest { get; }

    void Notice(PollEvents events);
}
