using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules.Bindings;
using Backbox.Controller.Rules.Checking;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules;

/// <summary>Finds what is wrong in a machine's Lua without running any of it.</summary>
public sealed class RulesChecker
{
    private const int MostPerFile = 200;

    private readonly ScriptFiles _files;
    private readonly Dictionary<string, HashSet<string>> _devices;

    private RulesChecker(MachineConfig config, ScriptFiles files) => (_files, _devices) = (
        files, DeviceKinds.All.Where(_ => config.IsComplete).ToDictionary(kind => kind.Name, kind => config.Names[kind.Name].ToHashSet()));

    /// <summary>Checks all files under <c>rules/</c> and <c>tests/</c>.</summary>
    public static void Check(MachineConfig config, Problems problems) =>
        Check(config, ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder, ScriptFiles.TestsFolder), problems);

    /// <param name="missingMedia">What it is to name a sound, picture or video that is not there. Null not to look.</param>
    public static void Check(MachineConfig config, ScriptFiles files, Problems problems, Severity? missingMedia = null)
    {
        foreach (var (file, fault) in files.Faults)
        {
            problems.Error(new Place(file, 1, 1), $"it {fault}");
        }

        var rules = files.Texts.Keys.Where(file => file.StartsWith(ScriptFiles.RulesFolder + "/", StringComparison.Ordinal));
        if (rules.FirstOrDefault() is { } first && !rules.Contains(ScriptFiles.Main) && !files.Faults.ContainsKey(ScriptFiles.Main))
        {
            problems.Warning(new Place(first, 1, 1), $"it will not run, since rules start from {ScriptFiles.Main} and there is none");
        }

        var usesByFile = new List<(string File, List<GlobalUse> Uses)>();
        foreach (var (file, text) in files.Texts)
        {
            using var state = new LuaState();
            if (SyntaxChecker.Check(state, file, text) is { } problem)
            {
                problems.Add(problem);
            }
            else
            {
                usesByFile.Add((file, GlobalFinder.Find(text)));
            }
        }

        // A script's own global "spinner" is no longer Backbox's.
        var checker = new RulesChecker(config, files);
        foreach (var use in usesByFile.SelectMany(each => each.Uses).Where(use => use is { IsAssigned: true, Steps: [] }))
        {
            _ = !RuntimeBindings.ReservedGlobals.Contains(use.Name.Text) && checker._devices.Remove(use.Name.Text);
        }

        foreach (var (file, uses) in usesByFile)
        {
            foreach (var (at, message) in uses.SelectMany(checker.Mistakes).Take(MostPerFile))
            {
                problems.Error(new Place(file, at.Line, at.Column), message);
            }

            foreach (var (at, message) in missingMedia is null ? [] : MediaChecker.Missing(config.Folder, uses).Take(MostPerFile))
            {
                problems.Add(new Problem(missingMedia!.Value, new Place(file, at.Line, at.Column), message));
            }
        }
    }

    private IEnumerable<(Token At, string Message)> Mistakes(GlobalUse use)
    {
        var name = use.Name.Text;
        if (use is { IsAssigned: true, Steps: [] } && RuntimeBindings.ReservedGlobals.Contains(name))
        {
            yield return (use.Name, RuntimeBindings.ExplainReserved(name));
        }

        if (name == "require" && use.Steps is [(StepKind.Call, { } module), ..] && _files.ExplainMissing(module.Text) is { } missing)
        {
            yield return (module, missing);
        }

        if (_devices.TryGetValue(name, out var known) && use.Steps is [(StepKind.Field, { Text: not "tagged" } device), ..]
            && !known.Contains(device.Text))
        {
            var wayOut = known.FirstOrDefault(each => each.StartsWith(device.Text + "-", StringComparison.Ordinal)) is { } hyphenated
                ? $"; a name with a hyphen is written {name}[\"{hyphenated}\"]"
                : Spelling.Suggest(device.Text, known) is not "" and var nearest ? nearest : "; add it to machine.yaml, or name another";
            yield return (device, $"there is no {name} \"{Spelling.Shorten(device.Text)}\"{wayOut}");
        }

        if (name == "light" && use.Steps is [_, .., (StepKind.Method, { Text: "set" or "blink" }), (StepKind.Call, { } colour)]
            && !ColourNames.TryParse(colour.Text, out _))
        {
            yield return (colour, ColourNames.ExplainUnknown(colour.Text));
        }
    }
}
