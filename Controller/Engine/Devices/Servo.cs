using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Devices;

public sealed class Servo : Device
{
    private readonly ServoConfig _config;
    private readonly IServoDriver _driver;

    internal Servo(ServoConfig config, IServoDriver driver)
        : base("servo", config.Wiring.Index, config.Wiring.Name, config.Label) => (_config, _driver) = (config, driver);

    public ServoWiring Wiring => _config.Wiring;

    /// <summary>From 0 to 1; null while it gets no pulses.</summary>
    public double? Position { get; private set; }

    public void MoveTo(double position)
    {
        Position = double.IsNaN(position) ? 0 : Math.Clamp(position, 0, 1);
        _driver.SetServo(Index, _config.Min + ((_config.Max - _config.Min) * Position.Value));
    }

    public void Off()
    {
        Position = null;
        _driver.SetServo(Index, TimeSpan.Zero);
    }
}
