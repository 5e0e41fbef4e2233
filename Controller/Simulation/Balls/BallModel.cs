using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>
/// The machine's steel balls. They move because an emulated coil pin fired or a caller said so, and they work the emulated
/// switches. The model knows machine.yaml and nothing of the engine. A call starts a movement; running the simulation ends it.
/// </summary>
public sealed class BallModel
{
    /// <summary>Where a ball is between two places.</summary>
    internal const string Rolling = "rolling";

    public const string Playfield = BallDeviceConfig.Playfield;

    private static readonly TimeSpan TravelTime = 400.Ms();

    private readonly MachineConfig _config;
    private readonly Physics _physics;
    private readonly List<SteelBall> _balls = [];
    private readonly OrderedDictionary<string, (Holder Holder, Kicker Kicker)> _devices = [];
    private readonly List<Flap> _flaps;

    internal BallModel(MachineConfig config, EmulatedHardware hardware, SimulationOptions options)
    {
        (_config, _physics) = (config, new Physics(hardware, options));
        foreach (var device in config.BallDevices)
        {
            Holder holder =
                device.EntranceSwitch is not null ? new EntranceRow(device, _physics)
                : device.JamSwitch is not null ? new JamRow(device, _physics)
                : new SwitchRow(device, _physics);
            _devices[device.Name] = (holder, new Kicker(holder, _physics, Send));
            _physics.OnKick(device.Coil, _devices[device.Name].Kicker.Kick);
        }

        _flaps = [.. config.Mechanisms.Diverters.Where(each => each.From is not null).Select(each => new Flap(each, _physics))];
        foreach (var bank in config.Mechanisms.DropBanks)
        {
            TargetBank.Connect(bank, _physics);
        }

        foreach (var place in options.BallsAt ?? PlacesAtHome())
        {
            _balls.Add(new SteelBall { Holder = place == Playfield ? null : _devices[place].Holder });
            _balls[^1].Holder?.Place(_balls[^1]);
        }
    }

    /// <summary>For each ball: the name of a ball device, <see cref="Playfield"/> or <see cref="Rolling"/>.</summary>
    public IReadOnlyList<string> Places =>
        [.. _balls.Select(ball => ball.Holder?.Config.Name ?? (ball.IsRolling ? Rolling : Playfield))];

    /// <summary>The balls that are free to hit things and to drain.</summary>
    public int OnPlayfield => _balls.Count(ball => ball.IsOnPlayfield);

    internal int Wedged => _balls.Count(ball => ball.IsWedged);

    /// <summary>Nothing will move unless a coil fires or a caller asks.</summary>
    internal bool IsStill => _physics.IsStill;

    internal TimeSpan NextDue => _physics.NextDue;

    private IEnumerable<Holder> Holders => _devices.Values.Select(each => each.Holder);

    public int CountIn(string device) => _devices[device].Holder.Count;

    /// <summary>Launches a waiting ball by its launch button, or else by hand. Returns false if none is waiting.</summary>
    public bool Plunge(string? device = null, bool byHand = false)
    {
        if (
            Holders.FirstOrDefault(each =>
                each is { Config.WaitsForPlayer: true, HasBallAtExit: true } && (device is null || device == each.Config.Name)
            )
            is not { } lane
        )
        {
            return false;
        }

        if (lane.Config.LaunchButton is { } button && !(byHand && lane.Config.HasHandPlunger))
        {
            _physics.Tap(button);
        }
        else
        {
            _devices[lane.Config.Name].Kicker.Kick();
        }

        return true;
    }

    /// <summary>Sends a ball from the playfield down the drain. Returns false if there is no such ball, or no drain.</summary>
    public bool Drain()
    {
        var ball = _balls.Find(each => each.IsOnPlayfield);
        var trough = ball?.Home
            ?? Holders.FirstOrDefault(each => each.Config.Role == BallRole.Trough && each.Count < each.Config.Capacity);
        var drain = Holders.FirstOrDefault(each =>
            each.Config.Role == BallRole.Outhole && (trough is null || each.Config.To.Contains(trough.Config.Name))
        )
            ?? trough
            ?? Holders.FirstOrDefault(each => each.Config.IsHome);
        return drain is not null && Shoot(drain.Config.Name);
    }

