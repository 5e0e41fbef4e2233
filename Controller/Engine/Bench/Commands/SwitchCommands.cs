using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Bench.Watching;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Commands;

internal sealed class SwitchCommands(BenchParts parts)
{
    /// <summary>Long enough for a board to report a change.</summary>
    private static readonly TimeSpan HitLength = 50.Ms();

    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Instant(
                "switches",
                CommandForm.View,
                "Every switch, with its hits, shortest closure and bounces.",
                Switches
            ),
            BenchCommand.Instant("matrix", CommandForm.View, "Each switch matrix as a grid.", Matrix),
            BenchCommand.Of(
                "watch [TIME]",
                CommandForm.Look,
                "Tell each change of a switch and each pulse, as it happens.",
                Watch
            ),
            BenchCommand.Instant("clear", CommandForm.Look, "Start the counts of switches, links and counters afresh.", Clear),
            .. parts.Options.Simulation is null
                ? []
                : new[]
                {
                    BenchCommand.Of("hit SWITCH", CommandForm.Action, "Work an emulated switch for a moment.", (_, words) =>
                        Work(parts, words[0], true, false)
                    ),
                    BenchCommand.Of("close SWITCH", CommandForm.Action, "Make an emulated switch active.", (_, words) =>
                        Work(parts, words[0], true)
                    ),
                    BenchCommand.Of("open SWITCH", CommandForm.Action, "Let it go.", (_, words) => Work(parts, words[0], false)),
                },
        ];

    /// <summary>Takes an emulated switch through some states.</summary>
    public static IEnumerable<Wait> Work(BenchParts parts, string word, params bool[] states)
    {
        var (switches, simulation) = (parts.Machine.Switches, parts.Options.Simulation!);
        var named = parts.Ports.Find(word, switches, each => each.Config.Wiring);
        var port = named is not null
            ? null
            : parts.Ports.Find(word, PortKind.Input)
                ?? throw parts.Ports.Unknown(word, PortKind.Input, switches.ExplainUnknown(word));
        Action<bool> set = named is null
            ? closed => simulation.SetClosed(port!, closed)
            : active => simulation.SetActive(named.Index, active);
        try
        {
            foreach (var state in states)
            {
                set(state);
                yield return new Wait(HitLength);
            }
        }
        finally
        {
            set(states[^1]);
        }
    }

    private void Switches(BenchJob job, Words words)
    {
        var states = parts.Switches.States();
        job.Show(
            "",
            ["switch", "address", "state", "hits", "shortest", "bounces"],
            states.Select(each =>
                new[]
                {
                    each.IsNamed ? each.Name : "(not named)",
                    each.Address,
                    each.IsActive ? "ACTIVE" : "-",
                    $"{each.Hits}",
                    Rounded(each.Shortest),
                    $"{each.Bounces}",
                }
            )
        );
        if (states.Find(each => !each.IsNamed) is { } spare)
        {
            job.Say($"To name one, paste \"NAME: {{ at: {spare.Address} }}\" under \"switches:\", or use \"wire switches\".");
        }
        else if (states.Count == 0)
        {
            job.Say("No switch is named yet. One that you press appears here under its address.");
        }

        WarnOfRectangles(job, parts.Matrices.States());
    }

    private void Matrix(BenchJob job, Words words)
    {
        parts.Ports.RequireAllReady();
        var matrices = parts.Matrices.States();
        RefusalException.ThrowIf(matrices.Count > 0 ? null : "no card has a switch matrix; \"switches\" shows the direct inputs");
        foreach (var matrix in matrices)
        {
            job.Show(
                $"Matrix on {matrix.Name}: [closed], (has been closed), * has a name",
                ["", .. matrix.Cells.Select(cell => cell.Column).Distinct().Select(column => $"col {column}")],
                matrix
                    .Cells.GroupBy(cell => cell.Row)
                    .Select(row => (IReadOnlyList<string>)[$"row {row.Key}", .. row.Select(Draw)])
            );
        }

        WarnOfRectangles(job, matrices);

        static string Draw(CellState cell) =>
            (
                cell.IsClosed ? $"[{cell.Number}]"
                : cell.Hits > 0 ? $"({cell.Number})"
                : $" {cell.Number} "
            ) + (cell.Name is null ? "" : "*");
    }

    private IEnumerable<Wait> Watch(BenchJob job, Words words)
    {
        var (time, began) = (words.Time(0, Time.Never, 10.Ms(), Time.Never), parts.Now);
        parts.Switches.Changed += TellSwitch;
        parts.Machine.Gate.Fired += TellCoil;
        try
        {
            job.Say("Watching the switches.");
            yield return new Wait(time);
        }
        finally
        {
            parts.Switches.Changed -= TellSwitch;
            parts.Machine.Gate.Fired -= TellCoil;
        }

        void TellSwitch(InputRecord input)
        {
            var who = parts.Switches.NameOf(input) is { } name ? $"{name} ({input.Address})" : $"{input.Address} (not named)";
            var isInverted = input.Named is { Config.Wiring.NormallyClosed: true };
            var what =
                isInverted ? (input.IsActive ? "active" : "inactive")
                : input.IsActive ? "closed"
                : "opened";
            var after = !input.IsActive && input.Lasted is not null ? $" after {Rounded(input.Lasted)}" : "";
            Tell($"{who} {what}{(input.IsBounce ? ", a bounce" : after)}");
        }

        void TellCoil(CoilWiring coil, TimeSpan length) =>
            Tell($"{parts.Coils.Describe(parts.Coils[coil])} fired for {length.Text()}");

        void Tell(string what) => job.Say($"{(parts.Now - began).TotalSeconds,8:0.000}s  {what}");
    }

    private void Clear(BenchJob job, Words words)
    {
        parts.Switches.Clear();
        parts.Matrices.Clear();
        parts.Links.Clear();

        // In play the counts belong to the rules.
        foreach (var counter in parts.Machine.Counters.Where(_ => parts.Machine.IsAtBench))
        {
            counter.Reset();
        }

        job.Say("The counts are cleared.");
    }

    private static void WarnOfRectangles(BenchJob job, IEnumerable<MatrixState> matrices)
    {
        foreach (var corners in matrices.SelectMany(matrix => matrix.Rectangles))
        {
            job.Warn(MatrixWatch.Explain(corners));
        }
    }

    /// <summary>Polls come a millisecond or so apart, so finer figures would be noise.</summary>
    private static string Rounded(TimeSpan? time) =>
        time is { } known ? Math.Max(1, Math.Round(known.TotalMilliseconds)).Ms().Text() : "-";
}
