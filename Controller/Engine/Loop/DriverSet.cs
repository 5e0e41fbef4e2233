using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Loop;

/// <summary>The drivers of all of a machine's platforms, stepped as one.</summary>
internal sealed class DriverSet : IDisposable
{
    private readonly IDriver[] _drivers;
    private readonly Dictionary<string, IDriver> _byPlatform = [];

    public DriverSet(IReadOnlyList<PlannedPlatform> platforms, DriverContext context)
    {
        _drivers = [.. platforms.Select(platform => platform.Plan.CreateDriver(context))];
        Boards = [.. _drivers.SelectMany(driver => driver.Boards)];
        foreach (var (platform, driver) in platforms.Zip(_drivers))
        {
            foreach (var name in platform.Names)
            {
                _byPlatform[name] = driver;
            }
        }
    }

    public IReadOnlyList<Board> Boards { get; }

    public bool IsStopped => Array.TrueForAll(_drivers, driver => driver.IsStopped);

    /// <summary>
    /// A platform's plan refuses devices that its driver cannot serve, so the cast holds for any checked machine.
    /// </summary>
    public T For<T>(DeviceWiring device) => (T)_byPlatform[device.At.Platform];

    public IEnumerable<T> All<T>() => _drivers.OfType<T>();

    public T? Of<T>(string platform)
        where T : class => _byPlatform.GetValueOrDefault(platform) as T;

    public void Receive(TimeSpan now)
    {
        foreach (var driver in _drivers)
        {
            driver.Receive(now);
        }
    }

    public TimeSpan Transmit(TimeSpan now)
    {
        var next = Time.Never;
        foreach (var driver in _drivers)
        {
            next = Time.Min(next, driver.Transmit(now));
        }

        return next;
    }

    public void Stop() => Array.ForEach(_drivers, driver => driver.Stop());

    public void Dispose() => Array.ForEach(_drivers, driver => driver.Dispose());
}
