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
    private readonly HashSet<string> _ownGlobals;
    private readonly EventNames _events;

    /// <summary>False if a file did not compile, or a script reaches its globals by a way that cannot be followed.</summary>
    private readonly bool _seesAll;

    private RulesChecker(MachineConfig config, ScriptFiles files, List<Findings> found)
    {
        (_files, _events) = (files, new EventNames(found));
        var uses = found.SelectMany(file => file.Uses).ToList();
        _seesAll =
            found.Count == files.Texts.Count + files.Faults.Count
            && !uses.Exists(use => use.Name.Text is "_G" or "_ENV" or "load");

        // A script's own global "spinner" is no longer Backbox's.
        _ownGlobals = [.. uses.Where(use => use is { IsAssigned: true, Steps: [] }).Select(use => use.Name.Text)];
        _ownGlobals.ExceptWith(RuntimeBindings.ReservedGlobals);
        _devices = DeviceKinds
            .All.Where(kind => config.IsComplete && !_ownGlobals.Contains(kind.Name))
            .ToDictionary(kind => kind.Name, kind => config.Names[kind.Name].ToHashSet());
    }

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
        if (
            rules.FirstOrDefault() is { } first
            && !rules.Contains(ScriptFiles.Main)
            && !files.Faults.ContainsKey(ScriptFiles.Main)
        )
        {
            problems.Warning(
                new Place(first, 1, 1),
                $"it will not run, since rules start from {ScriptFiles.Main} and there is none"
            );
        }

        var findings = new List<(string File, Findings Found)>();
        foreach (var (file, text) in files.Texts)
        {
            using var state = new LuaState();
            if (SyntaxChecker.Check(state, file, text) is { } problem)
            {
                problems.Add(problem);
            }
            else
            {
                findings.Add((file, GlobalFinder.Find(text)));
            }
        }

        var checker = new RulesChecker(config, files, findings.ConvertAll(each => each.Found));
        foreach (var (file, found) in findings)
        {
            foreach (var (at, message) in found.Uses.SelectMany(checker.Mistakes).Take(MostPerFile))
            {
                problems.Error(new Place(file, at.Line, at.Column), message);
            }

            foreach (
                var (at, message) in missingMedia is null ? [] : MediaChecker.Missing(config.Folder, found.Uses).Take(MostPerFile)
            )
            {
                problems.Add(new Problem(missingMedia!.Value, new Place(file, at.Line, at.Column), message));
            }

            foreach (var (at, message) in checker.Doubts(file, found).Take(MostPerFile))
            {
                problems.Warning(new Place(file, at.Line, at.Column), message);
            }
        }
    }

    /// <summary>What would stop one handler, or leave it silent, while the rest of the rules ran.</summary>
    private IEnumerable<(Token At, string Message)> Doubts(string file, Findings found)
    {
        foreach (var mistake in found.Uses.Where(use => !use.IsTopLevel).SelectMany(WrongMember))
        {
            yield return mistake;
        }

        // Tests have globals of their own, and show such a mistake as soon as they are run.
        var isRules = file.StartsWith(ScriptFiles.RulesFolder + "/", StringComparison.Ordinal);
        var known = Vocabulary.Globals.Concat(Vocabulary.LuaGlobals).Concat(_ownGlobals);
        foreach (var name in found.Uses.Select(use => use.Name).DistinctBy(name => name.Text).Where(name => _seesAll && isRules))
        {
            if (
                !_ownGlobals.Contains(name.Text)
                && !Vocabulary.Globals.Contains(name.Text)
                && !Vocabulary.LuaGlobals.Contains(name.Text)
            )
            {
                var wayOut =
                    name.Text is "os" or "io" or "debug" or "package" or "dofile" ? "; rules have only the safe part of Lua"
                    : _events.Known.Contains(name.Text) || ColourNames.TryParse(name.Text, out _) ? "; put it in quotes"
                    : AsDevice(name.Text) ?? Spelling.Suggest(name.Text, known);
                yield return (name, $"\"{Spelling.Shorten(name.Text)}\" is never given a value{wayOut}");
            }
        }

        foreach (var name in found.Awaited.Where(name => _seesAll && !_events.CanCome(name.Text)))
        {
            var wayOut = AsDevice(name.Text) ?? Spelling.Suggest(name.Text, _events.Known);
            yield return (name, $"nothing emits the event \"{Spelling.Shorten(name.Text)}\"{wayOut}");
        }
    }

    private string? AsDevice(string name) =>
        _devices.Where(kind => kind.Value.Contains(name)).Select(kind => $"; did you mean {kind.Key}.{name}?").FirstOrDefault();

    /// <summary>Looks at <c>say</c> in <c>display.say()</c>, and at <c>set</c> in <c>light.strip[i]:set()</c>.</summary>
    private IEnumerable<(Token At, string Message)> WrongMember(GlobalUse use)
    {
        var name = use.Name.Text;
        var isDevice = Vocabulary.Devices.TryGetValue(name, out var members);
        if (_ownGlobals.Contains(name) || !(isDevice || Vocabulary.Namespaces.TryGetValue(name, out members)))
        {
            yield break;
        }

        var toDevice =
            !isDevice ? 0
            : use.Steps is [(_, { Text: "tagged" }), (StepKind.Call, _), ..] ? 2
            : 1;
        List<Step> steps = [.. use.Steps.Skip(toDevice).SkipWhile(step => isDevice && step is (StepKind.Field, null)).Take(2)];
        if (steps is not [(not StepKind.Call, { } member) step, ..])
        {
            yield break;
        }

        var (isCalled, word) = (steps is [_, (StepKind.Call, _)], Spelling.Shorten(member.Text));
        if (members!.Contains(":" + word))
        {
            if (isCalled && step.Kind == StepKind.Field)
            {
                yield return (member, $"call \"{word}\" with a colon, as in {name}.NAME:{word}()");
            }
        }
        else if (!members!.Contains(word))
        {
            var words = members!.Select(each => each.TrimStart(':')).Order(StringComparer.Ordinal);
            var wayOut = Spelling.Suggest(word, words) is not "" and var nearest
                ? nearest
                : $"; there are {string.Join(", ", words)}";
            yield return (member, $"{name} has no \"{word}\"{wayOut}");
        }
        else if (isDevice && isCalled)
        {
            yield return (member, $"\"{word}\" is no function; read it as {name}.NAME.{word}");
        }
    }

    private IEnumerable<(Token At, string Message)> Mistakes(GlobalUse use)
    {
        foreach (var mistake in use.IsTopLevel ? WrongMember(use) : [])
        {
            yield return mistake;
        }

        var name = use.Name.Text;
        if (use is { IsAssigned: true, Steps: [] } && RuntimeBindings.ReservedGlobals.Contains(name))
        {
            yield return (use.Name, RuntimeBindings.ExplainReserved(name));
        }

        if (
            name == "require"
            && use.Steps is [(StepKind.Call, { } module), ..]
            && _files.ExplainMissing(module.Text) is { } missing
        )
        {
            yield return (module, missing);
        }

        if (
            _devices.TryGetValue(name, out var known)
            && use.Steps is [(StepKind.Field, { Text: not "tagged" } device), ..]
            && !known.Contains(device.Text)
        )
        {
            var wayOut =
                known.FirstOrDefault(each => each.StartsWith(device.Text + "-", StringComparison.Ordinal)) is { } hyphenated
                    ? $"; a name with a hyphen is written {name}[\"{hyphenated}\"]"
                : Spelling.Suggest(device.Text, known) is not "" and var nearest ? nearest
                : "; add it to machine.yaml, or name another";
            yield return (device, $"there is no {name} \"{Spelling.Shorten(device.Text)}\"{wayOut}");
        }

        if (
            name == "light"
            && use.Steps is [_, .., (StepKind.Method, { Text: "set" or "blink" }), (StepKind.Call, { } colour)]
            && !ColourNames.TryParse(colour.Text, out _)
        )
        {
            yield return (colour, ColourNames.ExplainUnknown(colour.Text));
        }
    }
}
