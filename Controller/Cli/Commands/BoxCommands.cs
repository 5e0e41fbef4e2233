using System.CommandLine;
using System.CommandLine.Parsing;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Auxiliary.Setup;

namespace Backbox.Controller.Cli.Commands;

/// <summary>Arguments and options whose text is read as machine.yaml would read it.</summary>
internal static class Typed
{
    public static readonly ScalarValue<bool> OnOrOff = Values.Choice(("on", true), ("off", false));

    public static Argument<T> Argument<T>(string name, string help, ScalarValue<T> value) =>
        new(name)
        {
            Description = help,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Read(result, name, value)[0],
        };

    public static Argument<T[]> Arguments<T>(string name, string help, ScalarValue<T> value) =>
        new(name)
        {
            Description = help,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result => Read(result, name, value),
        };

    public static Option<T?> Option<T>(string name, string valueName, string help, ScalarValue<T> value)
        where T : struct =>
        new(name)
        {
            Description = help,
            HelpName = valueName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Read(result, name, value)[0],
        };

    /// <summary>An option that may be repeated.</summary>
    public static Option<T[]> Options<T>(string name, string valueName, string help, ScalarValue<T> value) =>
        new(name)
        {
            Description = help,
            HelpName = valueName,
            CustomParser = result => Read(result, name, value),
        };

    /// <summary>A serial port where <paramref name="serial"/> allows one and the text looks like one, or else a host.</summary>
    public static ScalarValue<Endpoint> Address(Func<HostAndPort, Endpoint> network, Func<string, Endpoint>? serial = null) =>
        new(HostAndPort.Value.Shape, (string text, out Endpoint endpoint) =>
        {
            var isPort =
                text.StartsWith('/')
                || (text.StartsWith("COM", StringComparison.OrdinalIgnoreCase) && int.TryParse(text[3..], out _));
            var fault = HostAndPort.Value.Parse(text, out var host);
            endpoint = isPort && serial is not null ? serial(text) : network(host);
            return endpoint is SerialEndpoint ? null : fault;
        });

    private static T[] Read<T>(ArgumentResult result, string name, ScalarValue<T> value) =>
        [
            .. result.Tokens.Select(token =>
            {
                if (value.Parse(token.Value, out var read) is { } fault)
                {
                    result.AddError($"{name}: {fault}");
                }

                return read;
            }),
        ];
}

/// <summary>Makes the subcommands that talk to one kind of auxiliary box. Each takes the box's address first.</summary>
/// <param name="open">Greets the box over a link that has just opened.</param>
/// <param name="common">Options that every subcommand takes.</param>
internal sealed class BoxCommands<TTool>(
    Argument<Endpoint> address,
    Func<Exchange, ParseResult, TTool> open,
    params Option[] common
)
{
    private readonly Option<bool> _yes = new("--yes", "-y") { Description = "Do it without asking." };

    private readonly Option<TimeSpan?> _for = Typed.Option(
        "--for",
        "TIME",
        "How long to watch. [default: until Ctrl-C]",
        Values.Time(1.Ms(), Time.Never)
    );

    /// <summary>Lets options have a say in the address, such as a serial port's speed.</summary>
    public Func<Endpoint, ParseResult, Endpoint> Refine { get; init; } = (endpoint, _) => endpoint;

    public Command Show(string name, string help, Symbol[] symbols, Func<TTool, ParseResult, string> show) =>
        List(name, help, symbols, (tool, parsed) => [show(tool, parsed)]);

    public Command List(string name, string help, Symbol[] symbols, Func<TTool, ParseResult, IEnumerable<string>> list) =>
        Create(name, help, symbols, (tool, parsed, _) => Print(list(tool, parsed)));

    /// <summary>Ctrl-C is this one's usual end.</summary>
    public Command Watch(string help, Symbol[] symbols, Func<TTool, ParseResult, TimeSpan, IEnumerable<string>> watch) =>
        Create(
            "watch",
            help,
            [.. symbols, _for],
            (tool, parsed, _) => Print(watch(tool, parsed, parsed.GetValue(_for) ?? Time.Never)),
            whenCancelled: ExitCode.Done
        );

    /// <summary>For what a box keeps through a loss of power: shows the plan, and asks.</summary>
    public Command Store(string name, string help, Symbol[] symbols, Func<TTool, ParseResult, Change> plan) =>
        Create(name, help, [.. symbols, _yes], (tool, parsed, waiter) =>
            Questions.Apply(plan(tool, parsed), parsed.GetValue(_yes), waiter)
        );

    private static int Print(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Output.Results.Line(line);
        }

        return ExitCode.Done;
    }

    private Command Create(
        string name,
        string help,
        Symbol[] symbols,
        Func<TTool, ParseResult, IWaiter, int> run,
        int whenCancelled = ExitCode.Problem
    )
    {
        var command = new Command(name, help) { address };
        symbols.OfType<Argument>().ToList().ForEach(command.Add);
        symbols.OfType<Option>().Concat(common).ToList().ForEach(command.Add);
        command.SetAction(parsed =>
        {
            using var waiter = new SystemWaiter();
            try
            {
                using var exchange = new Exchange(Refine(parsed.GetRequiredValue(address), parsed), waiter.Connector, waiter);
                var tool = open(exchange, parsed);
                using var session = tool as IDisposable;
                return run(tool, parsed, waiter);
            }
            catch (OperationCanceledException)
            {
                return whenCancelled;
            }
        });
        return command;
    }
}
