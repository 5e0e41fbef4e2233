using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls.Counting;

/// <summary>Each ball rests on a switch of its own.</summary>
internal sealed class SwitchCounter(BallDeviceConfig config, PlayParts parts)
    : BallCounter(config.Switches.Select(parts.Switch), config.Settle, parts)
{
    public override int Count(int booked) => CountActive(Switches.Count);
}
