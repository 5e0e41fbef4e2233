using Backbox.Controller.Cli.Guarding;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Engine;

namespace Backbox.Tests.EndToEnd;

/// <summary>However the program ends, the coils that it held must end up off.</summary>
public class GuardianTests
{
    public GuardianTests() => Skip.IfNot(OperatingSystem.IsLinux(), "These tests need Linux's pseudo-terminals and /proc.");

    [SkippableTheory]
    [InlineData("INT", "2.3.0.5")]
    [InlineData("TERM", "1.0.0.0")]
    [InlineData("HUP", "1.0.0.4")]
    public void A_signal_ends_in_all_off(string signal, string firmware)
    {
        using var cabinet = new Cabinet(firmware);
        var backbox = cabinet.StartWithCoilsHeld();

        BackboxProcess.Signal(backbox.Id, signal);

        Assert.Equal(0, backbox.WaitForExit());
        Assert.False(cabinet.IsAnyCoilDriven || cabinet.IsFlipperArmed());
        Assert.EndsWith("Stopped. Every output is off.\n", backbox.Errors);
    }

    [SkippableTheory]
    [InlineData("KILL", "2.3.0.5", "was killed or has crashed")]
    [InlineData("KILL", "1.0.0.0", "was killed or has crashed")]
    [InlineData("STOP", "1.0.0.4", "stalled for 400ms and was ended")]
    public void The_guardian_turns_off_after_a_controller_that_could_not(string signal, string firmware, string report)
    {
        using var cabinet = new Cabinet(firmware);
        var backbox = cabinet.StartWithCoilsHeld();
        GuardianOf(backbox);

        BackboxProcess.Signal(backbox.Id, signal);

        Assert.NotEqual(0, backbox.WaitForExit());
        Assert.False(cabinet.IsAnyCoilDriven || cabinet.IsFlipperArmed());
        Assert.Contains($"Backbox {report}. Its guardian has turned every output off.", backbox.Errors);
    }

    [SkippableFact]
    public async Task An_exception_on_the_loop_ends_in_all_off_even_with_no_guardian()
    {
        using var cabinet = new Cabinet();
        using var loop = new MachineLoop(
            cabinet.Folder.Load(),
            isSimulated: false,
            [cabinet.Port],
            new PlayOptions(),
            isGuarded: false
        );
        loop.Machine.Coils["magnet"].Hold();
        loop.Start();
        Assert.True(SpinWait.SpinUntil(() => cabinet.IsDriven("magnet"), 60.Seconds()));

        loop.Machine.Mailbox.TryPost(() => throw new InvalidDataException());

        await Assert.ThrowsAsync<InvalidDataException>(() => loop.Ended);
        Assert.False(cabinet.IsAnyCoilDriven);
    }

    [SkippableFact]
    public void A_rule_that_hangs_inside_one_library_call_is_ended_by_the_guardian()
    {
        using var cabinet = new Cabinet();
        var backbox = cabinet.StartWithCoilsHeld();

        cabinet.Set("hang", true);

        Assert.NotEqual(0, backbox.WaitForExit());
        Assert.False(cabinet.IsAnyCoilDriven);
        Assert.Contains("stalled", backbox.Errors);
    }

    [SkippableFact]
    public void The_guardian_outlives_the_terminals_signals_and_a_new_one_follows_its_death()
    {
        using var cabinet = new Cabinet();
        var backbox = cabinet.StartWithCoilsHeld();
        var first = GuardianOf(backbox);

        BackboxProcess.Signal(first, "KILL");
        var second = GuardianOf(backbox.WaitFor("the guardian has died"), except: first);
        Array.ForEach(["INT", "HUP", "TERM"], signal => BackboxProcess.Signal(second, signal));
        Assert.True(cabinet.IsDriven("magnet"));
        BackboxProcess.Signal(backbox.Id, "KILL");

        backbox.WaitForExit();
        Assert.False(cabinet.IsAnyCoilDriven);
    }

    [SkippableFact]
    public void A_guardian_that_dies_during_a_stall_is_followed_by_one_that_ends_it()
    {
        using var cabinet = new Cabinet();
        var backbox = cabinet.StartWithCoilsHeld();
        var first = GuardianOf(backbox);
        BackboxProcess.Signal(first, "STOP");
        cabinet.Set("hang", true);
        cabinet.RunFor(300.Ms());

        BackboxProcess.Signal(first, "KILL");

        Assert.NotEqual(0, backbox.WaitForExit());
        Assert.False(cabinet.IsAnyCoilDriven);
    }

