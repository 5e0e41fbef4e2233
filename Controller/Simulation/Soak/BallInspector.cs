using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Simulation.Balls;

namespace Backbox.Controller.Simulation.Soak;

/// <summary>Holds the engine's ledger against where the model's balls really are.</summary>
internal sealed class BallInspector(SimulatedMachine simulation)
{
    private Machine Machine => simulation.Machine;

    private BallModel Model => simulation.Balls;

    /// <summary>
    /// Balls that lie where no switch can see them: on the playfield, or behind the last place of a full device.
    /// </summary>
    private int Unseen =>
        Model.OnPlayfield
        + Model.Wedged
        + Machine.Balls.Devices.Sum(device => Math.Max(0, Model.CountIn(device.Name) - device.Count));

    /// <summary>For when everything has settled. Returns null, or how the two differ.</summary>
    public string? Inspect()
    {
        var balls = Machine.Balls;
        foreach (var device in balls.Devices)
        {
            var real = Model.CountIn(device.Name);
            if (device.Count > real || device.Count < Math.Min(real, device.Config.Capacity))
            {
                return $"{device} holds {Spelling.Count(real, "ball")}, but the machine counts {device.Count}";
            }
        }

        return balls.OnPlayfield + balls.Missing != Unseen
                ? $"the table has {Spelling.Count(Unseen, "ball")} out, but the machine counts "
                    + $"{balls.OnPlayfield} on the playfield and {balls.Missing} missing"
            : Machine.Game!.Turn.IsLive && balls.InPlay + balls.Missing < Model.OnPlayfield
                ? $"the playfield has {Spelling.Count(Model.OnPlayfield, "ball")}, but only {balls.InPlay} count as in play"
            : null;
    }

    public string? Inspect(MachineEvent happened) =>
        happened.Name switch
        {
            "ball_started" when Model.OnPlayfield > Machine.Balls.Missing =>
                "a ball started while another was still on the playfield",
            "ball_lost" when happened.Arguments is [null] && Unseen == 0 => "a ball was written off although none was stuck",
            _ => null,
        };
}
