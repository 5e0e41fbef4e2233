using System.Net;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Web.State;

namespace Backbox.Controller.Web.Api;

/// <summary>Carries out commands. Like the machine, it belongs to the loop's thread.</summary>
internal sealed class Operator(Machine machine, Workbench bench, WebOptions options)
{
    /// <summary>A tap that a bad network delivers later than this could fire a coil into a hand.</summary>
    private static readonly TimeSpan LongestDelay = 3.Seconds();

    private readonly SimulatedPlayer? _player = options.Simulation is { } simulation ? new(machine, simulation) : null;
    private TimeSpan _allOffAt = Time.LongAgo;

    private bool IsInGame => machine.Game is { Phase: not GamePhase.Attract };

    public static T Find<T>(DeviceSet<T> devices, string name)
        where T : Device =>
        devices.Find(name) ?? throw new RefusedException(HttpStatusCode.NotFound, devices.ExplainUnknown(name));

    public Reply Apply(Command command) =>
        command.Verb switch
        {
            Verb.Pulse => Pulse(Find(machine.Coils, command.Target), command.Value),
            Verb.Renew => Renew(Find(machine.Coils, command.Target)),
            Verb.Initials => Reply.Unless(machine.Operator.EnterInitials(command.Value!)),
            Verb.Lua => Evaluate(command.Value!),
            Verb.EnterBench or Verb.StopGameAndEnterBench or Verb.AllOff => EnterBench(command.Verb),
            Verb.LeaveBench => Do(bench.Leave),
            Verb.Run => Follow(() => bench.Run(command.Value!)),
            Verb.Answer => Follow(() =>
                FindJob(command.Target) is var job && job.Answer(command.Value!)
                    ? job
                    : throw new RefusedException(HttpStatusCode.Conflict, "that job has asked nothing")
            ),
            Verb.Cancel => Do(FindJob(command.Target).Cancel),
            Verb.Set => machine.Operator.Set(command.Target, command.Value) is not { } refusal
                ? Reply.Done
                : Reply.Refuse(
                    machine.Data.Settings[command.Target] is null ? HttpStatusCode.NotFound : HttpStatusCode.BadRequest,
                    refusal
                ),
            Verb.ClearAudits => Do(machine.Operator.ClearAudits),
            Verb.ClearHighScores => Do(machine.Operator.ClearHighScores),
            _ => Reply.Unless(
                _player is null ? "that works only in a simulation; start Backbox with --sim" : _player.Apply(command)
            ),
        };

    public IReadOnlyList<string> Complete(string line) => bench.Complete(line);

    /// <param name="seen">The time of the latest update that the sender had, in milliseconds.</param>
    public Reply? WhyTooLate(Command command, double? seen) =>
        command.Verb is not (Verb.Pulse or Verb.Run or Verb.Answer or Verb.Lua or Verb.LeaveBench) ? null
        : seen < Json.Milliseconds(machine.Clock.Now - LongestDelay)
            ? Reply.Unless($"that took more than {LongestDelay.Text()} to arrive, so it was dropped")
        : seen < Json.Milliseconds(_allOffAt) ? Reply.Unless("that was sent before the last all-off, so it was dropped")
        : null;

    /// <summary>A simulation has no coil to burn and no player to upset.</summary>
    public string? WhyNotInRealGame() =>
        IsInGame && _player is null ? "on real boards, that is refused while a game is in progress" : null;

    private static Reply Do(Action action)
    {
        action();
        return Reply.Done;
    }

    private Reply Pulse(Coil coil, string? time)
    {
        var length = coil.Wiring.Pulse;
        if (time is not null && !Values.TryParseTime(time, out length))
        {
            throw Arguments.Wrong("\"time\" takes milliseconds, or text such as \"20ms\"");
        }

        return Reply.Unless(IsInGame ? $"{coil} was not pulsed: a game is in progress" : machine.Operator.Pulse(coil, length));
    }

    /// <summary>
    /// It never begins a hold, so what an all-off or a gap in the renewals has ended stays ended under the same finger.
    /// </summary>
    private Reply Renew(Coil coil) =>
        coil.IsHeld ? Follow(() => bench.Run($"press {coil.Name}")) : Reply.Unless($"{coil} is no longer held");

    private Reply Evaluate(string line)
    {
        // Only the bench's own prompt is undone by its all-off.
        var refusal = bench.IsOpen ? "the bench has the machine; use its \"lua\" command, or leave it" : WhyNotInRealGame();
        return refusal is not null ? Reply.Unless(refusal) : Reply.Done with { Later = Word(options.Rules.Evaluate(line)) };

        static async Task<Reply> Word(Task<(bool IsError, string Text)> asked) =>
            await asked is (false, var result)
                ? Reply.With(new Fields { ["result"] = result })
                : Reply.Refuse(HttpStatusCode.UnprocessableContent, asked.Result.Text);
    }

    private Reply EnterBench(Verb verb)
    {
        var refusal = bench.Enter(stopGame: verb != Verb.EnterBench);
        if (verb == Verb.AllOff)
        {
            _allOffAt = machine.Clock.Now;
            bench.AllOff();
        }

        if (refusal is null)
        {
            options.Simulation?.IsAutoPlaying = false;
        }

        return Reply.Unless(refusal);
    }

    private BenchJob FindJob(string id) =>
        (int.TryParse(id, out var number) ? bench.FindJob(number) : null)
        ?? throw new RefusedException(HttpStatusCode.NotFound, "no job of that number is running");

    /// <summary>Answers with all that the job says before it first waits.</summary>
    private Reply Follow(Func<BenchJob> advance)
    {
        var notes = new List<BenchNote>();
        bench.Said += notes.Add;
        try
        {
            var job = advance();
            var said = notes.Where(note => note.Job == job.Id).Select(BenchFields.Of);
            var fields = new Fields
            {
                ["job"] = job.Id,
                ["outcome"] = job.Outcome,
                ["notes"] = said,
            };
            return job.Error is null
                ? Reply.With(fields)
                : new Reply(
                    job.Outcome == JobOutcome.Misused ? HttpStatusCode.BadRequest : HttpStatusCode.Conflict,
                    new Fields(fields) { ["error"] = job.Error }
                );
        }
        finally
        {
            bench.Said -= notes.Add;
        }
    }
}
