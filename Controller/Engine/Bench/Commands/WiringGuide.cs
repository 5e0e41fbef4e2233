using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Bench.Watching;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>Finds out what is wired where by trying it, and writes each answer to machine.yaml as it is given.</summary>
internal sealed class WiringGuide(BenchParts parts)
{
    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Of(
                "wire [switches|coils|lights]",
                CommandForm.Routine,
                "Press a switch, or see an output work, and name it.",
                Wire
            ),
            BenchCommand.Of("name switch|coil|light ADDRESS NAME", CommandForm.Action, "Add a device to machine.yaml.", Name),
        ];

    private PortMap Ports => parts.Ports;

    private IEnumerable<Wait> Wire(BenchJob job, Words words)
    {
        Ports.RequireAllReady();
        string[] kinds = ["switches", "coils", "lights"];
        if (words.Count == 0)
        {
            yield return job.Choose("What do you want to name?", kinds);
        }

        yield return Wait.For(
            (job.Reply ?? words.Keyword(0, kinds)) switch
            {
                "switches" => WireSwitches(job),
                "coils" => WireCoils(job),
                _ => WireLights(job),
            }
        );
    }

    private IEnumerable<Wait> Name(BenchJob job, Words words)
    {
        var (kind, address, name) = (words.Keyword(0, "switch", "coil", "light"), words[1], words[2]);
        var portKind = kind == "switch" ? PortKind.Input : PortKind.Solenoid;
        var light = kind == "light" ? parts.Lights.Find(address)[0] : null;
        var port = light is not null
            ? light.Ports is [var first, ..]
                ? first
                : null
            : Ports.Find(address, portKind)
                ?? throw Ports.Unknown(address, portKind, $"\"{Spelling.Shorten(address)}\" is not an address such as 0-0-8");
        if ((port is null ? light!.Name : Ports.NameOf(port)) is { } taken)
        {
            throw new RefusalException($"that is {kind} \"{taken}\" already; to rename it, edit machine.yaml");
        }

        yield return (
            light is not null ? Naming.Light(parts, job, [light], name)
            : kind == "switch" ? Naming.Switch(parts, job, port!, name, isNormallyClosed: false)
            : Naming.Coil(parts, job, port!, name, parts.Coils.PulseOf(parts.Coils.On(port!)))
        ).Save();
    }

    private IEnumerable<Wait> WireSwitches(BenchJob job)
    {
        var closedAtRest = Ports.Of(PortKind.Input).Where(Ports.IsClosed).Select(port => port.Address).ToHashSet();
        InputRecord? pressed = null;
        parts.Switches.Changed += Notice;
        try
        {
            while (true)
            {
                pressed = null;
                yield return job.Ask("Press a switch.", "done") with
                {
                    IsOver = () => pressed is not null,
                };
                if (job.Reply is "done" or "quit")
                {
                    yield break;
                }

                // With emulated boards there is nothing to press, so typing the address does it.
                var typed = job.Reply is null ? null : Words.Split(job.Reply)[^1];
                if (
                    (pressed is null ? Ports.Find(typed!, PortKind.Input) : Ports.At(pressed.Address, PortKind.Input)) is { } port
                )
                {
                    yield return Wait.For(NameSwitch(job, port, closedAtRest.Contains(port.Address)));
                }
                else if (pressed is null)
                {
                    job.Warn("press a switch, type the address of an input, or answer done");
                }
                else
                {
                    job.Say($"That is {parts.Switches.NameOf(pressed) ?? "the input"} ({pressed.Address}).");
                }
            }
        }
        finally
        {
            parts.Switches.Changed -= Notice;
        }

        // Letting go of a switch is no press, however late it comes.
        void Notice(InputRecord input) =>
            pressed ??=
                input.IsActive != (input.Named is null && closedAtRest.Contains(input.Address)) && !input.IsBounce ? input : null;
    }

    private IEnumerable<Wait> NameSwitch(BenchJob job, BoardPort port, bool wasClosed)
    {
        if (Ports.NameOf(port) is { } known)
        {
            job.Say($"That is {known} ({port.Address}).");
            yield break;
        }

        if (wasClosed)
        {
            yield return job.Choose(
                $"{port.Address} was closed to begin with. Is it closed with no ball on it, as an opto is?",
                "yes",
                "no"
            );
        }

        var isNormallyClosed = wasClosed && job.Reply == "yes";
        yield return Wait.For(
            Naming.AskAndSave(job, $"That is {port.Address}. What is it called?", name =>
                Naming.Switch(parts, job, port, name, isNormallyClosed)
            )
        );
    }

    private IEnumerable<Wait> WireCoils(BenchJob job)
    {
        var spare = Ports.Spare(PortKind.Solenoid);
        job.Say(
            spare.Count == 0
                ? "Every solenoid output has a name."
                : "Each spare output is pulsed when you say so. Keep your hands clear. If a coil barely moves, type a longer time, "
                    + "such as 20ms."
        );
        foreach (var port in spare)
        {
            yield return job.Choose($"Next is {port.Address}.", "fire", "skip", "done");
            var length = job.Reply == "fire" ? parts.Coils.PulseOf(parts.Coils.On(port)) : TimeSpan.Zero;
            for (
                var wanted = length;
                job.Reply is "fire" or "again" || Values.TryParseTime(job.Reply, out wanted);
                wanted = length
            )
            {
                if (parts.Coils.TryPulse(parts.Coils.On(port), wanted) is { } refusal)
                {
                    job.Warn(refusal);
                }
                else
                {
                    length = wanted;
                    job.Say($"Pulsed {port.Address} for {length.Text()}.");
                }

                yield return parts.Coils.Settle(job.Warn);
                yield return Wait.For(
                    Naming.AskAndSave(
                        job,
                        "What moved? Give it a name.",
                        name => Naming.Coil(parts, job, port, name, length),
                        "again",
                        "done"
                    )
                );
            }

            if (job.Reply == "done")
            {
                yield break;
            }
        }
    }

    private IEnumerable<Wait> WireLights(BenchJob job)
    {
        parts.Lights.Darken();
        List<List<LightTarget>> groups =
        [
            .. new[] { PortKind.Lamp, PortKind.LampMatrix }
                .SelectMany(Ports.Spare)
                .GroupBy(port => (port.Kind, port.Platform, port.Card), port => BenchLights.Spare([port], "w"))
                .Select(group => group.ToList()),
        ];
        foreach (var bytes in parts.Lights.Strings)
        {
            if (parts.Lights.OrderOf(bytes) is not { } order)
            {
                job.Say(
                    $"To name the pixels on {StringFinder.NameOf(bytes)}, "
                        + $"first find their type with \"string {StringFinder.NameOf(bytes)}\"."
                );
                continue;
            }

            groups.Add([.. SparePixels(bytes, order)]);
        }

        groups.RemoveAll(group => group.Count == 0);
        job.Say(
            groups.Count == 0
                ? "There is no spare light to try."
                : "Each spare light is lit in turn. \"end\" leaves out the rest of a card or string."
        );
        foreach (var group in groups.TakeWhile(_ => job.Reply != "done"))
        {
            foreach (var target in group.TakeWhile((_, index) => index == 0 || job.Reply is not ("end" or "done")))
            {
                try
                {
                    parts.Lights.Set([target], Colour.White);
                    var kind = target.Ports[0].Kind == PortKind.PixelByte ? "Pixel" : "Lamp";
                    yield return Wait.For(
                        Naming.AskAndSave(
                            job,
                            $"{kind} {target.Name} is lit. What is it called?",
                            name => Naming.Light(parts, job, [target], name),
                            "end",
                            "done"
                        )
                    );
                }
                finally
                {
                    parts.Lights.Clear([target]);
                }
            }
        }
    }

    /// <summary>The pixels in the gaps between named ones, and after the last.</summary>
    private IEnumerable<LightTarget> SparePixels(List<BoardPort> bytes, string order)
    {
        var pixel = new List<BoardPort>();
        foreach (var port in bytes.Where(parts.Lights.IsSafe))
        {
            pixel =
                Ports.NameOf(port) is not null ? []
                : pixel.Count < order.Length ? [.. pixel, port]
                : [port];
            if (pixel.Count == order.Length)
            {
                yield return BenchLights.Spare(pixel, order);
            }
        }
    }
}
