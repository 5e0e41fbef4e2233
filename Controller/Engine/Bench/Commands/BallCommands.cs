using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>Moves balls as a game would, with the same counting, confirmation and retries, and tells each step.</summary>
internal sealed class BallCommands(BenchParts parts)
{
    /// <summary>Enough to plunge by hand and let the ball drain.</summary>
    private static readonly TimeSpan LongestLap = 60.Seconds();

    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Of("eject DEVICE", CommandForm.Routine, "Send one ball out of a ball device.", Eject),
            BenchCommand.Of(
                "cycle [TROUGH] [COUNT]",
                CommandForm.Routine,
                "Send each ball out of the trough, and wait for it to come back.",
                Cycle
            ),
            .. parts.Options.Simulation is not { } simulation
                ? []
                : new[]
                {
                    BenchCommand.Of("drain", CommandForm.Routine, "Let the simulated balls that are out roll home.", (_, _) =>
                        Drain(simulation)
                    ),
                },
        ];

    private BallKeeper Balls => parts.Machine.Balls;

    private static void Send(BallDevice device) =>
        RefusalException.ThrowIf(
            device.Eject() switch
            {
                BallAnswer.Done => null,
                BallAnswer.NoWay => $"{device} has no coil",
                _ => $"{device} counts no ball. If one is in it, look at its switches with \"switches\"",
            }
        );

    private IEnumerable<Wait> Eject(BenchJob job, Words words)
    {
        var device = Find(words[0]);
        using var lap = new Lap(parts, job, device);
        yield return Settle();
        Send(device);
        var attempt = device.Config.EjectTimeout + device.Config.Settle + device.Config.EjectDelay + 2.Seconds();
        yield return new Wait(attempt * device.Config.MaxAttempts, () => lap.HasLeft || lap.Stuck is not null);
        lap.RequireProgress(lap.HasLeft, $"no ball left {device}; is there room where it goes?");
        yield return parts.Coils.Settle(job.Warn);
    }

    private IEnumerable<Wait> Cycle(BenchJob job, Words words)
    {
        var trough = words.TakeFirstIf(word => !int.TryParse(word, out _)) is { } name
            ? Find(name)
            : Balls.Devices.FirstOrDefault(device => device.Config.Role == BallRole.Trough)
                ?? throw new RefusalException("machine.yaml has no ball device with \"role: trough\"");
        var asked = words.Get(0, Values.Integer(1, 1000), 0);
        yield return Settle();
        var count = asked > 0 ? asked : Math.Max(1, trough.Count);
        for (var number = 1; number <= count; number++)
        {
            using var lap = new Lap(parts, job, trough);
            var (began, atHome) = (parts.Now, trough.Count);
            Send(trough);
            job.Say($"Ball {number} of {count}; {trough.Name} holds {atHome}.");
            yield return new Wait(LongestLap, () =>
            {
                lap.SendOthersOn();
                return IsBack() || lap.Stuck is not null;
            });
            var missed = lap.HasLeft ? "come back to" : "leave";
            lap.RequireProgress(IsBack(), $"the ball did not {missed} {trough} within {LongestLap.Text()}");
            job.Say($"Ball {number} is back after {(parts.Now - began).TotalSeconds:0.0}s.");

            bool IsBack() => lap.HasLeft && trough.Count >= atHome;
        }
    }

    private IEnumerable<Wait> Drain(IBenchSimulation simulation)
    {
        for (var hasMoved = true; hasMoved;)
        {
            yield return new Wait(1.Seconds());
            yield return Settle();
            hasMoved = simulation.MoveBallOn();
        }
    }

    private Wait Settle()
    {
        parts.Ports.RequireAllReady();
        return new Wait(5.Seconds(), () => Balls.IsSettled);
    }

    /// <summary>By its name, or by its coil's name or address.</summary>
    private BallDevice Find(string word) =>
        Balls.Devices.Find(word)
        ?? Balls.Devices.FirstOrDefault(device =>
            device.Config.Coil is { } coil && coil == parts.Ports.Find(word, parts.Machine.Coils, each => each.Wiring)?.Wiring
        )
        ?? throw new RefusalException(Balls.Devices.ExplainUnknown(word));

    /// <summary>
    /// Follows one ball from a device. When it is disposed of, ejects that have not happened yet are called off.
    /// </summary>
    private sealed class Lap : IDisposable
    {
        private readonly BenchParts _parts;
        private readonly BenchJob _job;
        private readonly BallDevice _from;

        /// <summary>Balls that lay in a lock or another trough before are left there.</summary>
        private readonly Dictionary<BallDevice, int> _staying;

        public Lap(BenchParts parts, BenchJob job, BallDevice from)
        {
            (_parts, _job, _from) = (parts, job, from);
            _staying = parts
                .Machine.Balls.Devices.Where(device => device != from && device.Config.Coil is not null)
                .ToDictionary(
                    device => device,
                    device => device.Config.Role is BallRole.Lock or BallRole.Trough ? device.Count : 0
                );
            parts.Machine.Events.Raised += Tell;
        }

        public bool HasLeft { get; private set; }

        public BallDevice? Stuck { get; private set; }

        public void SendOthersOn()
        {
            foreach (var (device, staying) in _staying)
            {
                if (Stuck is null && device.Count > staying && device.Balls.All(ball => ball.Order is null))
                {
                    device.Eject();
                }
            }

            _parts.Options.Simulation?.MoveBallOn();
        }

        public void RequireProgress(bool isDone, string otherwise) =>
            RefusalException.ThrowIf(
                isDone ? null
                : Stuck is null ? otherwise
                : $"{Stuck} could not eject the ball. Look for a jam, or lengthen the pulse with \"tune {Stuck.Config.Coil!.Name}\""
            );

        public void Dispose()
        {
            _parts.Machine.Events.Raised -= Tell;
            _parts.Machine.Balls.StandDown();
        }

        private void Tell(MachineEvent raised)
        {
            switch (raised.Name, raised.Arguments)
            {
                case ("ball_ejecting", [BallDevice device, int attempt]):
                    _job.Say($"Firing {device.Config.Coil!.Name}{(attempt > 1 ? $", attempt {attempt}" : "")}.");
                    break;
                case ("ball_ejected", [BallDevice device]):
                    HasLeft |= device == _from;
                    _job.Say($"The ball has left {device.Name}.");
                    break;
                case ("ball_entered", [BallDevice device]):
                    _job.Say($"A ball is in {device.Name}.{(device.Config.Coil is null ? " Plunge it by hand." : "")}");
                    break;
                case ("eject_failed", [BallDevice device, _]):
                    _job.Warn($"the ball is still in {device.Name}");
                    break;
                case ("ball_device_stuck", [BallDevice device]):
                    Stuck = device;
                    break;
            }
        }
    }
}
