using System.CommandLine;
using System.CommandLine.Parsing;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Commands;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>The machine, a test or the hardware has a problem.</summary>
    public const int Problem = 1;

    public const int WrongCommandLine = 2;
}

internal static class CommandLine
{
    private const string Description = "Runs a pinball machine built on Open Pinball Project boards.";

    public static RootCommand Create() =>
        new(Description)
        {
            RunCommand.Create(),
            DemoCommand.Create(),
            NewCommand.Create(),
            CheckCommand.Create(),
            TestCommand.Create(),
            ReplayCommand.Create(),
            ScanCommand.Create(),
            BenchCommand.Create(),
            SafeCommand.Create(),
            EmulateCommand.Create(),
            OppCommand.Create(),
            Eth32Command.Create(),
            Bh32Command.Create(),
            Rhio10Command.Create(),
            Bc2481Command.Create(),
            ImportMpfCommand.Create(),
            CompletionCommand.Create(),
        };

    public static async Task<int> Run(string[] args)
    {
        // A cabinet that is starting need not wait for the other commands to be described.
        var root = args is [RunCommand.Verb, ..] ? new RootCommand(Description) { RunCommand.Create() } : Create();

        // With response files, a folder whose name begins with @ could not be named.
        var parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (!CompletionCommand.IsAsking(args) && FindMistake(parsed) is { } mistake)
        {
            Output.Messages.Line(Severity.Error, mistake);
            Output.Messages.Line($"See \"{string.Join(' ', PathOf(parsed.CommandResult))} --help\".");
            return ExitCode.WrongCommandLine;
        }

        try
        {
            // Commands that drive outputs handle signals themselves, so that nothing cuts their all-off short.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or PlatformNotSupportedException)
        {
            Output.Messages.Line(Severity.Error, error.Message);
            return ExitCode.Problem;
        }
    }

    private static string? FindMistake(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;

        // The parser takes a misspelt option for an argument, and would then look for a machine called "--smi".
        var stray = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        if (stray is not null && !parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash))
        {
            return $"there is no option {stray}{Spelling.Suggest(stray, command.Options.Select(option => option.Name))}";
        }

        // The parser does not say which argument it misses.
        var missing = parsed
            .Errors.Select(error => error.SymbolResult)
            .OfType<ArgumentResult>()
            .Where(result => result is { Tokens.Count: 0, Parent: CommandResult })
            .Select(result => result.Argument.Name)
            .ToList();
        return parsed.Errors.Count == 0 ? null
            : missing.Count > 0 ? $"\"{command.Name}\" needs {string.Join(" and ", missing)}"
            : parsed.UnmatchedTokens is [var word, ..] && command.Subcommands.Count > 0
                ? $"there is no command \"{word}\"{Spelling.Suggest(word, command.Subcommands.Select(each => each.Name))}"
            : string.Join(' ', parsed.Errors.Select(error => error.Message));
    }

    private static IEnumerable<string> PathOf(CommandResult result) =>
        result.Parent is CommandResult parent ? PathOf(parent).Append(result.Command.Name) : [result.Command.Name];
}
