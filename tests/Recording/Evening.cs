using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;

namespace Backbox.Tests.Recording;

/// <summary>
/// A small machine that is played with the recorder on. Its steps come late by uneven amounts, as a real loop's do.
/// </summary>
internal sealed class Evening : IDisposable
{
    public const string Yaml = """
        platforms: { 0: { type: opp, port: /dev/ttyACM0, firmware: 2.3.0.5 } }
        switches:
          start:  { at: 0-8 }
          target: { at: 0-9 }
          ramp:   { at: 0-10, normally_closed: true }
          drain:  { at: 0-11 }
          button: { at: 0-1 }
        coils:
          flipper: { at: 0-0, hold_power: 25% }
          knocker: { at: 0-1, pulse: 10ms }
          magnet:  { at: 0-2, hold_power: 50% }
        flippers: { left: { button: button, coil: flipper } }
        game: { balls: 1, start_button: start, free_play: true, high_scores: 0, match: false }
        """;

    /// <summary>The ramp's worth depends on chance, on the exact time, on every timer so far and on what is stored.</summary>
    public const string Rules = """
        local ticks = 0
        after(0, function() while true do wait(20) ticks = ticks + math.random(3) end end)
        switch.target:on_hit(function() score(100) coil.knocker:pulse() end)
        switch.ramp:on_hit(function()
          score(math.random(1000) + now() + ticks + game.audit("ramps"))
          coil.magnet:hold()
          wait(150)
          coil.magnet:release()
        end)
        switch.drain:on_hit(function() game.end_ball() end)
        """;

    private readonly Random _jitter = new(5);
    private readonly Recorder _recorder;
    private TimeSpan _now;
    private bool _hasEnded;

    public Evening(string rules = Rules, Func<RecorderOptions, RecorderOptions>? options = null, IDataFolder? data = null)
    {
        Folder = new MachineFolder(Yaml).Write("rules/main.lua", rules);
        Simulation = new SimulatedMachine(Folder.Load(), play: new PlayOptions { Seed = 42, Data = data });
        Host = new RulesHost(Machine, new RulesOptions { Seed = 42 });
        Machine.Log.Written += line => Warnings.AddRange(line.Severity == Severity.Info ? [] : [line.Message]);
        var files = ScriptFiles.Read(Folder.Path, ScriptFiles.RulesFolder);
        var usual = new RecorderOptions(Recordings, 42, files.Texts) { WaitsForDisk = true };
        _recorder = new Recorder(Machine, options?.Invoke(usual) ?? usual);
        Assert.True(Host.Load(files), string.Join('\n', Warnings));
        WaitUntil(() => Machine.IsReady);
        Warnings.RemoveAll(warning => warning.Contains("firmware"));
    }

    public MachineFolder Folder { get; }

    public SimulatedMachine Simulation { get; }

    public Machine Machine => Simulation.Machine;

    public RulesHost Host { get; }

    public List<string> Warnings { get; } = [];

    public string Recordings => Path.Combine(Folder.Path, "data", RecordingFolder.Name);

    public IReadOnlyList<FileInfo> Files => Directory.Exists(Recordings) ? RecordingFolder.List(Recordings) : [];

    public List<string> Story { get; } = [];

    public Evening Wait(TimeSpan time)
    {
        for (var end = _now + time; _now < end;)
        {
            Step((_jitter.Next(500) == 0 ? _jitter.Next(30_000) : _jitter.Next(100, 2000)).Us());
        }

        return this;
    }

    public void Step(TimeSpan after)
    {
        Simulation.Connector.Step(_now += after);
        Machine.Step(_now);
        Simulation.Connector.Step(_now);
    }

    /// <summary>The writer's thread runs in real time, so the patience does too.</summary>
    public Evening WaitUntil(Func<bool> condition)
    {
        for (var giveUpAt = Environment.TickCount64 + 60_000; !condition(); Wait(20.Ms()))
        {
            Assert.True(Environment.TickCount64 < giveUpAt, "Waited in vain.");
        }

        return this;
    }

    public Evening Hit(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            Simulation.Hardware.SetActive(Machine.Switches[name].Index, true);
            Wait(100.Ms());
            Simulation.Hardware.SetActive(Machine.Switches[name].Index, false);
            Wait(200.Ms());
        }

        return this;
    }

    public Evening PlayGame() => Hit("start", "target", "ramp", "button", "target", "ramp", "drain").Wait(500.Ms());

    public Evening Post(Action work)
    {
        Machine.Mailbox.TryPost(work);
        return Wait(50.Ms());
    }

    public Evening End()
    {
        if (!_hasEnded)
        {
            _hasEnded = true;
            _recorder.Dispose();
            Host.Dispose();
            Simulation.Dispose();
        }

        return this;
    }

    public Evening Edit(string file, string from, string to)
    {
        var text = File.ReadAllText(Path.Combine(Folder.Path, file));
        Assert.Contains(from, text);
        Folder.Write(file, text.Replace(from, to));
        return this;
    }

    public Evening EditRules(string from, string to) => Edit("rules/main.lua", from, to);

    public ReplayResult Replay(int? game = null, string? file = null)
    {
        var run = RecordedRun.Open(file ?? End().Recordings);
        Story.Clear();
        return Controller.Simulation.Replaying.Replay.Run(Folder.Load(), run, run.Choose(game), line => Story.Add(line.Text));
    }

    public string WriteTest(int? game = null)
    {
        var run = RecordedRun.Open(End().Recordings);
        var text = TestWriter.Write(Folder.Load(), run, run.Choose(game), []);
        Folder.Write("tests/odd.lua", text);
        return text;
    }

    public void Dispose() => End().Folder.Dispose();
}

internal static class Expect
{
    public static void Identical(ReplayResult result, int leastChanges = 8)
    {
        Assert.Null(result.Difference);
        Assert.Equal(0, result.AddedSteps);
        Assert.InRange(result.Agreed, leastChanges, int.MaxValue);
    }

    public static MachineConfig Sample(string name)
    {
        var problems = new Problems();
        IPlatform[] platforms =
        [
            new Platforms.Opp.OppPlatform(),
            new Platforms.Eth32.Eth32Platform(),
            new Platforms.Bh32.Bh32Platform(),
            new Platforms.Rhio10.Rhio10Platform(),
            new Platforms.Bc2481.Bc2481Platform(),
        ];
        var config = MachineLoader.Load(Repository.PathOf(name), platforms, problems);
        Assert.False(problems.HasErrors, string.Join('\n', problems.All));
        return config;
    }
}
