namespace Backbox.Controller.Rules;

/// <summary>A script that raised an error, or was stopped.</summary>
/// <param name="File">From the machine's folder, such as <c>rules/main.lua</c>.</param>
/// <param name="Line">From 1, or 0 if no one line is to blame.</param>
public sealed record ScriptError(TimeSpan At, string File, int Line, string Message)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}: {Message}" : $"{File}: {Message}";
}

/// <summary>The answer to a line typed at a Lua prompt: its results as text, or its error.</summary>
public sealed record Evaluation(bool IsError, string Text);
