using System.Text.Json;

namespace Backbox.Tests.Bench.Program;

/// <summary>The built program with pipes for a terminal. Every scan names its port, so that no real one is probed.</summary>
public class CommandTests
{
    [SkippableFact]
    public void A_new_board_with_no_config_fires_a_coil_after_two_commands()
    {
        using var boards = new Boards();
        var folder = Path.Combine(boards.Folder.Path, "Moon: #1");

        var scan = BackboxProcess.Run("scan", "--port", boards.Port, "--write", folder);
        Assert.Matches($@"{boards.Port} +0 +0 +stm32 +2.3.0.5 +pixels_solenoid, solenoid, solenoid, solenoid", scan.Output);
        Assert.Contains("leaves a coil on", scan.Errors);
        Assert.DoesNotContain("coil four", boards.Emulator.Output);
        var pulse = BackboxProcess.Run("bench", folder, "pulse", "0-0-4");

        // On a loaded computer the emulator can be too late to answer, and the bench then says so.
        for (var tries = 0; tries < 5 && pulse.Errors.Contains("may not have fired"); tries++)
        {
            pulse = BackboxProcess.Run("bench", folder, "pulse", "0-0-4");
        }

        Assert.Equal((0, 0, "Pulsed 0-0-4 for 10ms.\n"), (scan.ExitCode, pulse.ExitCode, pulse.Output));
        Assert.EndsWith("Stopped. Every output is off.\n", pulse.Errors);
        Assert.Matches(@"coil four off, after (9\.?\d?|10)ms", boards.Emulator.WaitFor("coil four off").Output);
    }

    [SkippableFact]
    public void A_scan_as_json_fills_in_what_an_existing_machine_leaves_out()
    {
        using var boards = new Boards();
        boards.Bench("# mine\n");

        var scan = BackboxProcess.Run("scan", "--port", boards.Port, "--json", "--write", boards.Folder.Path);

        var card = JsonDocument.Parse(scan.Output).RootElement.GetProperty("ports")[0].GetProperty("cards")[0];
        Assert.Equal(
            (0, "2.3.0.5", "0-0-15"),
            (card.GetProperty("serial").GetInt32(), $"{card.GetProperty("firmware")}", $"{card.GetProperty("solenoids")[15]}")
        );
        Assert.EndsWith(
            "serial: 0, family: stm32, firmware: 2.3.0.5, cards: [[pixels_solenoid, solenoid, solenoid, "
                + "solenoid]] } }\n# mine\n",
            boards.Yaml
        );
    }

    [SkippableFact]
    public void A_scan_leaves_a_running_backbox_alone_and_a_killed_bench_is_followed_by_its_guardians_all_off()
    {
        using var boards = new Boards();
        using var bench = new BackboxProcess([.. boards.Bench(Boards.Magnet), "lua", "coil.magnet:hold()", "--for", "forever"]);
        boards.Emulator.WaitFor("coil five on");

        var scan = BackboxProcess.Run("scan", "--port", boards.Port);
        Assert.Equal(1, scan.ExitCode);
        Assert.Contains($"in use by another Backbox, process {bench.Id}", scan.Errors);
        Assert.DoesNotContain("coil five off", boards.Emulator.Output);

        BackboxProcess.Signal(bench.Id, "KILL");
        bench.WaitFor("Its guardian has turned every output off");
        boards.Emulator.WaitFor("coil five off");
    }

    [Fact]
    public void A_board_that_does_not_come_is_explained_and_fails_the_command()
    {
        using var folder = new MachineFolder("platforms: { 0: { type: opp, serial: 0 } }");
        var (exitCode, output, errors) = BackboxProcess.Run(
            "bench",
            folder.Path,
            "--port",
            Path.Combine(folder.Path, "none"),
            "pulse",
            "0-0-4"
        );
        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains("error: platform \"0\" is not ready: no card with serial number 0 was found", errors);
    }

    [Theory]
    [InlineData("puls 0-0-4", 2, "did you mean \"pulse\"?")]
    [InlineData("pulse 0-0-4 51ms", 1, "over the max_pulse")]
    [InlineData("tune 0-0-4", 1, "the input ended before that question was answered")]
    [InlineData("light 0-0-0 red --for 10ms", 0, "Leaving it on for 10ms")]
    public void One_command_ends_with_the_right_exit_code(string command, int exitCode, string message)
    {
        using var folder = new MachineFolder(Logic.Builder.CobraPin);
        var result = BackboxProcess.Run(["bench", folder.Path, "--sim", .. command.Split(' ')]);
        Assert.Contains(message, result.Errors);
        Assert.Equal(exitCode, result.ExitCode);
    }

    [Fact]
    public void Piped_lines_are_a_script_with_its_answers_and_one_failure_shows_in_the_exit_code()
    {
        using var folder = new MachineFolder(
            Designs.Yaml(
                Designs.SingleBall.Replace("coil: trough", "coil: trough, settle: 50ms, eject_timeout: 200ms"),
                game: null
            )
        );
        using var bench = new BackboxProcess("bench", folder.Path, "--sim");

        bench.Type(
            "\ufeff# my test\r\n\r\ntune knocker\r\n+\r\nsave\r\npulse nothing\r\ncycle\r\nhit "
                + "target\r\nswitches\r\nquit\r\n"
        );

        Assert.Equal(1, bench.WaitForExit());
        Assert.Matches(@"(?s)Pulsed for 21ms.*Saved coil.*Ball 1 is back.*\ntarget +1-0-21 +- +1 ", bench.Output);
        Assert.Equal(21.Ms(), folder.Load().Coils.Single(coil => coil.Wiring.Name == "knocker").Wiring.Pulse);
    }

    [SkippableFact]
    public void Wings_are_written_only_after_a_yes()
    {
        using var boards = new Boards();
        string[] wings =
        [
            "opp",
            "wings",
            boards.Port,
            "pixels",
            "input",
            "lamp",
            "solenoid",
            "--pixels",
            "30",
            "--servo",
            "8:1.5ms",
            "--rule",
            "12:20ms",
        ];

        var refused = BackboxProcess.Run(wings);
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("power-on rule: input 24 pulses solenoid 12 for 20ms", refused.Output);

        using var agreed = new BackboxProcess(wings).WaitFor("in place of [pixels_solenoid, solenoid, solenoid, solenoid]");
        agreed.Type("y\n");
        Assert.Equal(0, agreed.WaitForExit());
        Assert.Contains("pixels, input, lamp, solenoid", BackboxProcess.Run("opp", "show", boards.Port).Output);
    }

    [SkippableFact]
    public void An_upgrade_runs_the_users_flasher_with_its_arguments_as_given()
    {
        using var boards = new Boards(
            "serial: 5, family: psoc, cards: [[input, solenoid, input, input], [input, input, input, input]]"
        );
        Assert.Contains(
            "Nothing was changed",
            BackboxProcess.Run("opp", "upgrade", boards.Port, "--card", "0", "--yes", "--", "no-such-flasher").Errors
        );

        // This flasher waits for a line, so that the test can restart the cards in its place.
        using var upgrade = new BackboxProcess(
            "opp",
            "upgrade",
            boards.Port,
            "--card",
            "0",
            "--yes",
            "--",
            "sh",
            "-c",
            "echo \"got $0 $1\"; read line",
            "--serial={port}",
            "$HOME; *"
        );
        upgrade.WaitFor($"got --serial={boards.Port} $HOME; *");
        boards.Emulator.Type("reset 0\n");
        upgrade.Type("\n");

        Assert.Equal(0, upgrade.WaitForExit());
        Assert.Contains("and the serial number 5", upgrade.Output);
    }
}
