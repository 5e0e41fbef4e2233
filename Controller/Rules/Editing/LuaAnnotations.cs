using System.Text;
using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config;

namespace Backbox.Controller.Rules.Editing;

/// <summary>Declares Backbox's Lua API and one machine's devices to the Lua language server.</summary>
public sealed partial class LuaAnnotations
{
    private static readonly Lazy<ILookup<string, ApiMember>> Api = new(() =>
        ApiMember.ReadAll().ToLookup(member => member.Owner)
    );

    private readonly StringBuilder _text = new(
        "---@meta\n-- Written by \"backbox check --editor\", which replaces it. Backbox never runs it.\n\n"
    );
    private readonly ILookup<string, ApiMember> _api = Api.Value;
    private readonly MachineConfig _config;

    private LuaAnnotations(MachineConfig config) => _config = config;

    public static string Write(MachineConfig config) => new LuaAnnotations(config).WriteAll();

    private static string ClassOf(string kind) => $"backbox.{kind.Replace(' ', '_')}";

    private string WriteAll()
    {
        foreach (var module in Interpreter.ModuleNames)
        {
            _text.AppendJoin("", Alias().Matches(Interpreter.SourceOf(module)).Select(alias => alias.Value));
        }

        // The language server knows Lua's own two, and follows require into the machine's files.
        foreach (
            var global in _api[""]
                .Where(global => global.Name is not ("print" or "require"))
                .OrderBy(global => global.Role != ApiRole.Directory)
        )
        {
            _text.Append('\n');
            switch (global.Role)
            {
                case ApiRole.Directory:
                    WriteDirectory(global.Name);
                    break;
                case ApiRole.Namespace:
                    WriteClass(global.Name, global.Name, MembersOfNamespace(global.Name));
                    break;
                case ApiRole.Open:
                    _text.Append($"---@type table<string, any>\n{global.Name} = {{}}\n");
                    break;
                default:
                    WriteFunction(global, global.Name);
                    break;
            }
        }

        return _text.ToString();
    }

    /// <summary>It has a field for each of the machine's devices and no other, so that a misspelt name is underlined.</summary>
    private void WriteDirectory(string kind)
    {
        var (item, hasClass) = (ClassOf(kind), _api.Contains(kind));
        _text.Append($"---@class {item}_directory\n");
        if (_config.Names.TryGetValue(kind, out var names))
        {
            var places = _config
                .Platforms.SelectMany(platform => platform.Wiring.Devices)
                .Where(device => device.Kind == kind)
                .DistinctBy(device => device.Name)
                .ToDictionary(device => device.Name, device => $" at {device.At}");
            foreach (var name in names.Where(name => UsableName().IsMatch(name)))
            {
                var place = Address().IsMatch(places.GetValueOrDefault(name, "")) ? places[name] : "";
                _text.Append($"---@field {(PlainName().IsMatch(name) ? name : $"[\"{name}\"]")} {item}{place}\n");
            }

            _text.Append(
                names.Contains("tagged")
                    ? ""
                    : $"---@field tagged fun(tag: string): {item} A list, on which a method is called for each in turn.\n"
            );
        }
        else
        {
            _text.Append($"---@field [string] {(hasClass ? item : "any")}\n");
        }

        WriteCalls($"{kind} directory", hasClass ? item : "any");
        _text.Append($"{kind} = {{}}\n");
        if (hasClass)
        {
            _text.Append('\n');
            WriteClass(kind, $"local {kind}_object", _api[kind]);
        }
    }

    /// <summary>
    /// <c>show</c> and <c>sound</c> share their names with the objects that they make, whose members are not theirs.
    /// </summary>
    private IEnumerable<ApiMember> MembersOfNamespace(string name) =>
        _api[name].Any(member => member.Role == ApiRole.Method)
            ? _api[name].Where(member => member.Role == ApiRole.Function)
            : _api[name];

    private void WriteClass(string kind, string declaration, IEnumerable<ApiMember> all)
    {
        var (members, table) = (all.ToLookup(member => member.Role), declaration.Split(' ')[^1]);
        _text.Append($"---@class {ClassOf(kind)}\n");
        _text.AppendJoin("", members[ApiRole.Property].Select(property => $"---@field {property.Name} any\n"));
        _text.Append(_config.Names.ContainsKey(kind) ? $"---@field [integer] {ClassOf(kind)}\n" : "");
        _text.Append(members.Contains(ApiRole.Open) ? "---@field [string] any\n" : "");
        WriteCalls(kind, "any");
        _text.Append($"{declaration} = {{}}\n");
        foreach (var member in members[ApiRole.Method].Concat(members[ApiRole.Function]))
        {
            _text.Append('\n');
            WriteFunction(member, $"{table}{(member.Role == ApiRole.Method ? ':' : '.')}{member.Name}");
        }
    }

    /// <summary>As in <c>mode(name [, options], body)</c>, a parameter in the middle may be left out.</summary>
    private void WriteCalls(string owner, string result)
    {
        foreach (var call in _api[owner].Where(member => member.Role == ApiRole.Call))
        {
            var parameters = call.Parameters.Select(name => (Name: name, Type: TypeOf(call, name))).ToList();
            var required = parameters.Where((each, i) => i == parameters.Count - 1 || !each.Type.EndsWith('?')).ToList();
            foreach (var form in required.Count < parameters.Count ? [parameters, required] : new[] { parameters })
            {
                _text.Append(
                    $"---@overload fun({string.Join(", ", form.Select(each => $"{each.Name}: {each.Type}"))}): {result}\n"
                );
            }
        }
    }

    private string TypeOf(ApiMember function, string parameter) =>
        function.Comments.FirstOrDefault(line => line.StartsWith($"@param {parameter} ", StringComparison.Ordinal)) is { } line
            ? Sharpen(line.Split(' ', 3)[2])
            : "any";

    private void WriteFunction(ApiMember function, string name)
    {
        // The library's own first parameter is the state behind an object, which scripts never see.
        var comments = function.Comments.Where(line =>
            line.Split(' ') is not ["@param", var parameter, ..] || function.Parameters.Contains(parameter)
        );
        _text.AppendJoin("", comments.Select(line => $"---{Sharpen(line)}\n"));
        _text.Append(
            function.Comments.Any(line => line.StartsWith("@return", StringComparison.Ordinal)) ? "" : "---@return any\n"
        );
        _text.Append($"function {name}({string.Join(", ", function.Parameters)}) end\n");
    }

    /// <summary>A handler's <c>switch: table</c> is a switch, and <c>self: table</c> a mode.</summary>
    private string Sharpen(string annotation) =>
        PlainTable()
            .Replace(annotation, match =>
                (match.Groups[1].Value is "self" ? "mode" : match.Groups[1].Value) is var kind && _api.Contains(kind)
                    ? $"{match.Groups[1].Value}: {ClassOf(kind)}"
                    : match.Value
            );

    [GeneratedRegex(@"^---@alias .*\n", RegexOptions.Multiline)]
    private static partial Regex Alias();

    [GeneratedRegex(@"\b(\w+): table\b")]
    private static partial Regex PlainTable();

    /// <summary>These words would be read as the field's visibility.</summary>
    [GeneratedRegex(@"\A(?!(?:public|private|protected|package)\z)[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex PlainName();

    [GeneratedRegex(@"\A[\w-]+\z")]
    private static partial Regex UsableName();

    [GeneratedRegex(@"\A at [\w-]+\z")]
    private static partial Regex Address();
}
