using Backbox.Controller.Simulation;
using Backbox.Platforms.Links;

namespace Backbox.Tests.Recording;

/// <summary>Run alone, or the other tests starve the emulated card until it misses its replies.</summary>
[CollectionDefinition(nameof(CommandTests), DisableParallelization = true)]
[Collection(nameof(CommandTests))]
public class CommandTests
{
    private static readonly string Sample = Repository.PathOf("tests/Recording/Sample");
    private static readonly string SampleRecording = Path.Combine(Sample, "format-1.msgpack");

    [Fact]
    public void A_real_time_run_over_a_pseudo_terminal_replays_identically_and_becomes_a_test()
    {
        using var folder = new MachineFolder(Evening.Yaml.Replace("port: /dev/ttyACM0", "serial: 7"));
        folder.Write(
            "rules/main.lua",
            Evening.Rules
                + """

                for _, name in ipairs { "start", "target", "ramp", "drain" } do
                  switch[name]:on_hit(function() log(name .. " down") end)
                  switch[name]:on_release(function() log(name .. " up") end)
                end
                on("game_ended", function() log(string.format("final %d.", game.players[1].score)) end)
                """
        );
        var said = PlayInRealTime(folder, "start", "target", "ramp", "target", "ramp", "ramp", "drain");
        var score = long.Parse(said.Split("final ")[1].Split('.')[0]);

        var data = Contents(Path.Combine(folder.Path, "data"));
        var test = Path.Combine(folder.Path, "tests", "odd.lua");
        var (code, output, errors) = BackboxProcess.Run("replay", folder.Path, "--write-test", test);
        Assert.True(code == 0, output + errors);
        Assert.Contains($"Game over: player 1 scored {score:N0}\n", output);
        Assert.Contains("Backbox stopped\nNo difference from the recording", output);
        Assert.EndsWith("It passes on today's rules.\n", output);
        Assert.Equal(data, Contents(Path.Combine(folder.Path, "data")));
        Assert.EndsWith("1 passed, 0 failed\n", BackboxProcess.Run("test", folder.Path).Output);

        folder.Write("rules/main.lua", Evening.Rules.Replace("score(100)", "score(200)"));
        (code, output, _) = BackboxProcess.Run("replay", folder.Path);
        Assert.Equal(1, code);
        Assert.EndsWith("s:\n  recorded: player 1's score became 100\n  now:      player 1's score became 200\n", output);
    }

    [Fact]
    public void The_sample_of_format_1_still_replays()
    {
        var (code, output, errors) = BackboxProcess.Run("replay", Sample, SampleRecording);
        Assert.True(code == 0, output + errors);
        Assert.Contains("Game over: player 1 scored 9,869\n", output);
        Assert.EndsWith("No difference from the recording, in 24 changes of coils and scores.\n", output);
        Assert.EndsWith("1 passed, 0 failed\n", BackboxProcess.Run("test", Sample).Output);
    }

    [Fact]
    public void A_run_that_fails_to_start_leaves_no_recording()
    {
        using var folder = new MachineFolder(Evening.Yaml).Write("rules/main.lua", "error('not today')");
        var (code, _, errors) = BackboxProcess.Run("run", folder.Path, "--sim", "--no-web");
        Assert.Equal(1, code);
        Assert.Contains("not today", errors);
        Assert.False(Directory.Exists(Path.Combine(folder.Path, "data", RecordingFolder.Name)));
    }

    [Fact]
    public void Nor_does_one_that_never_reaches_its_boards()
    {
        using var folder = new MachineFolder();
        folder.Write("machine.yaml", "format: 1\n" + Evening.Yaml.Replace("/dev/ttyACM0", $"{folder.Path}/missing"));
        using var run = new BackboxProcess("run", folder.Path, "--no-web").WaitFor("is not there");

        BackboxProcess.Signal(run.Id, "TERM");

        Assert.Equal(0, run.WaitForExit());
        Assert.False(Directory.Exists(Path.Combine(folder.Path, "data", RecordingFolder.Name)));
    }

    [Fact]
    public void A_file_that_exists_is_never_overwritten()
    {
        using var folder = new MachineFolder().Write("mine.lua", "-- mine");
        var path = Path.Combine(folder.Path, "mine.lua");
        var (code, _, errors) = BackboxProcess.Run("replay", Sample, SampleRecording, "--write-test", path);
        Assert.Equal(1, code);
        Assert.EndsWith($"error: {path} exists already, and is left as it is; choose another name\n", errors);
        Assert.Equal("-- mine", File.ReadAllText(path));
    }

    [Fact]
    public void What_cannot_be_replayed_is_named_with_the_reason()
    {
        var newer = File.ReadAllBytes(SampleRecording);
        newer["_.backbox.recording".Length] = RecordingEncoder.Version + 1;
        using var folder = new MachineFolder("name: x")
            .Write("newer", newer)
            .Write("empty", "")
            .Write("stub", File.ReadAllBytes(SampleRecording)[..40]);
        string Refusal(string file) =>
            Assert.Throws<RecordingException>(() => RecordedRun.Open(Path.Combine(folder.Path, file))).Message;

        Assert.EndsWith("newer is from a newer Backbox: its format is 2, and this one reads 1. Update Backbox", Refusal("newer"));
        Assert.Contains("machine.yaml is not a recording", Refusal("machine.yaml"));
        Assert.Contains("empty is not a recording", Refusal("empty"));
        Assert.EndsWith("stub is cut short or damaged before its first step", Refusal("stub"));
        Assert.StartsWith("there is no file", Refusal("absent"));
        Assert.Contains("has no recordings", Refusal(""));
    }

    private static List<string> Contents(string folder) =>
        [
            .. Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Order()
                .Select(path => path + Convert.ToHexString(File.ReadAllBytes(path))),
        ];

    private static string PlayInRealTime(MachineFolder folder, params string[] switches)
    {
        var config = folder.Load();
        var hardware = new EmulatedHardware(config);
        using var server = new EmulatorServer();
        using var stop = new CancellationTokenSource();
        var port = server.Serve(hardware.Ports[0].Device, hardware.Ports[0].Endpoint).ToString();
        var serving = new Thread(() => server.Run(stop.Token));
        serving.Start();
        try
        {
            using var backbox = new BackboxProcess("run", folder.Path, "--port", port, "--no-web");
            backbox.WaitFor("is ready");
            foreach (var (name, active) in switches.SelectMany(name => new[] { (name, true), (name, false) }))
            {
                var heard = backbox.Errors.Length;
                server.Post(() =>
                    hardware.SetActive(config.Switches.First(each => each.Wiring.Name == name).Wiring.Index, active)
                );
                backbox.WaitUntil(() => backbox.Errors[heard..].Contains($"{name} {(active ? "down" : "up")}"));
            }

            BackboxProcess.Signal(backbox.WaitFor("final").Id, "TERM");
            Assert.Equal(0, backbox.WaitForExit());
            return backbox.Errors;
        }
        finally
        {
            stop.Cancel();
            serving.Join();
        }
    }
}
