using Backbox.Controller.Engine;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Tests.Opp.Model;

/// <summary>One seeded run of random play and random faults, which must end with a machine that works.</summary>
internal sealed class Sequence(Generation generation, int seed, Tap? rewrite = null)
{
    private const int Moves = 40;

    private readonly Random _random = new(seed);
    private readonly List<(TimeSpan At, string What)> _story = [];

    public bool WreckedTheCard { get; private set; }

    /// <summary>Returns the violation with the story that led to it, or null.</summary>
    public string? Run()
    {
        using var world = new World(generation, _random);
        world.Line.Rewrite = rewrite;
        try
        {
            Play(world);
            Recover(world);
            return null;
        }
        catch (ViolationException violation)
        {
            var story = string.Join('\n', _story.Select(line => $"  {line.At.TotalMilliseconds,8:0.0} {line.What}"));
            return $"Firmware {generation.Firmware}, seed {seed}, at {world.Now.TotalMilliseconds:0.0} ms: {violation.Message}\n{story}";
        }
    }

    private void Play(World world)
    {
        // Half of the runs have no damaged write, so that nothing in them is ever excused.
        var mayDamageWrites = seed % 2 == 1;
        world.StartHost(asGuardian: false);
        world.Run(2.Seconds(), () => world.Host!.IsReady);
        for (var move = 0; move < Moves; move++)
        {
            var what = _random.Next(100) switch
            {
                < 25 => MoveSwitch(world),
                _ when world.Host is null => StartHost(world),
                < 85 => UseHost(world, world.Host),
                _ => Break(world, mayDamageWrites),
            };
            _story.Add((world.Now, what));
            world.Run(
                _random.Next(10) switch
                {
                    < 4 => _random.Next(3000).Us(),
                    < 9 => _random.Next(50_000).Us(),
                    _ => _random.Next(400).Ms(),
                }
            );
        }
    }

    private string MoveSwitch(World world)
    {
        var index = _random.Next(generation.Config.Switches.Count);
        world.Move(index, !world.Hardware.IsActive(index));
        return $"{(world.Hardware.IsActive(index) ? "close" : "open")} {generation.Config.Switches[index].Wiring.Name}";
    }

    private string StartHost(World world)
    {
        var asGuardian = _random.Next(3) == 0;
        world.StartHost(asGuardian);
        world.Run(_random.Next(2) * 600.Ms(), () => world.Host is not { IsReady: false });
        return asGuardian ? "a guardian has started" : "a host has started";
    }

    private string UseHost(World world, Machine host)
    {
        var (coil, rules) = (host.Coils[_random.Next(host.Coils.Count)], host.Flippers.Concat(host.Autofires).ToList());
        switch (_random.Next(10))
        {
            case < 3:
                var length = _random.Next(2) == 0 ? coil.Wiring.Pulse : _random.Next(1, 70).Ms();
                world.Pulse(coil, length);
                return $"pulse {coil.Name} {length.Text()}";
            case < 5:
                world.Hold(coil);
                return $"hold {coil.Name}";
            case < 6:
                coil = host.Coils.FirstOrDefault(each => each.IsHeld) ?? coil;
                world.Release(coil);
                return $"release {coil.Name}";
            case < 9 when rules.Count > 0:
                var rule = rules[_random.Next(rules.Count)];
                world.Enable(rule, !rule.IsEnabled);
                return $"{(rule.IsEnabled ? "enable" : "disable")} {rule.Name}";
            default:
                host.Lights.All.ToList()
                    .ForEach(light => world.Layer!.Set(light, Colour.FromRgb(_random.Next(1 << 24) * _random.Next(2))));
                return "paint";
        }
    }

    private string Break(World world, bool mayDamageWrites)
    {
        switch (_random.Next(10))
        {
            case < 4:
                world.Line.SlipsLeft = _random.Next(3) == 0 ? 30 : 1;
                world.Line.ReplyNoise = _random.Next(2) * 0.01;
                world.Line.WriteNoise = mayDamageWrites ? (world.Line.SlipsLeft == 1 ? 0.05 : 0.005) : 0;
                return $"noise: up to {world.Line.SlipsLeft} slips, {world.Line.WriteNoise} of writes, {world.Line.ReplyNoise} of replies";
            case < 5:
                world.Chain.Cards[_random.Next(world.Chain.Cards.Count)].Restart();
                return "a card restarts";
            case < 6:
                world.Cable.Unplug();
                world.Run(_random.Next(260, 600).Ms());
                world.Cable.Plug();
                return "the cable has been out";

            // A host that dies in its all-off while the lease of the one before is still running is a stated exception.
            case < 9 when world.Now - world.DiedAt > 260.Ms() || !generation.Firmware.ConfigSticksUntilNext:
                var bytes = _random.Next(1, 120);
                world.Line.CutAfter(bytes);
                return $"the host will die after {bytes} bytes";
            default:
                world.Host!.Stop();
                return "the host is stopped";
        }
    }

    private void Recover(World world)
    {
        _story.Add((world.Now, "the faults end"));
        world.Line.SlipsLeft = 0;
        world.Run(300.Ms());
        if (world.Host is not { IsReady: true })
        {
            world.Run(3.Seconds(), () => world.Host is not { IsReady: false });
        }

        if (world.Host is null)
        {
            world.StartHost(asGuardian: false);
            world.Run(3.Seconds(), () => world.Host!.IsReady);
        }

        WreckedTheCard = world.IsCardWrecked;
        var kicker = world.Host!.Coils["kicker"];
        var pin = world.Hardware.Pin<ICoilPin>(kicker.Index);
        var before = pin.OnTime;
        world.Pulse(kicker, kicker.Wiring.Pulse);
        world.Run(40.Ms());
        if (!WreckedTheCard && pin.OnTime - before < 9.Ms())
        {
            throw new ViolationException($"the machine did not come back: {world.Host.Boards[0].Status}");
        }

        // Noise, a death or a restart in mid-frame leaves fragments that the cards misread, whatever the host does.
        var wasCut =
            world.Line.WritesDamaged > 0 || world.DiedAt > Time.LongAgo || world.Chain.Cards.Any(card => card.Restarts > 0);
        if (!wasCut && world.Hardware.Abuses.FirstOrDefault() is { } abuse)
        {
            throw new ViolationException(abuse);
        }
    }
}
