using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Hardware.Drivers;

/// <summary>All that a driver tells the engine. These calls and their times are the only inputs of the loop.</summary>
public interface IDriverEvents
{
    /// <summary>
    /// The contact as it is now; <c>normally_closed</c> is the engine's business. A driver tells every switch of a board
    /// before it calls the board ready, and after that each change.
    /// </summary>
    void SwitchRead(int index, bool closed);

    /// <summary>
    /// An input that no switch is configured on has changed. <paramref name="address"/> is what machine.yaml takes.
    /// </summary>
    void SpareInputChanged(string address, bool closed);

    /// <summary>A share of the board's full scale. Told before the board is ready, and after that each change.</summary>
    void AnalogRead(int index, double level);

    /// <summary>The pulses since the last call.</summary>
    void CounterAdvanced(int index, int pulses);

    /// <summary>The input that a switcher says it has connected, from 1, or 0 for none.</summary>
    /// <param name="byHand">Somebody chose it on the front panel.</param>
    void SelectorRead(int index, int input, bool byHand);

    /// <summary><see cref="Board.IsReady"/> has changed.</summary>
    void BoardChanged(Board board);

    /// <summary>For the log. A driver reports a fault once, not for as long as it lasts.</summary>
    void Report(Severity severity, string message);

    /// <summary>A board was lost, restarted or garbled. The engine adds which coil fired last, the usual culprit.</summary>
    void ReportFault(Board board, string message);

    /// <summary>Waiting will not help, as when another Backbox has the port. The machine stops.</summary>
    void GiveUp(string message, int? holderId = null);
}
