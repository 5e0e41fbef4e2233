using System.CommandLine;

namespace Backbox.Controller.Cli.Commands;

/// <summary>The scripts ask the program itself what may come next, so they never fall behind it.</summary>
internal static class CompletionCommand
{
    public static Command Create()
    {
        var shell = new Argument<string>("SHELL") { Description = "The shell to complete in." }.AcceptOnlyFromAmong(
            "bash",
            "zsh",
            "fish"
        );
        var command = new Command(
            "completion",
            "Print a script that completes commands and options. Its first line says where it goes."
        )
        {
            shell,
        };
        command.SetAction(parsed =>
        {
            using var script = typeof(CompletionCommand).Assembly.GetManifestResourceStream(
                $"completion.{parsed.GetValue(shell)}"
            )!;
            using var output = Console.OpenStandardOutput();
            script.CopyTo(output);
        });
        return command;
    }

    /// <summary>A line that is still being typed is no mistake.</summary>
    public static bool IsAsking(string[] args) =>
        args is [var first, ..] && first.StartsWith("[suggest", StringComparison.Ordinal);
}
