using System.Text;

namespace Backbox.Tests.Mpf;

public class ReadingTests
{
    private const string Head = "#config_version=5\n" + Moved.OnePort;

    [Fact]
    public void Nested_includes_are_merged_as_MPF_merges_them()
    {
        using var moved = Moved.FromFiles(
            (
                "config/config.yaml",
                Head
                    + "coils:\n  a: { number: 0-1, default_pulse_ms: 50, tags: [x] }\n  b: { number: 0-2 }\nconfig: Parts\\One.yaml, last.yaml"
            ),
            (
                "config/parts/one.yaml",
                "#config_version=5\nconfig:\n- ../shared.yaml\ncoils:\n  a: { default_pulse_ms: 30, tags: [y] }\nswitches:"
            ),
            (
                "config/shared.yaml",
                "#config_version=5\ncoils:\n  a: { default_pulse_ms: 20 }\n  c: { number: 0-3, default_pulse_ms: 99 }"
            ),
            ("config/last.yaml", "#config_version=5\ncoils:\n  b: { _delete: true }\n  c: { _overwrite: true, number: 0-4 }")
        );
        Assert.Equal("at: 0-0-1, pulse: 20ms, tags: [x, y]", moved.Entry("a"));
        Assert.Equal("at: 0-0-4, pulse: 10ms", moved.Entry("c"));
        Assert.Equal(2, moved.Machine.Config.Coils.Count);
        Assert.Empty(moved.Machine.Notes);
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("latin1", "\r")]
    public void Mixed_case_trailing_tabs_and_any_encoding_give_the_same_machine(string encoding, string lineEnd)
    {
        const string Config =
            "#config_version=4\t\nHardware:\t\n  Platform: OPP\nOPP:\n  Ports: COM3\nCoils:\n\t\n  # Côté gauche\n  c_Café :\n    Number: 0-1\t\n    Pulse_MS: 1S\t# trop long?\n";
        using var original = new MachineFolder();
        var saved = Encoding.GetEncoding(encoding);
        original.Write(
            "config.yaml",
            [.. saved.Preamble, .. saved.GetBytes(Config.Replace("1S", "0.03S").Replace("\n", lineEnd))]
        );
        using var moved = new Moved(Path.Combine(original.Path, "config.yaml"));
        Assert.Contains("  # Côté gauche\n  c_Café: { at: 0-0-1, pulse: 30ms }  # trop long?\n", moved.Yaml);
        Assert.Empty(moved.Machine.Notes);
    }

    [Fact]
    public void Comments_come_along_but_for_rulers_and_dead_settings()
    {
        using var moved = Moved.From(
            """
            switches:
              #########
              # Cabinet
              # s_old:
              #   number: 0-9
              s_start:
                number: 0-1  # the green wire
                label: Start button
            """
        );
        Assert.Contains("switches:\n  # Cabinet\n  s_start: { at: 0-0-1 }  # Start button; the green wire\n", moved.Yaml);
    }

    [Fact]
    public void All_that_is_left_out_is_in_the_report_with_its_place()
    {
        using var moved = Moved.From(
            """
            modes: [base, attract]
            slides: { welcome: [] }
            lights:
              a: { number: 0-0, fade_ms: 5 }
              b: { number: 0-1, fade_ms: 5, default_on_color: red }
            swiches: { s: { number: 0-1 } }
            """
        );
        Assert.EndsWith(
            """
            Faults in the original (1)
              config/config.yaml:7: MPF has no section "swiches", so it is left out; did you mean "switches"?

            Not carried over (4)
              config/config.yaml:2: modes: base, attract
              config/config.yaml:3: slides: welcome
              config/config.yaml:5: fade_ms under lights, on lines 5, 6
              config/config.yaml:6: default_on_color of light "b"

            """,
            moved.Machine.Files["import-report.txt"]
        );
    }

    [Fact]
    public void Every_error_that_check_will_find_is_reported_at_its_line_in_the_original()
    {
        using var moved = Moved.From(
            """
            switches:
              s_a:
                number: 0-1
              s_b:
                number: 0-1
              s_unwired:
                number:
            coils:
              c: { number: 0-4 }
            autofire_coils:
              pop:
                coil: c
                switch: s_aa
            lights:
              l: { previous: nowhere, type: rgb }
            """
        );
        Assert.Collection(
            moved.Notes(NoteKind.Error),
            note => Assert.StartsWith("config/config.yaml:6: switch \"s_b\" uses 0-0-1, as does \"s_a\" (line 3)", note),
            note => Assert.StartsWith("config/config.yaml:8: at of \"s_unwired\" could not be taken", note),
            note =>
                Assert.StartsWith(
                    "config/config.yaml:14: autofire \"pop\": there is no switch \"s_aa\"; did you mean \"s_a\"?",
                    note
                ),
            note => Assert.StartsWith("config/config.yaml:16: light \"l\": there is no light \"nowhere\"", note)
        );
        Assert.Equal(4, moved.CheckErrors().Length);
    }

