using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench;

/// <summary>What the bench needs from beyond the engine. A command whose part is missing is refused.</summary>
public sealed record BenchOptions
{
    /// <summary>Writes to machine.yaml away from the loop's thread: <see cref="MachineEditor.ApplyAsync"/>.</summary>
    public Func<ConfigEdit, Task<EditResult>>? Save { get; init; }

    public IBenchRules? Rules { get; init; }

    /// <summary>Set when the boards are emulated, so that switches can be worked by command.</summary>
    public IBenchSimulation? Simulation { get; init; }
}

public interface IBenchRules
{
    /// <summary>Ends all that scripts have begun, and runs none until <see cref="Restore"/>.</summary>
    void Clear();

    /// <summary>Starts the machine's own rules afresh.</summary>
    void Restore();

    /// <summary>Runs a line of Lua. The function returned gives its outcome, or null for as long as the line waits.</summary>
    Func<(bool IsError, string Text)?> Evaluate(string line);
}

public interface IBenchSimulation
{
    void SetActive(int switchIndex, bool active);

    void SetClosed(BoardPort input, bool closed);

    /// <summary>
    /// Does the builder's part once all is still: lets a ball drain, or else plunges one. Returns whether one moved.
    /// </summary>
    bool MoveBallOn();
}
