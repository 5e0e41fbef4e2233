using System.Net.Sockets;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links;

/// <summary>Links that are waited on together. Disposing of the set closes them.</summary>
internal interface ILinkSet : IDisposable
{
    /// <summary>May block, so it is for threads other than the loop's.</summary>
    Connection OpenSerial(SerialEndpoint port);

    /// <summary>Takes over a connected socket, from any thread.</summary>
    ILink Adopt(Socket socket, string name);

    void Wait(TimeSpan timeout);

    void Wake();
}
