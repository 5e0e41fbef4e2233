using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Controller.Rules.Editing;

internal enum ApiRole
{
    Method,
    Function,
    Property,

    /// <summary>What calling its owner does.</summary>
    Call,

    /// <summary>Scripts keep fields of their own in it.</summary>
    Open,

    /// <summary>A global such as <c>game</c>.</summary>
    Namespace,

    /// <summary>A global that finds things by name, such as <c>switch</c>.</summary>
    Directory,
}

/// <summary>One thing that scripts are offered, as the running library describes it in <c>Lua/runtime/outline.lua</c>.</summary>
/// <param name="Owner">The kind of object that has it, or "" for a global.</param>
/// <param name="Comments">The annotations above a function in the library's source, without their dashes.</param>
internal sealed record ApiMember(
    string Owner,
    string Name,
    ApiRole Role,
    IReadOnlyList<string> Parameters,
    IReadOnlyList<string> Comments
)
{
    /// <summary>The library is the same on every machine, so it is started on one with nothing in it.</summary>
    public static List<ApiMember> ReadAll()
    {
        var empty = MachineLoader.Load(
            MachineLoader.FileName,
            [],
            new Problems(),
            new Dictionary<string, string> { [MachineLoader.FileName] = "" }
        );
        using var machine = new Machine(empty, new Unplugged());
        using var host = new RulesHost(machine, new RulesOptions());
        return [.. host.Outline.Select(Read).OrderBy(member => member.Name, StringComparer.Ordinal)];
    }

    private static ApiMember Read(List<object?> row)
    {
        var member = new ApiMember(
            (string)row[0]!,
            (string)row[1]!,
            Enum.Parse<ApiRole>((string)row[2]!, ignoreCase: true),
            [],
            []
        );
        if (row is not [_, _, _, string module, long line, string parameters])
        {
            return member;
        }

        var comments = CommentsAbove(module, (int)line);

        // A parameter of type nil is there only to catch a mistake.
        var offered = parameters
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Where(name => !comments.Exists(comment => comment.StartsWith($"@param {name} nil ", StringComparison.Ordinal)));
        return member with { Parameters = [.. offered], Comments = comments };
    }

    private static List<string> CommentsAbove(string module, int line) =>
        [
            .. Interpreter
                .SourceOf(module)
                .Split('\n')[..(line - 1)]
                .Reverse()
                .Select(text => text.Trim())
                .TakeWhile(text => text.StartsWith("---", StringComparison.Ordinal))
                .Select(text => text[3..])
                .Reverse(),
        ];

    private sealed class Unplugged : IConnector
    {
        public Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default) =>
            Task.FromResult(Connection.Failed(LinkFaultKind.Missing, "this machine has no boards"));

        public Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts() => Task.FromResult<IReadOnlyList<SerialPortInfo>>([]);
    }
}
