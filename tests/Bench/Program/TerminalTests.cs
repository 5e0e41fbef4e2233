namespace Backbox.Tests.Bench.Program;

public class TerminalTests
{
    private const string Prompt = "bench> ";

    [SkippableFact]
    public void The_prompt_completes_names_recalls_lines_and_guides_the_wiring()
    {
        using var boards = new Boards();
        using var terminal = new Terminal(boards.Bench("# my coils\ncoils:\n  knocker: { at: 0-0-4 }  # loud\n"));

        terminal
            .Expect(Prompt)
            .Type("pu\t")
            .Expect("bench> pulse ")
            .Type("k\t\r")
            .Expect(@"Pulsed knocker \(0-0-4\) for 10ms")
            .Expect(Prompt);
        terminal.Type("\eOA5\eOD1\r").Expect("for 15ms").Expect(Prompt);

        terminal.Type("wire switches\r").Expect("Press a switch");
        boards.Emulator.Type("close eight\n");
        terminal
            .Expect("That is 0-0-8")
            .Type("left_lane\r")
            .Expect("Saved switch")
            .Expect("Press a switch")
            .Type("\r")
            .Expect(Prompt);
        terminal
            .Type("lua\r")
            .Expect("lua> ")
            .Type("coil.kn\t.name\r")
            .Expect("\nknocker")
            .Expect("lua> ")
            .Type("exit\r")
            .Expect(Prompt)
            .Type("\x04");

        Assert.Equal(0, terminal.WaitForExit());
        Assert.EndsWith(
            "# my coils\ncoils:\n  knocker: { at: 0-0-4 }  # loud\n\nswitches:\n  left_lane: { at: 0-0-8 }\n",
            boards.Yaml
        );
    }

    [SkippableTheory]
    [InlineData("", Prompt)]
    [InlineData("switches\r", "goes back")]
    public void Ctrl_c_at_the_prompt_or_in_a_live_view_ends_in_all_off_and_a_sane_terminal(string keys, string sign)
    {
        using var boards = new Boards();
        using var terminal = new Terminal(boards.Bench(Boards.Magnet));
        terminal.Expect(Prompt).Type($"lua coil.magnet:hold() return 'hel' .. 'd'\r").Expect("held").Type(keys).Expect(sign);
        boards.Emulator.WaitFor("coil five on");

        terminal.Type("\x03").Expect("Every output is off");

        Assert.Equal(0, terminal.WaitForExit());
        boards.Emulator.WaitFor("coil five off");
    }

    [SkippableFact]
    public void Enter_stops_a_routine_and_closing_the_terminal_turns_everything_off()
    {
        using var boards = new Boards();
        using var terminal = new Terminal(boards.Bench(Boards.Magnet));
        terminal
            .Expect(Prompt)
            .Type("repeat 0-0-4 2 60s\r")
            .Expect("1 of 2")
            .Type("\r")
            .Expect(@"Stopped\.")
            .Expect(Prompt)
            .Type("lua coil.magnet:hold()\r");
        boards.Emulator.WaitFor("coil five on");

        terminal.HangUp();

        boards.Emulator.WaitFor("coil five off");
    }

    [SkippableFact]
    public void A_live_view_follows_the_switches_and_brings_one_that_changes_into_a_small_window()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        using var folder = new MachineFolder(Designs.Yaml(""));
        using var terminal = new Terminal("bench", folder.Path, "--sim", "switches");

        terminal.Expect("more lines do not fit").Expect(Prompt);
        Assert.DoesNotContain("target", terminal.Raw);
        terminal.Type("close target\r").Expect(@"target +1-0-21 +ACTIVE +1").Type("\r");

        Assert.Equal(0, terminal.WaitForExit());
    }
}