    /// <summary>
    /// Sends a ball from the playfield into a device; off a full one it bounces back. Returns false if there is no such ball.
    /// </summary>
    public bool Shoot(string device)
    {
        var ball = _balls.Find(each => each.IsOnPlayfield);
        if (ball is not null)
        {
            Roll(ball, _devices[device].Holder, TravelTime / 2);
        }

        return ball is not null;
    }

    /// <summary>
    /// A switch closes for a moment. A drop target stays down, and the switch of a ball device draws a ball into it.
    /// </summary>
    public void Hit(string switchName)
    {
        var wiring = _config.Switches.First(each => each.Wiring.Name == switchName).Wiring;
        if (_config.Mechanisms.DropBanks.Any(bank => bank.Switches.Contains(wiring)))
        {
            _physics.Press(wiring, true);
        }
        else if (!(OwnerOf(wiring) is { } holder && Shoot(holder.Config.Name)) && !_physics.IsPressed(wiring))
        {
            _physics.Tap(wiring);
        }
    }

    /// <summary>
    /// A ball on the playfield gets stuck until <see cref="Dislodge"/>. Returns false if there is no such ball.
    /// </summary>
    internal bool Wedge()
    {
        var ball = _balls.Find(each => each.IsOnPlayfield);
        ball?.IsWedged = true;
        return ball is not null;
    }

    internal void Dislodge() => _balls.ForEach(ball => ball.IsWedged = false);

    /// <summary>Decides how a device's coming ejects go, in order.</summary>
    public void Plan(string device, params IEnumerable<Mishap> mishaps)
    {
        foreach (var mishap in mishaps)
        {
            _devices[device].Kicker.Planned.Enqueue(mishap);
        }
    }

    internal void Tap(SwitchWiring wiring, TimeSpan length) => _physics.Tap(wiring, length);

    internal void Step(TimeSpan now) => _physics.Step(now);

    private IEnumerable<string> PlacesAtHome()
    {
        var homes = _config.BallDevices.Where(device => device.IsHome).OrderBy(device => device.Role).ToList();
        var installed = _config.Game?.InstalledBalls
            ?? homes.Where(device => device.Role == BallRole.Trough).Sum(device => device.Capacity);
        return homes.SelectMany(device => Enumerable.Repeat(device.Name, device.Capacity)).Take(installed);
    }

    private Holder? OwnerOf(SwitchWiring wiring) =>
        Holders.FirstOrDefault(each => each.Config.Switches.Contains(wiring) || each.Config.EntranceSwitch == wiring);

    private void Send(SteelBall ball, Holder from)
    {
        ball.Home = from.Config.Role == BallRole.Trough ? from : ball.Home;
        var third = Time.Min(TravelTime, from.Config.EjectTimeout / 2) / 3;
        _physics.After(_physics.About(third), () =>
        {
            if (from.Config.ConfirmSwitch is { } confirm && OwnerOf(confirm) is null)
            {
                _physics.Tap(confirm);
            }

            var flaps = _flaps.FindAll(flap => flap.Config.From == from.Config.Name);
            var to = flaps.Find(flap => flap.IsOpen)?.Config.To
                ?? from.Config.To.FirstOrDefault(name => !flaps.Exists(flap => flap.Config.To == name))
                ?? Playfield;
            Roll(ball, to == Playfield ? null : _devices[to].Holder, third * 2);
        });
    }

    private void Roll(SteelBall ball, Holder? to, TimeSpan time)
    {
        ball.IsRolling = true;
        _physics.After(_physics.About(time), () =>
        {
            (ball.Holder, ball.IsRolling) = (to is { TurnsBallsAway: true } ? null : to, false);
            ball.Holder?.RollIn(ball);
        });
    }
}