    [SkippableFact]
    public async Task The_guardian_waits_for_a_controller_that_is_slow_to_let_go_of_its_ports()
    {
        using var cabinet = new Cabinet();
        var backbox = cabinet.Start().WaitFor("is ready");
        var config = cabinet.Folder.Load();
        var turningOff = Task.Run(() =>
            Guardian.TurnOff(config, new Briefing(backbox.Id, config.File, config.Sources, [cabinet.Port]))
        );
        cabinet.RunFor(3.Seconds());

        BackboxProcess.Signal(backbox.Id, "TERM");

        Assert.Empty((await turningOff).Unreached);
    }

    [SkippableFact]
    public void A_second_backbox_is_refused_and_names_the_first_which_plays_on()
    {
        using var cabinet = new Cabinet();
        var first = cabinet.StartWithCoilsHeld();

        var second = cabinet.Start();

        Assert.Equal(1, second.WaitForExit());
        Assert.Contains($"process {first.Id}", second.Errors);
        Assert.True(cabinet.IsDriven("magnet"));
    }

    [SkippableFact]
    public void Safe_asks_a_running_backbox_to_stop_and_turns_everything_off()
    {
        using var cabinet = new Cabinet();
        var running = cabinet.StartWithCoilsHeld();

        var safe = cabinet.Start("safe");

        Assert.Equal((0, 0), (safe.WaitForExit(), running.WaitForExit()));
        Assert.Equal("platform \"0\" is off.\n", safe.Output);
        Assert.False(cabinet.IsAnyCoilDriven);
    }

    [SkippableTheory]
    [InlineData("2.3.0.5")]
    [InlineData("1.0.0.0")]
    public void Safe_works_after_every_process_has_died_and_even_if_machine_yaml_has_since_been_broken(string firmware)
    {
        using var cabinet = new Cabinet(firmware);
        var backbox = cabinet.StartWithCoilsHeld();
        var guardian = GuardianOf(backbox);
        Array.ForEach([(guardian, "STOP"), (backbox.Id, "KILL"), (guardian, "KILL")], each =>
            BackboxProcess.Signal(each.Item1, each.Item2)
        );
        backbox.WaitForExit();
        Assert.True(cabinet.IsDriven("magnet") && cabinet.IsDriven("flipper"));
        File.AppendAllText(Path.Combine(cabinet.Folder.Path, "machine.yaml"), "lights: { oops: { at: nowhere } }\n");

        Assert.Equal(0, cabinet.Start("safe").WaitForExit());
        Assert.False(cabinet.IsAnyCoilDriven || cabinet.IsFlipperArmed());
    }

    [SkippableFact]
    public void Safe_fails_when_it_cannot_reach_a_board()
    {
        using var cabinet = new Cabinet();
        cabinet.Unplug();

        var safe = cabinet.Start("safe");

        Assert.Equal(1, safe.WaitForExit());
        Assert.Contains("platform \"0\" was not reached: no card with serial number 7 was found", safe.Output);
    }

    [SkippableTheory]
    [InlineData("2.3.0.5")]
    [InlineData("1.0.0.4")]
    public void Run_waits_for_a_missing_board_and_takes_it_back_after_it_is_pulled(string firmware)
    {
        using var cabinet = new Cabinet(firmware);
        cabinet.Unplug();
        var backbox = cabinet.Start().WaitFor("no card with serial number 7");
        cabinet.PlugInRestarted();
        cabinet.HoldCoils(backbox.WaitFor("is ready"));

        cabinet.Unplug();
        backbox.WaitFor("has gone away");
        cabinet.PlugInRestarted();

        backbox.WaitFor("is back").WaitUntil(() => cabinet.IsDriven("magnet") && cabinet.IsFlipperArmed());
    }

    /// <summary>
    /// Waits until the guardian is on watch, which shows in its having left the terminal's session and read its briefing.
    /// </summary>
    private static int GuardianOf(BackboxProcess backbox, int except = 0)
    {
        var guardian = 0;
        backbox.WaitUntil(() =>
        {
            guardian = Directory
                .GetDirectories($"/proc/{backbox.Id}/task")
                .SelectMany(thread => ReadOrEmpty($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(int.Parse)
                .FirstOrDefault(child => child != except);
            return guardian != 0
                && Directory
                    .GetDirectories($"/proc/{guardian}/task")
                    .Any(thread => ReadOrEmpty($"{thread}/comm") == "listener\n");
        });
        Assert.Equal($"{guardian}", File.ReadAllText($"/proc/{guardian}/stat").Split(") ")[1].Split(' ')[3]);
        return guardian;
    }

    private static string ReadOrEmpty(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }
}
