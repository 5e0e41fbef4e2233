using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Commands;

internal sealed class CoilCommands(BenchParts parts)
{
    private static readonly TimeSpan LongestHold = 10.Seconds();

    /// <summary>How long a press outlasts the last word from the hand that holds it.</summary>
    private static readonly TimeSpan PressTime = 400.Ms();

    private readonly Dictionary<Device, Alarm> _ends = [];

    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Of("pulse COIL [TIME]", CommandForm.Action, "Fire a coil once.", Pulse),
            BenchCommand.Of(
                "repeat COIL [COUNT] [EVERY] [TIME]",
                CommandForm.Routine,
                "Fire it 5 times, a second apart.",
                Repeat
            ),
            BenchCommand.Of("hold COIL [TIME]", CommandForm.Routine, $"Hold it for 1s, or up to {LongestHold.Text()}.", Hold),
            BenchCommand.Instant(
                "press COIL",
                CommandForm.Action,
                $"Hold it for as long as this is repeated within {PressTime.Text()}.",
                Press
            ),
            BenchCommand.Instant("release COIL", CommandForm.Action, "End a hold now.", (_, words) =>
                Release(Coils.Find(words[0]))
            ),
            BenchCommand.Of("step [EVERY|ask]", CommandForm.Routine, "Fire each named coil in turn, a second apart.", Step),
            BenchCommand.Of("tune COIL", CommandForm.Routine, "Try longer and shorter pulses, and save the best.", Tune),
            BenchCommand.Of("save COIL TIME", CommandForm.Action, "Write a coil's pulse to machine.yaml.", SavePulse),
            BenchCommand.Instant(
                "arm RULE [TIME]",
                CommandForm.Action,
                "Let one flipper or autofire follow its switch, for 60s.",
                Arm
            ),
            BenchCommand.Instant("disarm", CommandForm.Action, "End that sooner.", Disarm),
        ];

    private BenchCoils Coils => parts.Coils;

    /// <summary>The coil's own limits judge the length, so that a refusal names them.</summary>
    private static TimeSpan Length(Words words, int index, TimeSpan fallback) => words.Time(index, fallback, 1.Ms(), Time.Never);

    private IEnumerable<Wait> Pulse(BenchJob job, Words words)
    {
        var coil = Coils.Find(words[0]);
        Fire(job, coil, Length(words, 1, Coils.PulseOf(coil)));
        yield return Coils.Settle(RefusalException.ThrowIf, coil);
    }

    private IEnumerable<Wait> Repeat(BenchJob job, Words words)
    {
        var coil = Coils.Find(words[0]);
        var (count, every) = (words.Get(1, Values.Integer(1, 1000), 5), words.Time(2, 1.Seconds(), 100.Ms(), 60.Seconds()));
        var length = Length(words, 3, Coils.PulseOf(coil));
        for (var number = 1; number <= count; number++)
        {
            Fire(job, coil, length, $" ({number} of {count})");
            var next = Time.Max(parts.Now + every, coil.RestsUntil);
            yield return Coils.Settle(job.Warn, coil);
            yield return new Wait(number == count ? TimeSpan.Zero : next - parts.Now);
        }
    }

    private IEnumerable<Wait> Hold(BenchJob job, Words words)
    {
        var (coil, time) = (Coils.Find(words[0]), words.Time(1, 1.Seconds(), 10.Ms(), LongestHold));
        Coils.Hold(coil);
        try
        {
            _ends.GetValueOrDefault(coil)?.Cancel();
            job.Say($"Holding {Coils.Describe(coil)} at {Values.Percent(coil.Wiring.HoldPower)} for {time.Text()}.");
            yield return new Wait(time, () => !coil.IsHeld);
        }
        finally
        {
            coil.Release();
        }

        yield return Coils.Settle(job.Warn, coil);
        job.Say("Released.");
    }

    private void Press(BenchJob job, Words words)
    {
        var coil = Coils.Find(words[0]);
        var wasHeld = coil.IsHeld;

        // A press that was cut off at max_hold stays refused until the hand lets go, which is when the renewals stop.
        EndAfter(coil, PressTime, coil.Release);
        Coils.Hold(coil);
        if (!wasHeld)
        {
            job.Say($"Holding {Coils.Describe(coil)} at {Values.Percent(coil.Wiring.HoldPower)}.");
        }
    }

    private void Release(Coil coil)
    {
        _ends.GetValueOrDefault(coil)?.Cancel();
        coil.Release();
    }

    private IEnumerable<Wait> Step(BenchJob job, Words words)
    {
        var isAsking = words.Is(0, "ask");
        var every = isAsking ? TimeSpan.Zero : words.Time(0, 1.Seconds(), 100.Ms(), 60.Seconds());
        var coils = Coils.States().Where(coil => coil.IsNamed).Select(coil => Coils.Find(coil.Name)).ToList();
        RefusalException.ThrowIf(
            coils.Count > 0 ? null : "machine.yaml names no coil yet; \"wire coils\" steps through the spare outputs"
        );
        for (var next = 0; next < coils.Count;)
        {
            if (isAsking)
            {
                yield return job.Choose($"Next is {Coils.Describe(coils[next])}.", "fire", "again", "skip", "done");
            }

            var (index, after) = job.Reply switch
            {
                "again" => (Math.Max(0, next - 1), Math.Max(1, next)),
                "skip" => (-1, next + 1),
                "done" => (-1, coils.Count),
                _ => (next, next + 1),
            };
            if (index >= 0)
            {
                Fire(job, coils[index], Coils.PulseOf(coils[index]), $" ({index + 1} of {coils.Count})");
                var due = parts.Now + (after == coils.Count ? TimeSpan.Zero : every);
                yield return Coils.Settle(job.Warn, coils[index]);
                yield return new Wait(due - parts.Now);
            }

            next = after;
        }
    }

    private IEnumerable<Wait> Tune(BenchJob job, Words words)
    {
        var coil = Coils.Find(words[0]);
        var length = Coils.PulseOf(coil);
        job.Say("Enter fires it. + and - change the pulse by 1ms and fire, ++ and -- by 5ms. Or type a time.");
        while (true)
        {
            yield return job.Ask($"{Coils.Describe(coil)} at {length.Text()}.", "fire", "+", "-", "++", "--", "save", "done");
            if (job.Reply is "save" or "done" or "quit")
            {
                yield return Wait.For(job.Reply == "save" ? Save(job, coil, length) : []);
                yield break;
            }

            var wanted = job.Reply switch
            {
                "fire" => length,
                "+" or "-" => length + (job.Reply == "+" ? 1 : -1).Ms(),
                "++" or "--" => length + (job.Reply == "++" ? 5 : -5).Ms(),
                _ => Values.TryParseTime(job.Reply, out var typed) ? typed : (TimeSpan?)null,
            };
            var refusal = wanted is { } time ? Coils.TryPulse(coil, time) : "answer +, -, ++, --, a time, save or done";
            if (refusal is not null)
            {
                job.Warn(refusal);
                continue;
            }

            length = wanted!.Value;
            job.Say($"Pulsed for {length.Text()}.");
            yield return Coils.Settle(job.Warn, coil);
        }
    }

    private IEnumerable<Wait> SavePulse(BenchJob job, Words words) => Save(job, Coils.Find(words[0]), Length(words, 1, default));

    /// <summary>
    /// Where max_pulse is not written it follows the pulse, so the file's own check would let any length through.
    /// </summary>
    private IEnumerable<Wait> Save(BenchJob job, Coil coil, TimeSpan length)
    {
        RefusalException.ThrowIf(Coils.WhyTooLong(coil, length));
        if (Coils.NameOf(coil) is not { } name)
        {
            yield return Wait.For(
                Naming.AskAndSave(job, $"What is the coil on {coil.Name} called?", given =>
                    Naming.Coil(parts, job, parts.Ports.At(coil.Name, PortKind.Solenoid)!, given, length)
                )
            );
            yield break;
        }

        yield return parts.Save(job, ConfigEdit.Set(coil.Kind, name, ("pulse", length.Text())), () =>
            Coils.NoteSaved(coil, length)
        );
        job.Say("The bench pulses it so from now on. Flippers, autofires, ball devices and Lua follow when Backbox next starts.");
    }

    private void Arm(BenchJob job, Words words)
    {
        var (rule, time) = (FindRule(words[0]), words.Time(1, 60.Seconds(), 100.Ms(), 600.Seconds()));
        parts.Ports.RequireAllReady();
        foreach (var each in parts.Rules)
        {
            _ends.GetValueOrDefault(each)?.Cancel();
            each.IsEnabled = each == rule;
        }

        EndAfter(rule, time, () =>
        {
            if (rule.IsEnabled && parts.Machine.IsAtBench)
            {
                rule.IsEnabled = false;
                parts.Machine.Log.Info($"{rule} is disarmed, as its time is up");
            }
        });
        job.Say($"Armed {rule} for {time.Text()}: {rule.Switch.Name} now fires {Coils.Describe(rule.Coil)}.");
    }

    private void Disarm(BenchJob job, Words words)
    {
        foreach (var rule in parts.Rules)
        {
            rule.IsEnabled = false;
        }

        job.Say("Nothing is armed.");
    }

    /// <summary>By its own name, as <c>flipper.left</c> where two kinds share one, or by its coil's name or address.</summary>
    private BoardRule FindRule(string word)
    {
        var named = parts.Rules.Where(rule => rule.Name == word || $"{rule.Kind}.{rule.Name}" == word).ToList();
        var coil = parts.Ports.Find(word, parts.Machine.Coils, each => each.Wiring);
        return (named.Count > 0 ? named : [.. parts.Rules.Where(rule => rule.Coil == coil)]) switch
        {
            [var only] => only,
            [] => throw new RefusalException(
                $"there is no flipper or autofire \"{Spelling.Shorten(word)}\""
                    + (
                        parts.Rules.Count == 0
                            ? "; add one to machine.yaml"
                            : Spelling.Suggest(word, parts.Rules.Select(rule => rule.Name))
                    )
            ),
            var several => throw new RefusalException(
                $"say which is meant: {string.Join(" or ", several.Select(rule => $"{rule.Kind}.{rule.Name}"))}"
            ),
        };
    }

    private void Fire(BenchJob job, Coil coil, TimeSpan length, string count = "")
    {
        RefusalException.ThrowIf(Coils.TryPulse(coil, length));
        job.Say($"Pulsed {Coils.Describe(coil)} for {length.Text()}{count}.");
    }

    private void EndAfter(Device device, TimeSpan time, Action end)
    {
        if (!_ends.TryGetValue(device, out var alarm))
        {
            _ends[device] = alarm = parts.Machine.Clock.CreateAlarm(end);
        }

        alarm.SetAfter(time);
    }
}
