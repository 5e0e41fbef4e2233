using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Commands;

internal sealed class LightCommands(BenchParts parts)
{
    /// <summary>Up to this many lights get the colour as it was asked for.</summary>
    private const int FewLights = 8;

    private const double SafeShare = 0.25;

    /// <summary>What one colour of a common serial LED draws when it is fully on.</summary>
    private const double AmpsPerChannel = 0.02;

    /// <summary>Within what a bench supply and thin wire take.</summary>
    private const double SafeAmps = 1.5;

    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Instant(
                "light LIGHT [COLOUR]",
                CommandForm.Action,
                "Set a light or a row: white, another colour, or off.",
                Light
            ),
            BenchCommand.Instant("lights [COLOUR]", CommandForm.Action, "Set every named light, at a safe brightness.", Lights),
            BenchCommand.Of(
                "walk [LIGHT] [EVERY|ask]",
                CommandForm.Routine,
                "Light one at a time: all named lights, or one row.",
                Walk
            ),
        ];

    private List<LightTarget> Named =>
        parts.Lights.Named is [_, ..] named
            ? named
            : throw new RefusalException("machine.yaml names no light yet; try \"light ADDRESS\", \"string\" or \"wire lights\"");

    private void Light(BenchJob job, Words words)
    {
        var (targets, colour) = (parts.Lights.Find(words[0]), words.Colour(1));
        var dimmed = SetSafely(targets, colour);
        job.Say($"{(targets is [var only] ? only.Name : words[0])} is {words.At(1) ?? "white"}{dimmed}.");
    }

    private void Lights(BenchJob job, Words words)
    {
        var targets = Named;
        var dimmed = SetSafely(targets, words.Colour(0), isAlwaysDimmed: true);
        job.Say(
            $"{(targets.Count == 1 ? "The one light is" : $"All {targets.Count} lights are")} "
                + $"{words.At(0) ?? "white"}{dimmed}."
        );
    }

    /// <summary>Returns the end of a sentence that says how far they were dimmed.</summary>
    private string SetSafely(IReadOnlyList<LightTarget> targets, Colour colour, bool isAlwaysDimmed = false)
    {
        var channels = targets
            .Where(target => target.Named?.Wiring.LightKind is null or LightKind.Pixel)
            .Sum(target => target.Channels.Length);
        var share =
            colour == Colour.Off || (targets.Count <= FewLights && !isAlwaysDimmed)
                ? 1
                : Math.Min(SafeShare, SafeAmps / (channels * AmpsPerChannel));

        // The mixer applies the gamma afterwards.
        var scale = Math.Pow(share, 1 / parts.Machine.Config.Lighting.Gamma);
        parts.Lights.Set(targets, new Colour(Dim(colour.Red), Dim(colour.Green), Dim(colour.Blue)));
        return share < 1 ? $", dimmed to {share * 100:0.#}% to spare the supply" : "";

        byte Dim(byte level) => (byte)Math.Max(level > 0 ? 1 : 0, level * scale);
    }

    private IEnumerable<Wait> Walk(BenchJob job, Words words)
    {
        var row = words.TakeFirstIf(word => word != "ask" && !Values.TryParseTime(word, out _));
        var (targets, isAsking) = (row is null ? Named : parts.Lights.Find(row), words.Is(0, "ask"));
        var every = isAsking ? TimeSpan.Zero : words.Time(0, 500.Ms(), 50.Ms(), 60.Seconds());
        parts.Lights.Darken();
        for (var index = 0; index < targets.Count && job.Reply != "done"; index += job.Reply == "back" ? -Math.Sign(index) : 1)
        {
            var text = $"{targets[index].Name} is lit ({index + 1} of {targets.Count}).";
            try
            {
                parts.Lights.Set([targets[index]], Colour.White);
                if (!isAsking)
                {
                    job.Say(text);
                }

                yield return isAsking ? job.Choose(text, "next", "back", "done") : new Wait(every);
            }
            finally
            {
                parts.Lights.Clear([targets[index]]);
            }
        }
    }
}
