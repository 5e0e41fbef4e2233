using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Controller.Web.State;

/// <summary>
/// Copies a frame of a stand-in machine that is never stepped. Code is compiled when it first runs, and otherwise that would happen
/// on the loop's thread, in the middle of whichever game the first browser comes to.
/// </summary>
internal sealed class Rehearsal : IConnector
{
    public static void Run(Machine real, WebOptions options)
    {
        const Topics topics = Topics.Game | Topics.Devices | Topics.Data | Topics.Bench;
        using var machine = new Machine(real.Config, new Rehearsal());
        var observer = new Observer(machine, new Workbench(machine, new BenchOptions()), options with { Simulation = null });
        observer.Capture(new Frame(machine) { LastEdge = -1 }, topics, topics);
    }

    public Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default) =>
        Task.FromResult(Connection.Failed(LinkFaultKind.Missing, "a rehearsal has no boards"));

    public Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts() => Task.FromResult<IReadOnlyList<SerialPortInfo>>([]);
}
