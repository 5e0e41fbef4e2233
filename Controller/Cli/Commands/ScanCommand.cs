using System.CommandLine;
using System.Text.Json;
using Backbox.Controller.Cli.Benching;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Platforms.Opp.Setup;

namespace Backbox.Controller.Cli.Commands;

internal static class ScanCommand
{
    private static readonly (PortKind Kind, string Word)[] Kinds =
    [
        (PortKind.Solenoid, "solenoids"),
        (PortKind.Input, "inputs"),
        (PortKind.Lamp, "lamps"),
        (PortKind.LampMatrix, "matrix_lamps"),
    ];

    public static Command Create()
    {
        var ports = new Option<string[]>("--port")
        {
            Description = "A port to try. Repeat it for each. [default: ports with the USB id of an OPP processor]",
            HelpName = "PORT",
        };
        var json = new Option<bool>("--json") { Description = "Print one JSON object." };
        var write = new Option<string>("--write")
        {
            Description = "Start a machine.yaml from what is found, or fill in what its platforms leave out.",
            HelpName = "MACHINE",
            Validators = { result => MachineArgument.RefuseEmpty(result) },
        };
        var command = new Command("scan", "Find OPP cards: port, serial number, firmware, wings and addresses. Nothing fires.")
        {
            ports,
            json,
            write,
        };
        command.SetAction(parsed =>
            Scan(parsed.GetValue(ports) ?? []) is { } scan
                ? Report(scan, parsed.GetValue(json), parsed.GetValue(write), wasAskedForAll: parsed.GetValue(ports) is [_, ..])
                : ExitCode.Problem
        );
        return command;
    }

    /// <summary>Two tables, of the cards and of their addresses, and then the cards' warnings.</summary>
    /// <param name="ports">Each with what its addresses begin with.</param>
    public static void Print(IEnumerable<(string Path, string Prefix, IReadOnlyList<FoundCard> Cards)> ports)
    {
        var cards = ports.SelectMany(port => port.Cards.Select(card => (port.Path, port.Prefix, Card: card))).ToList();
        Output
            .Columns(
                ["port", "card", "serial", "family", "firmware", "wings"],
                cards.Select(each =>
                    new[]
                    {
                        each.Path,
                        $"{each.Card.Number}",
                        each.Card.SerialText,
                        each.Card.Family,
                        each.Card.Firmware,
                        string.Join(", ", each.Card.Wings),
                    }
                )
            )
            .ForEach(Output.Results.Line);
        Output.Results.Line();
        Output
            .Columns(
                ["port", "address", "what", "N"],
                from each in cards
                from row in Kinds
                    .Select(kind => (Word: kind.Word.Replace('_', ' '), Numbers: each.Card.RangesOf(kind.Kind)))
                    .Append((Word: "pixels", Numbers: each.Card.HasPixels ? "from 0" : ""))
                where row.Numbers != ""
                select new[] { each.Path, $"{each.Prefix}{each.Card.Number}-N", row.Word, row.Numbers }
            )
            .ForEach(Output.Results.Line);
        foreach (var (path, _, card) in cards)
        {
            card.Warnings.ToList()
                .ForEach(warning => Output.Messages.Line(Severity.Warning, $"card {card.Number} on {path}: {warning}"));
        }
    }

    private static OppScan? Scan(string[] ports)
    {
        using var waiter = new SystemWaiter();
        try
        {
            return OppScan.Run(waiter.Connector, waiter, ports);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static int Report(OppScan scan, bool asJson, string? machine, bool wasAskedForAll)
    {
        var isAnyFound = scan.Answering.Any();
        if (asJson)
        {
            PrintJson(scan);
        }
        else if (isAnyFound)
        {
            Print(scan.Answering.Select(port => (port.Path, $"{port.Platform}-", port.Cards)));
        }

        var faults = scan.Ports.Select(port => port.Fault).OfType<string>().ToList();
        var isDone = isAnyFound && (faults.Count == 0 || !wasAskedForAll);
        faults.ForEach(fault => Output.Messages.Line(isDone ? Severity.Warning : Severity.Error, fault));
        scan.Warnings.ToList().ForEach(warning => Output.Messages.Line(Severity.Warning, warning));
        if (scan.Ports.Count == 0)
        {
            Output.Messages.Line(
                Severity.Error,
                "no port has the USB id of an OPP processor. Plug the card in, or name its port with --port"
            );
        }

        if (scan.Skipped.Where(port => port.Usb is not null || !isAnyFound).ToList() is [_, ..] skipped)
        {
            var names = skipped.Select(port => port.Usb is null ? port.Path : $"{port.Path} ({port.Usb})");
            Output.Messages.Line($"Not tried, unless named with --port: {string.Join(", ", names)}");
        }

        // Standard output holds nothing but the JSON.
        return isDone && (machine is null || new ScanWriter(scan, machine, asJson ? Output.Messages : Output.Results).Write())
            ? ExitCode.Done
            : ExitCode.Problem;
    }

    private static void PrintJson(OppScan scan)
    {
        using var output = Console.OpenStandardOutput();
        using var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true });
        json.WriteStartObject();
        WriteObjects("ports", scan.Ports, port =>
        {
            json.WriteString("port", port.Path);
            json.WriteString("usb", port.Usb?.ToString());
            json.WriteString("platform", port.Fault is null ? port.Platform : null);
            json.WriteString("fault", port.Fault);
            WriteObjects("cards", port.Cards, card => WriteCard(port, card));
        });
        WriteTexts("skipped", scan.Skipped.Select(port => port.Path));
        WriteTexts("warnings", scan.Warnings);
        json.WriteEndObject();
        json.Flush();
        output.WriteByte((byte)'\n');

        void WriteCard(FoundPort port, FoundCard card)
        {
            json.WriteNumber("card", card.Number);
            json.WritePropertyName("serial");
            json.WriteRawValue(card.Serial?.ToString() ?? "null");
            json.WriteString("family", card.Family);
            json.WriteString("firmware", card.Firmware);
            WriteTexts("wings", card.Wings);
            Array.ForEach(Kinds, kind =>
                WriteTexts(kind.Word, card.NumbersOf(kind.Kind).Select(number => $"{port.Platform}-{card.Number}-{number}"))
            );
            json.WriteBoolean("pixels", card.HasPixels);
            WriteTexts("warnings", card.Warnings);
        }

        void WriteObjects<T>(string name, IEnumerable<T> items, Action<T> write)
        {
            json.WriteStartArray(name);
            foreach (var item in items)
            {
                json.WriteStartObject();
                write(item);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        void WriteTexts(string name, IEnumerable<string> texts)
        {
            json.WriteStartArray(name);
            texts.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
        }
    }
}
