using System.Text;
using Backbox.Controller.Cli.Commands;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Controller.Cli.Terminal;

/// <summary>Asks whoever is at the keyboard.</summary>
internal static class Questions
{
    /// <summary>Anything but a yes is a no, the end of the input included.</summary>
    public static bool Confirm(string question, Func<bool> isCancelled)
    {
        Console.Error.Write($"{question} [y/N] ");
        var answer = Task.Run(Console.ReadLine);
        while (!answer.Wait(50.Ms()) && !isCancelled()) { }

        return answer.IsCompleted && answer.Result?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    /// <summary>Shows the plan of a change to what a board stores, asks, and makes it. Returns the exit code.</summary>
    public static int Apply(Change change, bool isAgreed, IWaiter waiter)
    {
        if (change.Steps.Count == 0)
        {
            Output.Results.Line("There is nothing to change.");
            return ExitCode.Done;
        }

        Output.Results.Line(string.Join("\n  ", ["The plan:", .. change.Steps]));
        Output.Results.Line(
            isAgreed || Confirm("Go ahead?", () => waiter.IsCancelled)
                ? change.Apply()
                : throw new IOException("nothing was changed; answer \"y\", or add --yes")
        );
        return ExitCode.Done;
    }

    /// <summary>
    /// From an environment variable, or typed unseen. Never an argument, which other users and the shell's history can read.
    /// </summary>
    public static string Secret(string what, string variable)
    {
        if (Environment.GetEnvironmentVariable(variable) is [_, ..] given)
        {
            return given;
        }

        if (Console.IsInputRedirected)
        {
            throw new IOException($"there is no terminal to ask for {what}; put it in the environment variable {variable}");
        }

        Console.Error.Write($"Type {what}: ");
        var typed = new StringBuilder();
        Console.TreatControlCAsInput = true;
        try
        {
            for (var key = Console.ReadKey(intercept: true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(intercept: true))
            {
                _ =
                    key.KeyChar is '\x03' or '\x04' ? throw new OperationCanceledException()
                    : key.Key == ConsoleKey.Backspace ? typed.Remove(Math.Max(0, typed.Length - 1), Math.Min(1, typed.Length))
                    : typed.Append(key.KeyChar);
            }

            return typed.ToString();
        }
        finally
        {
            Console.TreatControlCAsInput = false;
            Console.Error.WriteLine();
        }
    }
}