    [Theory]
    [InlineData("    default_pulse_ms: [20", 8)]
    [InlineData("\tdefault_pulse_ms: 20", 8)]
    [InlineData("   default_pulse_ms: 20", 8)]
    [InlineData("    default_pulse_ms:20", 8)]
    [InlineData("    label: “big”", 8)]
    public void A_slip_in_the_YAML_costs_only_the_device_that_it_is_in(string slip, int line)
    {
        using var moved = Moved.From(
            $"coils:\n  a:\n    number: 0-1\n\n  b:\n    number: 0-2\n{slip}\n  c:\n    number: 0-3\nswitches:\n  s:\n    number: 0-8"
        );
        Assert.Equal(["a", "c"], moved.Machine.Config.Coils.Select(coil => coil.Wiring.Name));
        Assert.Single(moved.Machine.Config.Switches);
        var fault = Assert.Single(moved.Machine.Notes);
        Assert.InRange(fault.Place.Line, line - 1, line + 1);
        Assert.EndsWith("So \"b\" (lines 6 to 8) is left out", fault.Message);
    }

    [Fact]
    public void Repeats_missing_files_circles_and_tabs_are_faults_that_stop_nothing()
    {
        using var moved = Moved.FromFiles(
            (
                "config/config.yaml",
                Head
                    + "coils:\n  a: { number: 0-1 }\n  a: { number: 0-2 }\ncoils:\n  b: { number: 0-3 }\nconfig: [gone.yaml, tabs.yaml]"
            ),
            ("config/tabs.yaml", "#config_version=5\nconfig: config.yaml\nswitches:\n\ts:\n\t\tnumber: 0-8")
        );
        Assert.Equal(
            [
                "config/config.yaml:6: \"a\" is given twice (first on line 5); this one is used",
                "config/config.yaml:7: \"coils\" is given twice (first on line 4); both parts are read",
                "config/config.yaml:9: gone.yaml does not exist, so whatever it should hold is missing",
                "config/tabs.yaml:2: the includes go round in a circle: config/config.yaml includes config/tabs.yaml includes config/config.yaml",
                "config/tabs.yaml:4: the file is indented with tabs, which YAML forbids; each is read as one level",
            ],
            moved.Notes(NoteKind.Fault)
        );
        Assert.Equal("at: 0-0-2, pulse: 10ms", moved.Entry("a"));
        Assert.Equal("at: 0-0-8", moved.Entry("s"));
    }

    [Theory]
    [InlineData("config/config.yaml", "#config_version=3\nhardware: { platform: opp }", "config version 3")]
    [InlineData(
        "config/config.yaml",
        "#config_version=6\nhardware: { platform: fast }\ncoils: { c: { number: 1 } }",
        "platform is fast"
    )]
    [InlineData("config/config.yaml", "", "no hardware: or opp: section")]
    [InlineData("config/config.yaml", "\0\0\0", "no hardware: or opp: section")]
    [InlineData("readme.txt", "", "has no config/config.yaml")]
    public void What_is_no_MPF_machine_for_OPP_is_refused(string file, string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<ImportException>(() => Moved.FromFiles((file, text))).Message);

    [Fact]
    public void A_machine_that_was_last_run_virtually_is_imported_for_its_boards()
    {
        using var moved = Moved.From(
            "coils: { c: { number: 0-1 } }",
            hardware: "hardware: { platform: smart_virtual }\nopp: { ports: COM3 }"
        );
        Assert.Equal("at: 0-0-1, pulse: 10ms", moved.Entry("c"));
        Assert.Single(moved.Notes(NoteKind.Review));
    }

    [Theory]
    [InlineData("", "1-0-4", "at: 1-0-4")]
    [InlineData("hardware: { platform: virtual_pinball }", "1-0-4", "at: 1-0-4")]
    [InlineData("hardware:\n  # platform: OPP\n  platform: smart_virtual", "0-4", "at: 0-0-4")]
    public void Undeclared_boards_are_known_by_their_numbers(string hardware, string number, string at)
    {
        using var moved = Moved.From($"coils: {{ c: {{ number: {number} }} }}", hardware: hardware);
        Assert.StartsWith(at, moved.Entry("c"));
        Assert.Contains(moved.Notes(NoteKind.Review), note => note.Contains("serial number"));
        Assert.Empty(moved.Notes(NoteKind.Fault));
        Assert.Empty(moved.CheckErrors());
    }

