using System.Net;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Config.Editing;

namespace Backbox.Controller.Web;

/// <param name="Listen">Port 0 takes any that is free.</param>
/// <param name="DataFolder">Where the token is kept.</param>
/// <param name="Save">Writes to machine.yaml away from the loop's thread.</param>
public sealed record WebOptions(IPEndPoint Listen, string DataFolder, IWebRules Rules, Func<ConfigEdit, Task<EditResult>> Save)
{
    /// <summary>Null on real boards.</summary>
    public IWebSimulation? Simulation { get; init; }

    /// <summary>Other computers can reach it, so every request needs the token.</summary>
    internal bool IsOnNetwork { get; init; } = !IPAddress.IsLoopback(Listen.Address);
}

/// <summary>What the pages need of the rules. It is called on the loop's thread.</summary>
public interface IWebRules
{
    IBenchRules Bench { get; }

    IReadOnlyList<(string Name, int Priority)> Modes { get; }

    IReadOnlyList<(TimeSpan At, string File, int Line, string Message)> Errors { get; }

    /// <param name="number">From 1.</param>
    IReadOnlyDictionary<string, object?> PlayerData(int number);

    /// <summary>Runs a line among the running rules. The task completes later if the line waits.</summary>
    Task<(bool IsError, string Text)> Evaluate(string line);
}

/// <summary>The hands of someone who stands at a simulated machine. It is called on the loop's thread.</summary>
public interface IWebSimulation
{
    IBenchSimulation Bench { get; }

    bool IsAutoPlaying { get; set; }

    /// <summary>As a ball would: a drop target stays down, and a ball device takes the ball in.</summary>
    void Hit(string switchName);

    /// <summary>Returns false if no ball is waiting.</summary>
    bool Plunge();

    /// <summary>Returns false if no ball is on the playfield.</summary>
    bool Drain();

    /// <param name="board">Its place in <see cref="Machine.Boards"/>.</param>
    bool IsPlugged(int board);

    void SetPlugged(int board, bool isPlugged);

    void Restart(int board);
}

/// <summary>The pages cannot be served, for a reason that the user can put right.</summary>
public sealed class CannotServeException(string message) : Exception(message);
