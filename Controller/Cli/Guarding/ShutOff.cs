using System.Diagnostics;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Platforms.Links;

namespace Backbox.Controller.Cli.Guarding;

/// <summary>The outcome of one attempt to reach every board with fresh drivers and turn it off.</summary>
/// <param name="HolderId">The other Backbox that has one of the ports, if one does.</param>
internal sealed record ShutOff(IReadOnlyList<Board> Boards, int? HolderId)
{
    /// <summary>Enough for a chain of 16 cards that must first be brought back into step.</summary>
    public static readonly TimeSpan Patience = 10.Seconds();

    public IReadOnlyList<Board> Unreached => [.. Boards.Where(board => !board.IsConfirmedOff)];

    public static ShutOff Run(MachineConfig config, IReadOnlyList<string> ports)
    {
        using var connector = new SystemConnector();
        using var machine = new Machine(config, connector, ports, new PlayOptions { IsBench = true });
        machine.Stop();
        var clock = Stopwatch.StartNew();
        for (
            var next = machine.Step(clock.Elapsed);
            !machine.IsStopped && clock.Elapsed < Patience;
            next = machine.Step(clock.Elapsed)
        )
        {
            connector.Wait(Time.Min(next - clock.Elapsed, 50.Ms()));
        }

        return new ShutOff(machine.Boards, machine.Failure?.HolderId);
    }
}
