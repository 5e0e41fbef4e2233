using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>
/// A platform whose driver reaches nothing. The real driver is made only to describe its boards, and is never stepped.
/// </summary>
/// <param name="answerPulse">Gives null, or why the real driver refused to pulse this coil.</param>
internal sealed class StandInPlan(IPlatformPlan real, Func<int, string?> answerPulse) : IPlatformPlan
{
    public static IConnector NoConnector { get; } = new Nowhere();

    public IDriver CreateDriver(DriverContext context) => new StandIn(real.CreateDriver(context), answerPulse);

    public IEmulation CreateEmulation() => real.CreateEmulation();

    private sealed class StandIn(IDriver real, Func<int, string?> answerPulse)
        : IDriver,
            ICoilDriver,
            ILightDriver,
            IServoDriver,
            IOutputDriver,
            ISelectorDriver
    {
        public IReadOnlyList<Board> Boards => real.Boards;

        public bool IsStopped { get; private set; }

        public TimeSpan Transmit(TimeSpan now) => Time.Never;

        public void Stop() => IsStopped = true;

        public string? Pulse(int coil, TimeSpan length) => answerPulse(coil);

        public int InputsOf(int selector) => ((ISelectorDriver)real).InputsOf(selector);

        public void Dispose() => real.Dispose();

        public void Receive(TimeSpan now) { }

        public void SetHeld(int coil, bool held) { }

        public void SetArmed(int rule, bool armed) { }

        public void DropPulses() { }

        public void SetLight(int light, Colour colour) { }

        public void SetServo(int servo, TimeSpan width) { }

        public void SetOutput(int output, double level) { }

        public void Select(int selector, int input) { }
    }

    private sealed class Nowhere : IConnector
    {
        public Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default) =>
            Task.FromResult(Connection.Failed(LinkFaultKind.Missing, "a replay uses no hardware"));

        public Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts() => Task.FromResult<IReadOnlyList<SerialPortInfo>>([]);
    }
}
