using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>
/// Nothing can be read from a string of pixels, so this lights one byte at a time and asks what the builder sees.
/// </summary>
internal sealed class StringFinder(BenchParts parts)
{
    private const byte Level = 160;

    public IEnumerable<BenchCommand> All =>
        [BenchCommand.Of("string [CARD]", CommandForm.Routine, "Find a pixel string's colour order and length.", Find)];

    /// <summary>Where a board cannot guard itself, asks how far it may be written to.</summary>
    public static IEnumerable<Wait> AskForLimit(BenchParts parts, BenchJob job, List<BoardPort> bytes)
    {
        if (bytes.Find(port => !parts.Lights.IsSafe(port)) is not { } risky)
        {
            yield break;
        }

        job.Say($"Take care with {NameOf(bytes)}: {risky.Risk}.");
        var counts = Values.Integer(1, bytes.Count / BenchLights.UsualOrder.Length);
        while (true)
        {
            yield return job.Ask("How many pixels is the card set up for?", "unknown");
            if (job.Reply == "unknown")
            {
                yield break;
            }

            if (counts.Parse(job.Reply!, out var count) is not { } fault)
            {
                parts.Lights.Vouch(risky, count * BenchLights.UsualOrder.Length);
                yield break;
            }

            job.Warn(fault);
        }
    }

    public static string NameOf(IReadOnlyList<BoardPort> bytes) => $"{bytes[0].Platform}-{bytes[0].Card}";

    private IEnumerable<Wait> Find(BenchJob job, Words words)
    {
        var all = Choose(words.At(0));
        parts.Lights.Darken();
        yield return Wait.For(AskForLimit(parts, job, all));
        var bytes = all.FindAll(parts.Lights.IsSafe);
        RefusalException.ThrowIf(
            bytes.Count > 0
                ? null
                : "then save a count in the card first, with its platform's set-up command (\"backbox --help\" lists them)"
        );

        var order = "";
        while (order.Length < Math.Min(4, bytes.Count) && order != "www")
        {
            yield return Probe(
                job,
                bytes,
                order.Length,
                "One pixel is lit, at the start of the string. What colour is it?",
                "none",
                "red",
                "green",
                "blue",
                "white"
            );
            RefusalException.ThrowIf(
                job.Reply != "none" || order.Length == 3
                    ? null
                    : "check the string's power and ground, and that the data wire goes to the end marked DIN"
            );
            order += job.Reply![0];
        }

        // Unless white has turned up, a fourth byte belongs to the second pixel.
        order =
            order == "www" ? "w"
            : order.Contains('w') ? order
            : order[..Math.Min(3, order.Length)];
        RefusalException.ThrowIf(
            order == "w" || (order.Distinct().Count() == order.Length && "rgb".All(order.Contains))
                ? null
                : "those colours fit no kind of pixel; try again, and check the string's ground"
        );

        // The first pixel is there, and the one past the most that can be driven counts as missing.
        var (most, lit, dark) = (bytes.Count / order.Length, 1, (bytes.Count / order.Length) + 1);
        while (dark - lit > 1)
        {
            var middle = (lit + dark) / 2;
            yield return Probe(
                job,
                bytes,
                (middle - 1) * order.Length,
                $"Now only pixel {middle} is on. Is a pixel lit anywhere?",
                "yes",
                "no"
            );
            (lit, dark) = job.Reply == "yes" ? (middle, dark) : (lit, middle);
        }

        parts.Lights.NoteOrder(bytes[0], order);
        job.Say(
            $"The string on {NameOf(bytes)} has {(lit == most ? "at least " : "")}{lit} pixel{(lit == 1 ? "" : "s")} of "
                + $"type {order}."
        );
        yield return Wait.For(Conclude(job, bytes, order, lit));
    }

    private IEnumerable<Wait> Conclude(BenchJob job, List<BoardPort> bytes, string order, int count)
    {
        var lights = bytes.Select(port => port.Device).OfType<LightWiring>().Distinct().ToList();
        if (lights.Find(light => light.Channels != order) is { } other)
        {
            job.Warn(
                $"{other.Subject} has \"type: {other.Channels}\" in machine.yaml ({other.At.Place}); "
                    + $"unless the string is mixed, make it \"type: {order}\""
            );
        }

        if (bytes.Skip(count * order.Length).FirstOrDefault(port => port.Device is not null)?.Device is { } beyond)
        {
            job.Warn($"{beyond.Subject} lies beyond the end of the string; look for a break after pixel {count}");
        }

        var used = bytes.Take(count * order.Length).ToList();
        if (used.TrueForAll(port => parts.Ports.NameOf(port) is null))
        {
            var row = used.Chunk(order.Length).Select(pixel => BenchLights.Spare(pixel, order)).ToList();
            yield return Wait.For(
                Naming.AskAndSave(
                    job,
                    "To save it as one row, give it a name. (\"wire lights\" names pixels one by one.)",
                    name => Naming.Light(parts, job, row, name)
                )
            );
        }
    }

    private Wait Probe(BenchJob job, List<BoardPort> bytes, int number, string question, params string[] choices)
    {
        return Wait.For(Script());

        IEnumerable<Wait> Script()
        {
            var (target, colour) = parts.Lights.Isolate(bytes, number, Level);
            try
            {
                parts.Lights.Set([target], colour);
                yield return job.Choose(question, choices);
            }
            finally
            {
                parts.Lights.Clear([target]);
            }
        }
    }

    private List<BoardPort> Choose(string? word)
    {
        parts.Ports.RequireAllReady();
        var strings = parts.Lights.Strings;
        var chosen = strings.FindAll(bytes =>
            word is null
            || word == bytes[0].Platform
            || word == NameOf(bytes)
            || word.StartsWith($"{NameOf(bytes)}-", StringComparison.Ordinal)
        );
        return chosen is [var only]
            ? only
            : throw new RefusalException(
                strings.Count == 0
                    ? "no card has a pixel wing"
                    : $"name the card that the string is on: {string.Join(" or ", strings.Select(NameOf))}"
            );
    }
}
