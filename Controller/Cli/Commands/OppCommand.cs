using System.CommandLine;
using Backbox.Controller.Cli.Benching;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Setup;

namespace Backbox.Controller.Cli.Commands;

/// <summary>
/// A card saves all its settings in one block, and can tell only two of them, so each command that saves takes them all.
/// </summary>
internal sealed class OppCommand
{
    private static readonly ScalarValue<Colour> ColourValue = new(
        new(ValueForm.Text, "a colour"),
        (string text, out Colour colour) => ColourNames.TryParse(text, out colour) ? null : ColourNames.ExplainUnknown(text)
    );

    private readonly Argument<string> _port = Typed.Argument(
        "PORT",
        "The serial port, as \"backbox scan\" lists it.",
        Values.Text
    );
    private readonly Option<int?> _card = Typed.Option("--card", "N", "Which card of a chain, from 0.", Values.Integer(0, 15));
    private readonly Option<bool> _yes = new("--yes", "-y") { Description = "Do it without asking." };
    private readonly Option<uint?> _serial = Typed.Option(
        "--serial",
        "NUMBER",
        "A new serial number. [default: the one it has]",
        CardWishes.SerialValue
    );
    private readonly Option<int?> _pixels = Typed.Option(
        "--pixels",
        "COUNT",
        "How many pixels. [default on stm32: the most it can drive]",
        Values.Integer(1, 256)
    );
    private readonly Option<string> _pixelType = new("--pixel-type")
    {
        Description = "Their colour order, such as rgb or grbw. [default: grb]",
        HelpName = "ORDER",
    };
    private readonly Option<Colour?> _startColour = Typed.Option(
        "--start-colour",
        "COLOUR",
        "What an stm32's pixels show at power-on. [default: off]",
        ColourValue
    );
    private readonly Option<bool> _clocked = new("--clocked") { Description = "The pixels have a clock wire." };

    private readonly Option<(int, Colour)[]> _colours = Typed.Options(
        "--colour",
        "ENTRY:COLOUR",
        "An entry of a psoc's colour table, from 1 to 31. Repeat it for each.",
        new ScalarValue<(int, Colour)>(new(ValueForm.Text, "an entry and a colour, such as 1:red"), ParseEntry)
    );

    private readonly Option<SavedServo[]> _servos = Typed.Options(
        "--servo",
        "PIN[:WIDTH]",
        "Make a pin from 8 to 15 a servo's, perhaps with a width from power-on.",
        SavedServo.Value
    );

    private readonly Option<SavedRule[]> _rules = Typed.Options(
        "--rule",
        "SOLENOID:PULSE[:HOLD][@INPUT]",
        "Fire a solenoid from its own input or a matrix switch, with no computer.",
        SavedRule.Value
    );

    private Symbol[] Settings => [_pixels, _pixelType, _startColour, _clocked, _colours, _servos, _rules];

    public static Command Create() => new OppCommand().CreateAll();

    private static string? ParseEntry(string text, out (int Entry, Colour Colour) value)
    {
        value = default;
        return text.Split(':', 2) is [var entry, var colour]
            ? Values.Integer(1, 31).Parse(entry, out value.Entry) ?? ColourValue.Parse(colour, out value.Colour)
            : "";
    }

    private static int Tell(string text)
    {
        Output.Results.Line(text);
        return ExitCode.Done;
    }

    private Command CreateAll()
    {
        var number = Typed.Arguments("NUMBER", "The serial number to set.", CardWishes.SerialValue);
        number.Arity = ArgumentArity.ZeroOrOne;
        var wings = Typed.Arguments("WINGS", "All four, from wing 0, as in machine.yaml.", CardWishes.WingValue);
        wings.Arity = new ArgumentArity(4, 4);
        var flasher = new Argument<string[]>("FLASHER")
        {
            Description = "After --, your flasher and its arguments. {port} stands for PORT. No shell is involved.",
            Arity = ArgumentArity.OneOrMore,
        };
        return new Command("opp", "Set up an OPP card: serial number, wings, pixels, servos, power-on rules and firmware.")
        {
            Create("show", "Show what the cards on a port say about themselves.", [], (tool, given, _) =>
            {
                ScanCommand.Print([(given.GetRequiredValue(_port), "", tool.Found)]);
                return ExitCode.Done;
            }),
            Create("serial", "Show the serial number, or set it.", [number, .. Settings, _yes], (tool, given, waiter) =>
                given.GetValue(number) is [var wanted]
                    ? Questions.Apply(tool.PlanSerial(Wishes(given) with { Serial = wanted }), given.GetValue(_yes), waiter)
                    : Tell(string.Join('\n', tool.Found.Select(card => $"card {card.Number}: {card.SerialText}")))
            ),
            Store("wings", "Save new wings, and with them all other settings.", [wings, _serial, .. Settings], (tool, given) =>
                tool.PlanSave(Wishes(given) with { Wings = given.GetRequiredValue(wings) })
            ),
            Store(
                "save",
                "Save pixels, servos and power-on rules. What is not given is reset.",
                [_serial, .. Settings],
                (tool, given) => tool.PlanSave(Wishes(given))
            ),
            Store("erase", "Erase all that the card has saved; on an stm32, its serial number too.", [], (tool, _) =>
                tool.PlanErase()
            ),
            Create("reset", "Restart the card.", [], (tool, _, _) => Tell(tool.Reset())),
            Store("upgrade", "Give one psoc card new firmware, with your own flasher.", [flasher, _serial], (tool, given) =>
            {
                var program = new Flasher(given.GetRequiredValue(flasher), given.GetRequiredValue(_port));
                return tool.PlanUpgrade(given.GetValue(_serial), program.ToString(), program.Run);
            }),
        };
    }

    private CardWishes Wishes(ParseResult given) =>
        new()
        {
            Serial = given.GetValue(_serial),
            Pixels = given.GetValue(_pixels),
            PixelType = given.GetValue(_pixelType),
            StartColour = given.GetValue(_startColour),
            IsClocked = given.GetValue(_clocked),
            Colours = given.GetValue(_colours) ?? [],
            Servos = given.GetValue(_servos) ?? [],
            Rules = given.GetValue(_rules) ?? [],
        };

    private Command Store(string name, string help, Symbol[] symbols, Func<CardTool, ParseResult, Change> plan) =>
        Create(name, help, [.. symbols, _yes], (tool, given, waiter) =>
            Questions.Apply(plan(tool, given), given.GetValue(_yes), waiter)
        );

    private Command Create(string name, string help, Symbol[] symbols, Func<CardTool, ParseResult, IWaiter, int> run)
    {
        var command = new Command(name, help) { _port, _card };
        symbols.OfType<Argument>().ToList().ForEach(command.Add);
        symbols.OfType<Option>().ToList().ForEach(command.Add);
        command.SetAction(given =>
        {
            using var waiter = new SystemWaiter();
            using var tool = new CardTool(waiter.Connector, waiter, given.GetRequiredValue(_port), given.GetValue(_card));
            return waiter.IsCancelled ? ExitCode.Problem : run(tool, given, waiter);
        });
        return command;
    }
}