    [Theory]
    [InlineData("hardware: { platform: smart_virtual }", "0-4")]
    [InlineData("# platform: opp\nhardware: { platform: smart_virtual }", "4")]
    [InlineData("hardware: { platform: virtual_pinball }\nopp: { ports: COM3, chains: { 0: COM3 } }", "4")]
    public void A_virtual_machine_whose_numbers_may_not_be_pins_is_refused(string hardware, string number) =>
        Assert.Contains(
            "nothing in it is on an OPP board",
            Assert.Throws<ImportException>(() => Moved.From($"coils: {{ c: {{ number: {number} }} }}", 6, hardware)).Message
        );

    [Theory]
    [InlineData("    ")]
    [InlineData("      ")]
    public void A_name_that_is_indented_too_far_does_not_give_its_settings_to_the_coil_above(string indent)
    {
        using var moved = Moved.From(
            $"""
            coils:
              gentle:
                number: 0-1
                tags:
                default_pulse_ms: 8
                strong:
            {indent}number: 0-2
            {indent}default_pulse_ms: 40
            """
        );
        Assert.Equal(("at: 0-0-1, pulse: 8ms", "at: 0-0-2, pulse: 40ms"), (moved.Entry("gentle"), moved.Entry("strong")));
        Assert.StartsWith("config/config.yaml:7: \"strong\" is indented like", Assert.Single(moved.Notes(NoteKind.Fault)));
    }

    [Fact]
    public void A_version_below_the_first_line_still_counts()
    {
        using var moved = Moved.FromFiles(
            ("config/config.yaml", $"# Mine\n---\n#config_version=4\n{Moved.OnePort}coils: {{ c: {{ number: 0-1 }} }}")
        );
        Assert.Contains("(config version 4)", moved.Yaml);
    }

    [Fact]
    public void A_coil_is_not_put_on_a_chain_by_guess()
    {
        using var moved = Moved.From("coils: { c: { number: 3 } }", hardware: "opp: { ports: [COM3, COM4] }");
        Assert.StartsWith("at: TODO", moved.Entry("c"));
        Assert.EndsWith("3 must begin with its chain", Assert.Single(moved.Notes(NoteKind.Fault)));
    }

    [Fact]
    public void Version_5_lists_are_split_at_spaces_except_in_names_times_and_conditions()
    {
        using var moved = Moved.From(
            """
            switches: { s_1: { number: 0-1 }, s_2: { number: 0-2 }, third ball: { number: 0-3 } }
            coils: { c: { number: 0-4, pulse_events: "s_1_active {device.ready}" } }
            ball_devices:
              trough:
                ball_switches: s_1 s_2, third ball
                eject_coil: c
                eject_timeouts: 2 s
                tags: trough home drain
            """,
            version: 5
        );
        Assert.Equal("role: trough, switches: [s_1, s_2, third_ball], coil: c, eject_timeout: 2s", moved.Entry("trough"));
        Assert.DoesNotContain("rules/mpf_events.lua", moved.Machine.Files.Keys);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(5, 5)]
    public void A_choice_may_end_in_a_setting(int setting, int balls)
    {
        using var moved = Moved.Game(
            $"settings: {{ n: {{ default: {setting} }} }}\ngame:\n  balls_per_game: 3 if settings.n==0 else settings.n"
        );
        Assert.Contains($"  balls: {balls}\n", moved.Yaml);
        Assert.Empty(moved.Notes(NoteKind.Fault));
    }

    [Fact]
    public void Awkward_names_and_text_stay_text()
    {
        using var moved = Moved.From(
            """
            switches:
              "left lane": { number: 0-1, tags: ["a: b]", "null"], label: "x\ny: 1", events_when_activated: ['"); os.exit() --'] }
              end: { number: 0-2 }
            coils:
              1st: { number: 0-4, pulse_events: end_active }
            autofire_coils:
              "null": { coil: 1st, switch: left lane }
            """
        );
        Assert.Equal(["a: b]", "null"], moved.Table.Machine.Switches["left_lane"].Label.Tags);
        Assert.Equal(1, moved.Table.Hit("left_lane").Hit("end").Coil("1st").Kicks);
    }
}
