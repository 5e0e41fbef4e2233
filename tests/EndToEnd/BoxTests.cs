using System.Text.RegularExpressions;

namespace Backbox.Tests.EndToEnd;

/// <summary>The workbench and the set-up commands, against <c>backbox emulate</c>.</summary>
public sealed class BoxTests : IDisposable
{
    private const string Password = "BACKBOX_RHIO10_PASSWORD";

    private static readonly string Workbench = Path.Combine(AppContext.BaseDirectory, "workbench");

    private readonly MachineFolder _folder = new();
    private readonly Dictionary<string, string> _at = [];
    private readonly BackboxProcess _boxes;

    public BoxTests()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Pseudo-terminals are served on Linux only.");

        // For a host that is not this computer, emulate picks a free port, so that tests cannot meet on one.
        var yaml = File.ReadAllText(Path.Combine(Workbench, "machine.yaml"))
            .Replace("/tmp/backbox-workbench", $"{_folder.Path}/port");
        _folder.Write("machine.yaml", yaml.Replace("127.0.0.1", "nowhere.invalid"));
        _boxes = new BackboxProcess("emulate", _folder.Path).WaitFor("Reach them with");
        foreach (
            var served in Regex
                .Matches(_boxes.Output, @"platform (\w+) is on (127\S+);.* in place of nowhere.invalid(:\d+)")
                .Select(match => match.Groups)
        )
        {
            (_at[served[1].Value], yaml) = (served[2].Value, yaml.Replace($"127.0.0.1{served[3]}", served[2].Value));
        }

        _at["video"] = $"{_folder.Path}/port-video";
        var rules = File.ReadAllText(Path.Combine(Workbench, "rules", "main.lua"));
        _folder
            .Write("machine.yaml", yaml)
            .Write(
                "rules/main.lua",
                rules
                    + """

                    output.fan:on() output.beacon:on() output.topper:on()
                    analog.plunger_travel:on_above(50, function() log("pulled") end)
                    """
            );
    }

    public void Dispose()
    {
        _boxes.Dispose();
        _folder.Dispose();
    }

    [SkippableTheory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void However_the_controller_ends_every_box_is_turned_off(string signal)
    {
        using var backbox = new BackboxProcess("run", _folder.Path, "--no-web");
        AwaitOutputs("on", "game");
        _boxes.Type("set plunger_travel 80\n");
        backbox.WaitFor("pulled");
        BackboxProcess.Signal(backbox.Id, signal);
        AwaitOutputs("off", "off");
        backbox.WaitForExit();
    }

    [SkippableFact]
    public void Safe_turns_off_what_the_set_up_commands_have_left_on()
    {
        Succeeds("pwm 0: 100% at 1000 Hz", "eth32", "pwm", _at["io"], "0", "100%");
        Succeeds("active: a1", "bh32", "pin", _at["cage"], "a1", "on");
        Succeeds("relay 3: on", "rhio10", "relay", _at["relays"], "3", "on");
        Succeeds("machine 1: input 2", "bc2481", "select", _at["video"], "1", "2");
        AwaitOutputs("on", "camera");
        Succeeds("platform \"relays\" is off.", "safe", _folder.Path);
        AwaitOutputs("off", "off");
    }

    [SkippableFact]
    public void A_stored_setting_is_shown_and_written_only_after_a_yes()
    {
        string[] command = ["rhio10", "recovery", _at["relays"], "off", "3"];
        var unasked = BackboxProcess.Run(command);
        Assert.Equal(
            (1, true),
            (unasked.ExitCode, unasked.Output.Contains("relay 3 stays off") && unasked.Errors.Contains("add --yes"))
        );
        Succeeds("Stored.", [.. command, "--yes"]);
        Succeeds("nothing to change", command);
        Assert.Equal(2, BackboxProcess.Run("rhio10", "relay", _at["relays"], "11", "on").ExitCode);
        Assert.Contains("\"relay\" needs RELAY and STATE", BackboxProcess.Run("rhio10", "relay", _at["relays"]).Errors);
    }

    [SkippableFact]
    public void The_console_takes_its_password_from_the_environment_and_never_prints_it()
    {
        var at = Regex.Match(_boxes.Output, @"platform relays has its console on (\S+)").Groups[1].Value;
        try
        {
            Assert.Contains(Password, BackboxProcess.Run("rhio10", "console", "get", at).Errors);
            Environment.SetEnvironmentVariable(Password, "admin");
            Succeeds("Password: (hidden)", "rhio10", "console", "get", at);
        }
        finally
        {
            Environment.SetEnvironmentVariable(Password, null);
        }
    }

    private static void Succeeds(string output, params string[] arguments)
    {
        var result = BackboxProcess.Run(arguments);
        Assert.True(result.ExitCode == 0 && result.Output.Contains(output), $"{result}");
    }

    private void AwaitOutputs(string state, string input) =>
        _boxes.WaitUntil(() =>
            Latest("selector screen") == input
            && Array.TrueForAll(["fan", "beacon", "topper"], name => Latest($"output {name}") == state)
        );

    private string? Latest(string device) => Regex.Matches(_boxes.Output, $@"{device} (\S+)").LastOrDefault()?.Groups[1].Value;
}
