using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Devices;

/// <summary>A relay, a motor or a beacon on an auxiliary board. Only the host can end what it begins.</summary>
public sealed class Output : Device
{
    private readonly IOutputDriver _driver;
    private readonly Alarm _limit;
    private bool _isOverdue;

    internal Output(OutputConfig config, DriverSet drivers, Clock clock, Log log)
        : base("output", config.Wiring.Index, config.Wiring.Name, config.Label)
    {
        (Config, _driver) = (config, drivers.For<IOutputDriver>(config.Wiring));
        _limit = clock.CreateAlarm(() =>
        {
            Set(0);
            _isOverdue = true;
            log.Warning($"{this} was turned off, since it had been on for its max_on of {config.MaxOn.Text()}");
        });
    }

    public OutputConfig Config { get; }

    /// <summary>What is wanted, from 0 to 1. The board follows as soon as it can, and again after a fault.</summary>
    public double Level { get; private set; }

    /// <summary>Returns null, or the reason why it was refused.</summary>
    public string? Set(double level)
    {
        level = double.IsNaN(level) ? 0 : Math.Clamp(level, 0, 1);
        if (level is > 0 and < 1 && !Config.Wiring.IsPwm)
        {
            return $"{this} can only be on or off; for a level in between, put it on a PWM pin and give it \"pwm: true\"";
        }

        // A script that keeps saying "on" must not defeat the limit.
        if (level > 0 && _isOverdue)
        {
            return $"{this} has reached its max_on, and stays off until it has been turned off";
        }

        if (level == 0 || Level == 0)
        {
            _limit.SetAfter(level == 0 ? Time.Never : Config.MaxOn);
        }

        (Level, _isOverdue) = (level, false);
        _driver.SetOutput(Index, level);
        return null;
    }
}
