using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>Gathers the hits of a spinner's switch into runs. Each single spin is a hit of <see cref="Switch"/>.</summary>
public sealed class Spinner : Device
{
    private readonly Alarm _stopped;

    internal Spinner(int index, SpinnerConfig config, PlayParts parts)
        : base("spinner", index, config.Name, config.Label)
    {
        Switch = parts.Switch(config.Switch);
        Switch.MayRest = true;
        _stopped = parts.Clock.CreateAlarm(() => parts.Events.Post("spinner_stopped", this, Spins));
        parts.OnHit(config.Switch, () =>
        {
            if (!IsSpinning)
            {
                Spins = 0;
                parts.Events.Post("spinner_started", this);
            }

            Spins++;
            _stopped.SetAfter(config.StopsAfter);
        });
    }

    public Switch Switch { get; }

    public bool IsSpinning => _stopped.IsSet;

    /// <summary>The spins of the present run, or of the last one.</summary>
    public int Spins { get; private set; }
}
