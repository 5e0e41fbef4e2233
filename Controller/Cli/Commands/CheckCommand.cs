using System.CommandLine;
using System.Text.Json;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print one JSON object." };
        var editor = new Option<bool>("--editor")
        {
            Description = "Also write the files that give an editor this machine's keys and names.",
        };
        var command = new Command("check", "Find every problem in the config, wiring and Lua, with no hardware.")
        {
            MachineArgument.Machine,
            json,
            editor,
        };
        command.SetAction(parsed =>
        {
            var problems = new Problems();
            var config = MachineArgument.Check(
                parsed.GetRequiredValue(MachineArgument.Machine),
                problems,
                missingMedia: Severity.Error
            );
            (parsed.GetValue(json) ? WriteJson : (Action<MachineConfig, Problems>)WriteText)(config, problems);
            if (parsed.GetValue(editor))
            {
                HelpEditor(config);
            }

            return problems.HasErrors ? ExitCode.Problem : ExitCode.Done;
        });
        return command;
    }

    /// <summary>As in "2 platforms, 40 switches, 1 coil".</summary>
    public static string Counts(MachineConfig config) =>
        string.Join(
            ", ",
            MachineKeys
                .Sections.Where(section => config.Counts.GetValueOrDefault(section.Name) > 0)
                .Select(section => Spelling.Count(config.Counts[section.Name], section.Kind!, section.Name).Replace('_', ' '))
        );

    private static void HelpEditor(MachineConfig config)
    {
        if (!config.IsComplete)
        {
            Output.Messages.Line("The editor's files are left as they are until all of the YAML can be read.");
            return;
        }

        EditorFiles.Write(config.Folder, config);
        foreach (var line in EditorFiles.Advice(config).Prepend($"Wrote {string.Join(" and ", EditorFiles.Generated)}."))
        {
            Output.Messages.Line(line);
        }
    }

    private static void WriteText(MachineConfig config, Problems problems)
    {
        var all = problems.All;
        foreach (var problem in all)
        {
            Output.Results.Line(problem);
        }

        var warnings = all.Count > problems.ErrorCount ? $", {Spelling.Count(all.Count - problems.ErrorCount, "warning")}" : "";
        Output.Results.Line(
            problems.HasErrors
                ? $"{Spelling.Count(problems.ErrorCount, "error")}{warnings}."
                : $"{config.Name}: {Counts(config)}. No errors{warnings}."
        );
    }

    private static void WriteJson(MachineConfig config, Problems problems)
    {
        using var output = Console.OpenStandardOutput();
        using var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true });
        json.WriteStartObject();
        json.WriteBoolean("ok", !problems.HasErrors);
        json.WriteStartObject("counts");
        foreach (var (section, count) in config.Counts)
        {
            json.WriteNumber(section, count);
        }

        json.WriteEndObject();
        json.WriteStartArray("problems");
        foreach (var (severity, place, message) in problems.All)
        {
            json.WriteStartObject();
            json.WriteString("severity", Values.Word(severity));
            json.WriteString("file", place.File);
            json.WriteNumber("line", place.Line);
            json.WriteNumber("column", place.Column);
            json.WriteString("message", message);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        output.WriteByte((byte)'\n');
    }
}
