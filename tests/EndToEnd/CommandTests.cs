using System.Text.Json;
using System.Text.RegularExpressions;

namespace Backbox.Tests.EndToEnd;

public class CommandTests
{
    private const string Knocker = """
        platforms: { 0: { type: opp, board: cobrapin_0 } }
        switches: { target: { at: 0-0-8, key: t } }
        coils: { knocker: { at: 0-0-4, pulse: 20ms } }
        lights: { strip: { at: 0-0-0, count: 30 } }
        """;

    private const string KnockerRules = "switch.target:on_hit(function() coil.knocker:pulse() end)";

    [Theory]
    [InlineData("chek", "there is no command \"chek\"; did you mean \"check\"?")]
    [InlineData("run --smi", "there is no option --smi; did you mean \"--sim\"?")]
    [InlineData("new", "\"new\" needs DIR")]
    [InlineData("check a b", "'b'")]
    [InlineData("run --port", "--port")]
    public void A_wrong_command_line_exits_with_2_and_points_to_the_help(string line, string complaint)
    {
        var (exitCode, output, errors) = BackboxProcess.Run(line.Split(' '));

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(complaint, errors);
        Assert.Contains("--help", errors);
    }

    [Fact]
    public void New_writes_a_machine_that_passes_check_and_never_overwrites()
    {
        using var parent = new MachineFolder();
        var folder = Path.Combine(parent.Path, "my machine");

        Assert.Equal(0, BackboxProcess.Run("new", folder).ExitCode);
        Assert.EndsWith("No errors.\n", BackboxProcess.Run("check", folder).Output);

        File.WriteAllText(Path.Combine(folder, "rules", "main.lua"), "-- mine");
        Assert.Equal(1, BackboxProcess.Run("new", folder).ExitCode);
        Assert.Equal("-- mine", File.ReadAllText(Path.Combine(folder, "rules", "main.lua")));
    }

    [Fact]
    public void Import_writes_a_machine_that_passes_check_and_never_overwrites()
    {
        using var original = new MachineFolder().Write(
            "config/config.yaml",
            "#config_version=6\nhardware: { platform: opp }\nopp: { ports: COM3 }\ncoils: { c: { number: 0-4 } }\nmodes: [base]"
        );
        var folder = Path.Combine(original.Path, "my machine");

        var import = BackboxProcess.Run("import-mpf", original.Path, folder);
        Assert.Equal(0, import.ExitCode);
        Assert.Contains("config/config.yaml:5: modes: base", import.Output);
        Assert.EndsWith("1 coil. No errors.\n", BackboxProcess.Run("check", folder).Output);
        Assert.StartsWith("# yaml-language-server: $schema=.backbox/", File.ReadAllText(Path.Combine(folder, "machine.yaml")));

        File.Delete(Path.Combine(folder, "machine.yaml"));
        Assert.Equal(1, BackboxProcess.Run("import-mpf", original.Path, folder).ExitCode);
        Assert.False(File.Exists(Path.Combine(folder, "machine.yaml")));
    }

    [Fact]
    public void Check_refreshes_the_editors_files_and_leaves_the_builders_settings_alone()
    {
        using var folder = new MachineFolder(Knocker).Write(".luarc.json", "{}").Write(".backbox/backbox.lua", "stale");
        Assert.Equal(0, BackboxProcess.Run("check", folder.Path, "--editor").ExitCode);
        Assert.Contains("---@field knocker backbox.coil", File.ReadAllText(Path.Combine(folder.Path, ".backbox", "backbox.lua")));
        Assert.Contains("\"hold_power\"", File.ReadAllText(Path.Combine(folder.Path, ".backbox", "machine.schema.json")));
        Assert.Equal("{}", File.ReadAllText(Path.Combine(folder.Path, ".luarc.json")));
    }

    [Fact]
    public void Check_reports_yaml_and_lua_in_one_go_like_a_compiler()
    {
        using var folder = new MachineFolder(Knocker.Replace("pulse:", "puls:"))
            .Write("rules/main.lua", "\ncoil.knokcer:pulse()")
            .Write("rules/other.lua", "if x then");

        var (exitCode, output, errors) = BackboxProcess.Run("check", Path.Combine(folder.Path, "machine.yaml"));

        Assert.Equal((1, ""), (exitCode, errors));
        Assert.Collection(
            output.TrimEnd().Split('\n'),
            line =>
                Assert.Equal("machine.yaml:3:32: error: coil \"knocker\": unknown key \"puls\"; did you mean \"pulse\"?", line),
            line => Assert.Equal("rules/main.lua:2:6: error: there is no coil \"knokcer\"; did you mean \"knocker\"?", line),
            line => Assert.StartsWith("rules/other.lua:1:", line),
            line => Assert.Equal("3 errors.", line)
        );
    }

