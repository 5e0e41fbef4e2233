using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>An entry for a spare port, and what makes its name work at the bench once it has been saved.</summary>
internal sealed record Naming(BenchParts Parts, BenchJob Job, ConfigEdit Edit, Action Saved)
{
    public static Naming Switch(BenchParts parts, BenchJob job, BoardPort port, string name, bool isNormallyClosed) =>
        new(
            parts,
            job,
            isNormallyClosed
                ? ConfigEdit.Add("switch", name, ("at", port.Address), ("normally_closed", "true"))
                : ConfigEdit.Add("switch", name, ("at", port.Address)),
            () => parts.Ports.GiveName(port, name)
        );

    public static Naming Coil(BenchParts parts, BenchJob job, BoardPort port, string name, TimeSpan pulse) =>
        new(parts, job, ConfigEdit.Add("coil", name, ("at", port.Address), ("pulse", pulse.Text())), () =>
        {
            parts.Ports.GiveName(port, name);
            parts.Coils.NoteSaved(parts.Coils.On(port), pulse);
        });

    public static Naming Light(BenchParts parts, BenchJob job, IReadOnlyList<LightTarget> row, string name)
    {
        var first = row[0].Ports[0];
        var isPixel = first.Kind == PortKind.PixelByte;
        List<(string, YamlValue)> values =
        [
            isPixel && first.Number % BenchLights.UsualOrder.Length != 0
                ? ("channel", first.Address)
                : ("at", BenchLights.AddressOf(first)),
            ("type", isPixel ? row[0].Channels : Values.Word(first.Kind)),
        ];
        if (row.Count > 1)
        {
            values.Add(("count", $"{row.Count}"));
        }

        return new Naming(parts, job, ConfigEdit.Add("light", name, values), () => parts.Lights.GiveName(row, name));
    }

    /// <summary>
    /// Asks until a name has been saved, or the answer is one of the choices. Those are <c>skip</c> and any others given.
    /// </summary>
    public static IEnumerable<Wait> AskAndSave(BenchJob job, string question, Func<string, Naming> name, params string[] others)
    {
        string[] choices = ["skip", .. others];
        for (var isSettled = false; !isSettled;)
        {
            yield return job.Ask(question, choices);
            isSettled = true;
            if (!choices.Contains(job.Reply) && !(others.Contains("again") && Values.TryParseTime(job.Reply, out _)))
            {
                yield return name(string.Join('_', Words.Split(job.Reply!)))
                    .Save(fault =>
                    {
                        job.Warn(fault);
                        isSettled = false;
                    });
            }
        }
    }

    /// <param name="refused">By default a refusal ends the job.</param>
    public Wait Save(Action<string>? refused = null) => Parts.Save(Job, Edit, Saved, refused);
}
