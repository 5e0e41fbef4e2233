using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Engine;

public sealed record PlayOptions
{
    /// <summary>Where scores, audits and settings are kept. With none, they last only as long as the machine.</summary>
    public IDataFolder? Data { get; init; }

    /// <summary>Decides the match numbers.</summary>
    public int Seed { get; init; }

    /// <summary>For the bench: no game, whatever machine.yaml says, and no coil fires unless it is asked to.</summary>
    public bool IsBench { get; init; }
}
