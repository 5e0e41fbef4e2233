using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Cli.Commands;

/// <summary>What the commands that take a MACHINE have in common.</summary>
internal static class MachineArgument
{
    public static readonly Argument<string> Machine = new("MACHINE")
    {
        Description = "The machine's folder, or its machine.yaml.",
        DefaultValueFactory = _ => ".",
        Validators = { result => RefuseEmpty(result) },
    };

    public static readonly Option<string[]> Ports = new("--port")
    {
        Description =
            "Where to look for cards that are named by serial number. Repeat it for each port. [default: ports with OPP's USB id]",
        HelpName = "PORT",
    };

    /// <param name="missingMedia">A game can be played without a sound, so only <c>check</c> makes that an error.</param>
    public static MachineConfig Check(
        string machine,
        Problems problems,
        bool withRules = true,
        bool withTests = true,
        Severity missingMedia = Severity.Warning
    )
    {
        var file = MachineLoader.Locate(machine);
        var config = MachineLoader.Load(file, KnownPlatforms.All, File.Exists(file) ? problems : new Problems());
        if (!File.Exists(file))
        {
            problems.Error(
                new Place(Path.GetFileName(file), 1, 1),
                $"there is no {file}; name a machine's folder, or make one with \"backbox new DIR\""
            );
        }
        else if (withRules)
        {
            string[] folders = withTests ? [ScriptFiles.RulesFolder, ScriptFiles.TestsFolder] : [ScriptFiles.RulesFolder];
            RulesChecker.Check(config, ScriptFiles.Read(config.Folder, folders), problems, missingMedia);
        }

        return config;
    }

    /// <summary>Prints the machine's problems. Returns null if any is an error.</summary>
    public static MachineConfig? Load(string machine, bool withRules = true, bool withTests = true)
    {
        var problems = new Problems();
        var config = Check(machine, problems, withRules, withTests);
        foreach (var problem in problems.All)
        {
            Output.Messages.Line(problem);
        }

        return problems.HasErrors ? null : config;
    }

    public static void RefuseEmpty(System.CommandLine.Parsing.SymbolResult result)
    {
        if (result.Tokens.Any(token => token.Value == ""))
        {
            result.AddError("An empty text is not a folder's name.");
        }
    }
}
