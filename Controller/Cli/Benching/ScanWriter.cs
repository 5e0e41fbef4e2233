using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Platforms.Opp.Setup;

namespace Backbox.Controller.Cli.Benching;

/// <summary>Starts a machine.yaml from a scan. In one that exists, it adds only the keys that its platforms leave out.</summary>
internal sealed class ScanWriter(OppScan scan, string machine, Output output)
{
    private readonly string _file = MachineLoader.Locate(machine);

    private IEnumerable<FoundPort> Ports => scan.Answering.OrderBy(port => int.Parse(port.Platform));

    /// <summary>Returns false if something stood in the way, which it has told.</summary>
    public bool Write() => File.Exists(_file) ? FillIn() : Start();

    private static IEnumerable<(string Key, YamlValue Value)> Description(FoundPort port)
    {
        var versions = port.Cards.Select(card => card.Firmware).ToList();
        yield return ("family", port.Cards[0].Family);
        yield return ("firmware", versions.Distinct().Count() == 1 ? versions[0] : List(versions));
        if (port.Cards.All(card => card.HasSoundWings))
        {
            yield return ("cards", YamlValue.List([.. port.Cards.Select(card => List(card.Wings))]));
        }

        static YamlValue List(IEnumerable<string> texts) => YamlValue.List([.. texts.Select(text => (YamlValue)text)]);
    }

    private static IEnumerable<string> Keys(FoundPort port) =>
        [
            "type: opp",
            .. port.IsFoundBySerial ? [] : new[] { $"port: {(YamlValue)port.Path}" },
            .. port.Cards[0].Serial is { } serial ? new[] { $"serial: {serial}" } : [],
            .. Description(port).Select(each => $"{each.Key}: {each.Value}"),
        ];

    private bool Start()
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(_file)!);
        var platforms = Ports.SelectMany(port => Keys(port).Select(key => $"    {key}").Prepend($"  {port.Platform}:"));
        using (var writer = new StreamWriter(new FileStream(_file, FileMode.CreateNew)))
        {
            writer.Write(
                $$"""
                format: 1
                name: {{(YamlValue)folder.Name}}

                # As the cards described themselves. Backbox refuses cards that differ, so keep this up to date.
                platforms:
                {{string.Join('\n', platforms)}}

                # At the bench, "wire" fills in these sections.
                switches:
                {{Example(PortKind.Input, "left_button", "")}}
                coils:
                {{Example(PortKind.Solenoid, "knocker", ", pulse: 10ms")}}
                lights:

                """
            );
        }

        output.Line();
        output.Line($"Wrote {_file}.");
        if (FirstAddress(PortKind.Solenoid) is { } solenoid)
        {
            output.Line($"Fire a coil:       backbox bench {Output.ForShell(machine)} pulse {solenoid}");
        }

        output.Line($"Try all the rest:  backbox bench {Output.ForShell(machine)}");
        return true;

        string Example(PortKind kind, string name, string more) =>
            FirstAddress(kind) is { } address ? $"  # {name}: {{ at: {address}{more} }}\n" : "";
    }

    private string? FirstAddress(PortKind kind) =>
        (
            from port in Ports
            from card in port.Cards
            from number in card.NumbersOf(kind)
            select $"{port.Platform}-{card.Number}-{number}"
        ).FirstOrDefault();

    private bool FillIn()
    {
        var plans = MachineLoader
            .LoadBoardsOnly(_file, KnownPlatforms.All, new Problems())
            .Platforms.Select(platform => platform.Plan)
            .ToList();
        var editor = new MachineEditor(_file, KnownPlatforms.All);
        var faults = scan.Answering.Select(port => FillIn(port, OppScan.FindIn(plans, port), editor)).OfType<string>().ToList();
        faults.ForEach(fault => Output.Messages.Line(Severity.Error, fault));
        return faults.Count == 0;
    }

    /// <summary>Returns null, or why the port is not as the file says.</summary>
    private string? FillIn(FoundPort port, PlatformMatch? match, MachineEditor editor)
    {
        if (match is not { Difference: null })
        {
            var why = match is null
                ? $"{_file} exists already, and has no platform for {port.Path}"
                : $"platform \"{match.Platform}\" differs from {port.Path}: {match.Difference}";
            return $"{why}. It was left as it is; under \"platforms:\", those cards would be\n  {match?.Platform ?? "NAME"}: "
                + $"{{ {string.Join(", ", Keys(port))} }}";
        }

        var missing = Description(port).Where(each => match.Lacks.Contains(each.Key)).ToList();
        var result = missing.Count == 0 ? null : editor.Apply(ConfigEdit.Set("platform", match.Platform, missing));
        if (result?.Fault is null)
        {
            output.Line(
                result is null
                    ? $"Platform \"{match.Platform}\" describes {port.Path} already."
                    : $"Added {string.Join(", ", missing.Select(each => each.Key))} to platform \"{match.Platform}\" in {result.File} "
                        + $"(backup: {result.Backup})."
            );
        }

        return result?.Fault is { } fault ? $"platform \"{match.Platform}\" was left as it is: {fault}" : null;
    }
}
