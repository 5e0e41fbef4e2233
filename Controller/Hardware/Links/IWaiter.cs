namespace Backbox.Controller.Hardware.Links;

/// <summary>A write to settings that outlast the power: what will be done, and the doing of it.</summary>
/// <param name="Steps">Empty if the board is already so.</param>
/// <param name="Apply">Returns what to tell the user.</param>
public sealed record Change(IReadOnlyList<string> Steps, Func<string> Apply);

/// <summary>How a set-up command passes time.</summary>
public interface IWaiter
{
    TimeSpan Now { get; }

    /// <summary>The user has had enough.</summary>
    bool IsCancelled { get; }

    /// <summary>Returns early when a link has input.</summary>
    void Wait(TimeSpan longest);
}
