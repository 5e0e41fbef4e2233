using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config;

/// <summary>A JSON Schema for machine.yaml and its includes, made from the keys that the loader reads.</summary>
public static class MachineSchema
{
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Write(IReadOnlyList<IPlatform> platforms)
    {
        // An included file need not have a format.
        var root = Mapping(MachineKeys.TopLevel.Select(key => key with { IsRequired = false }));
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "A Backbox machine");
        foreach (var section in MachineKeys.Sections)
        {
            root["properties"]![section.Name] = section.Kind is null
                ? Mapping(section.Keys)
                : new JsonObject
                {
                    ["description"] = $"Each {section.Kind.Replace('_', ' ')}, by its name.",
                    ["type"] = new JsonArray("object", "null"),
                    ["propertyNames"] = new JsonObject { ["maxLength"] = ConfigReader.LongestName },
                    ["additionalProperties"] =
                        section == PlatformSection.Definition ? Platform(platforms) : Mapping(section.Keys),
                };
        }

        return root.ToJsonString(Layout) + "\n";
    }

    private static JsonObject Platform(IReadOnlyList<IPlatform> platforms)
    {
        var type = PlatformSection.Definition.Keys[0];
        type = type with { Shape = type.Shape with { Choices = [.. platforms.Select(platform => platform.Type)] } };
        var platform = Mapping([type]);
        platform.Remove("additionalProperties");
        platform["allOf"] = new JsonArray([
            .. platforms.Select(each => new JsonObject
            {
                ["if"] = new JsonObject
                {
                    ["properties"] = new JsonObject { [type.Name] = new JsonObject { ["const"] = each.Type } },
                    ["required"] = new JsonArray(type.Name),
                },
                ["then"] = Mapping([type, .. each.Keys]),
            }),
        ]);
        return platform;
    }

    private static JsonObject Mapping(IEnumerable<Key> keys)
    {
        var (properties, required) = (new JsonObject(), new JsonArray());
        foreach (var key in keys)
        {
            var value = Value(key.Shape);
            value.Insert(
                0,
                "description",
                key.Shape.Form is ValueForm.Text or ValueForm.List ? key.Help : $"{key.Help} It is {key.Shape.Expected}."
            );
            properties[key.Name] = value;
            if (key.IsRequired)
            {
                required.Add((JsonNode)key.Name);
            }
        }

        var mapping = new JsonObject { ["type"] = required.Count > 0 ? "object" : new JsonArray("object", "null") };
        if (required.Count > 0)
        {
            mapping["required"] = required;
        }

        (mapping["additionalProperties"], mapping["properties"]) = (false, properties);
        return mapping;
    }

    /// <summary>Backbox reads every scalar as text, but an editor takes <c>key: 1</c> for a number.</summary>
    private static JsonObject Value(ValueShape shape)
    {
        JsonObject value = shape switch
        {
            { Choices: { } choices } => new() { ["enum"] = new JsonArray([.. choices.Select(choice => (JsonNode)choice)]) },
            { Item: { } item } => new()
            {
                ["anyOf"] = new JsonArray(
                    new JsonObject { ["type"] = new JsonArray("array", "null"), ["items"] = Value(item) },
                    Value(item)
                ),
            },
            { Form: ValueForm.Flag } => new() { ["enum"] = new JsonArray(true, false, "yes", "no", "on", "off") },
            { Form: ValueForm.Integer } => new() { ["type"] = "integer" },
            { Form: ValueForm.Number } => new() { ["type"] = "number" },
            { Form: ValueForm.Quantity } => new() { ["type"] = new JsonArray("string", "number") },
            { Form: ValueForm.Map } => new() { ["type"] = "object" },
            _ => new() { ["type"] = new JsonArray("string", "number", "boolean") },
        };
        if (shape.Range is var (least, most))
        {
            (value["minimum"], value["maximum"]) = (least, most);
        }

        if (shape.Pattern is { } pattern)
        {
            (value["pattern"], value["patternErrorMessage"]) = (pattern, $"Expected {shape.Expected}.");
        }

        return value;
    }
}