    [Theory]
    [InlineData("0-0-4", 0)]
    [InlineData("0-0-44", 1)]
    public void Check_json_is_one_object_whether_or_not_the_machine_is_sound(string address, int expected)
    {
        using var folder = new MachineFolder(Knocker.Replace("0-0-4", address));

        var (exitCode, output, _) = BackboxProcess.Run("check", folder.Path, "--json");

        var json = JsonDocument.Parse(output).RootElement;
        Assert.Equal((expected, expected == 0), (exitCode, json.GetProperty("ok").GetBoolean()));
        string[] sections = ["switches", "coils", "lights", "flippers", "autofires", "ball_devices", "kickbacks"];
        Assert.Equal(
            [1, 1, 30, 0, 0, 0, 0],
            sections.Select(section => json.GetProperty("counts").GetProperty(section).GetInt32())
        );
        Assert.Equal(
            Enumerable.Repeat("error machine.yaml 3 25", expected),
            json.GetProperty("problems")
                .EnumerateArray()
                .Select(problem => string.Join(' ', problem.EnumerateObject().Take(4).Select(field => field.Value)))
        );
    }

    [Theory]
    [InlineData("check")]
    [InlineData("run")]
    [InlineData("safe")]
    [InlineData("emulate")]
    public void A_folder_that_is_no_machine_gets_the_way_out_and_no_stack_trace(string command)
    {
        using var folder = new MachineFolder();

        var (exitCode, output, errors) = BackboxProcess.Run(command, Path.Combine(folder.Path, "typo"));

        Assert.Equal(1, exitCode);
        Assert.Contains("backbox new DIR", output + errors);
        Assert.DoesNotContain("   at ", output + errors);
    }

    [Fact]
    public void Rules_that_fail_as_they_load_stop_run_with_their_file_and_line()
    {
        using var folder = new MachineFolder(Knocker).Write("rules/main.lua", "local speed\nlog(speed + 1)");

        var (exitCode, _, errors) = BackboxProcess.Run("run", folder.Path, "--sim", "--no-web");

        Assert.Equal(1, exitCode);
        Assert.Contains("rules/main.lua:2:", errors);
    }

    [Fact]
    public void In_a_simulation_a_key_works_its_switch_and_the_rules_answer()
    {
        using var folder = new MachineFolder(Knocker).Write("rules/main.lua", KnockerRules);
        using var backbox = new BackboxProcess("run", folder.Path, "--sim", "--no-web").WaitFor("is ready");

        backbox.Type("t");

        Assert.DoesNotContain('\e', backbox.WaitFor("coil \"knocker\" fired for 20ms").Errors);
    }

    [SkippableFact]
    public void The_demo_runs_from_any_folder_and_stops_cleanly()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs a signal.");
        using var demo = new BackboxProcess("demo", "--no-web").WaitFor("is ready");

        BackboxProcess.Signal(demo.Id, "INT");

        Assert.Equal(0, demo.WaitForExit());
        Assert.DoesNotContain("error", demo.Errors);
    }

    [SkippableFact]
    public void Run_reaches_emulate_through_the_port_that_it_prints()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs Linux's pseudo-terminals.");
        using var folder = new MachineFolder(Knocker).Write("rules/main.lua", KnockerRules);
        using var emulate = new BackboxProcess("emulate", folder.Path).WaitFor("Reach them with");
        var port = Regex.Match(emulate.Output, "--port (\\S+)").Groups[1].Value;
        using var run = new BackboxProcess("run", folder.Path, "--port", port, "--no-web").WaitFor("is ready");

        emulate.Type("close target\nhit tagret\n");

        Assert.Matches(@"coil knocker off, after (19|20)[.\d]*ms", emulate.WaitFor("coil knocker off").Output);
        emulate.WaitFor("there is no switch \"tagret\"; did you mean \"target\"?");
    }
}
