using System.CommandLine;
using Backbox.Controller.Cli.Hosting;

namespace Backbox.Controller.Cli.Commands;

/// <param name="Listen">Null with <c>--no-web</c>.</param>
internal sealed record RunOptions(bool IsSimulated, IReadOnlyList<string> Ports, string? Listen, string? Data);

internal static class RunCommand
{
    public const string Verb = "run";

    private static readonly Option<bool> Sim = new("--sim") { Description = "Run on emulated boards, with simulated balls." };

    private static readonly Option<string> Listen = new("--listen")
    {
        Description = "Where to serve the web pages.",
        HelpName = "HOST:PORT",
        DefaultValueFactory = _ => "127.0.0.1:5780",
        Validators =
        {
            result =>
            {
                if (result.Tokens.Any(token => ListenAddress.Parse(token.Value) is null))
                {
                    result.AddError(ListenAddress.Expected);
                }
            },
        },
    };

    private static readonly Option<bool> NoWeb = new("--no-web") { Description = "Serve no web pages." };

    private static readonly Option<string> Data = new("--data")
    {
        Description = "Where to keep scores, audits and settings. [default: MACHINE/data]",
        HelpName = "DIR",
        Validators = { result => MachineArgument.RefuseEmpty(result) },
    };

    public static IEnumerable<Option> Options => [Sim, MachineArgument.Ports, Listen, NoWeb, Data];

    public static Command Create()
    {
        var command = new Command(Verb, "Run a machine on its boards, or with --sim on emulated ones.")
        {
            MachineArgument.Machine,
        };
        Options.ToList().ForEach(command.Add);
        command.SetAction((parsed, _) => MachineHost.Run(parsed.GetRequiredValue(MachineArgument.Machine), ReadOptions(parsed)));
        return command;
    }

    public static RunOptions ReadOptions(ParseResult parsed) =>
        new(
            parsed.GetValue(Sim),
            parsed.GetValue(MachineArgument.Ports) ?? [],
            parsed.GetValue(NoWeb) ? null : parsed.GetValue(Listen),
            parsed.GetValue(Data)
        );
}
