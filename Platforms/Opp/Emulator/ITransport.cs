using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Carries bytes between the host's link and the cards, at the pace of the real connection.</summary>
internal interface ITransport
{
    /// <summary>Runs the cards up to the clock, and hands the host what has reached it by then.</summary>
    void Run(ILink? link);

    /// <summary>Starts what the host has written on its way.</summary>
    void TakeIn(ILink link);

    /// <summary>When the host may next have something to read, or <see cref="Time.Never"/>.</summary>
    TimeSpan NextDelivery();
}
