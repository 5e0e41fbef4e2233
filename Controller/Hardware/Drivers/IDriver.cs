using Backbox.Controller.Hardware.Links;

namespace Backbox.Controller.Hardware.Drivers;

/// <param name="Ports">Where to look for boards that are named by serial number; empty for the platform's own search.</param>
public sealed record DriverContext(IConnector Connector, IDriverEvents Events, IReadOnlyList<string> Ports);

/// <summary>
/// Runs all boards of one platform on the loop's thread. It holds what they should look like, finds them, and converges
/// on that. It reads no clock and never blocks. What it can drive shows in the other interfaces that it implements.
/// </summary>
public interface IDriver : IDisposable
{
    IReadOnlyList<Board> Boards { get; }

    /// <summary>After <see cref="Stop"/>: every board that could be reached has confirmed that it is off.</summary>
    bool IsStopped { get; }

    /// <summary>The first half of a step: drains every link and raises events.</summary>
    void Receive(TimeSpan now);

    /// <summary>The second half of a step: writes what is due. Returns when it next needs a step if no byte arrives.</summary>
    TimeSpan Transmit(TimeSpan now);

    /// <summary>
    /// Turns every output off for good, over the steps that follow. Called before the first step, it makes one attempt
    /// to reach each board and does only that: the all-off of the guardian and of <c>backbox safe</c>.
    /// </summary>
    void Stop();
}

/// <summary>Called only by the safety gate, with lengths that are within the coil's limits.</summary>
public interface ICoilDriver
{
    /// <summary>Returns null, or why nothing will fire.</summary>
    string? Pulse(int coil, TimeSpan length);

    /// <summary>A board that is lost forgets this and <see cref="SetArmed"/>; the gate says them again on its return.</summary>
    void SetHeld(int coil, bool held);

    void SetArmed(int rule, bool armed);

    /// <summary>Forgets pulses that are still waiting for their coil to come to rest.</summary>
    void DropPulses();
}

public interface ILightDriver
{
    void SetLight(int light, Colour colour);

    /// <summary>Lets the board fade from what it shows now. On false, the engine sends the steps of the fade itself.</summary>
    bool TryFade(int light, Colour colour, TimeSpan length) => false;
}

public interface IServoDriver
{
    /// <summary>A width of zero stops the pulses, and the servo goes limp.</summary>
    void SetServo(int servo, TimeSpan width);
}

public interface IOutputDriver
{
    /// <summary>From 0 to 1. An output without PWM is on at any level above 0.</summary>
    void SetOutput(int output, double level);
}

public interface ISelectorDriver
{
    int InputsOf(int selector);

    /// <summary>Inputs count from 1, and 0 is off.</summary>
    void Select(int selector, int input);
}
