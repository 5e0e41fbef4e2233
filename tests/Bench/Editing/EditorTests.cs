using System.Text;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Editing;
using CsCheck;

namespace Backbox.Tests.Bench.Editing;

public class EditorTests
{
    private const string Head = "format: 1\nplatforms: { 0: { type: opp, serial: 0 } }\n";

    private static readonly ConfigEdit Longer = ConfigEdit.Set("coil", "a", ("pulse", "25ms"));
    private static readonly ConfigEdit Another = ConfigEdit.Add("coil", "new", ("at", "0-0-9"), ("pulse", "5ms"));

    [Theory]
    [InlineData("coils:\n  a: { at: 0-0-1, pulse: 10ms }  # 🎱 why\n", "coils:\n  a: { at: 0-0-1, pulse: 25ms }  # 🎱 why\n")]
    [InlineData("# 🎱 é\ncoils:\n  a: {at: 0-0-1}\n", "# 🎱 é\ncoils:\n  a: {at: 0-0-1, pulse: 25ms}\n")]
    [InlineData("coils: { a: { at: 0-0-1, }, b: { at: 0-0-2 } }", "coils: { a: { at: 0-0-1, pulse: 25ms, }, b: { at: 0-0-2 } }")]
    [InlineData("Coils:\n  a:\n    PULSE:   '10 ms'\t\n    at: 0-0-1", "Coils:\n  a:\n    PULSE:   25ms\t\n    at: 0-0-1")]
    [InlineData(
        "coils:\n a:\n     at: 0-0-1 # here\n\n # next\n b: { at: 0-0-2 }",
        "coils:\n a:\n     at: 0-0-1 # here\n     pulse: 25ms\n\n # next\n b: { at: 0-0-2 }"
    )]
    [InlineData(
        "coils:\n  a:\n    at: 0-0-1\n    tags:\n    - x\n    - y\n",
        "coils:\n  a:\n    at: 0-0-1\n    tags:\n    - x\n    - y\n    pulse: 25ms\n"
    )]
    [InlineData("coils:\n  a:\n    pulse:  # to do\n    at: 0-0-1\n", "coils:\n  a:\n    pulse: 25ms  # to do\n    at: 0-0-1\n")]
    [InlineData(
        "coils:\n  a: {\n    at: 0-0-1  # here\n    }\n",
        "coils:\n  a: {\n    at: 0-0-1,  # here\n    pulse: 25ms\n    }\n"
    )]
    [InlineData(
        "coils:\n  b: &b { at: 0-0-2, pulse: 9ms }\n  a: { <<: *b, at: 0-0-1 }",
        "coils:\n  b: &b { at: 0-0-2, pulse: 9ms }\n  a: { <<: *b, at: 0-0-1, pulse: 25ms }"
    )]
    [InlineData(
        "coils:\n  b: { at: 0-0-2, pulse: &p 9ms }\n  a: { at: 0-0-1, pulse: *p }",
        "coils:\n  b: { at: 0-0-2, pulse: &p 9ms }\n  a: { at: 0-0-1, pulse: 25ms }"
    )]
    [InlineData(
        "coils:\n  b: { at: 0-0-2 }\ncoils:\n  a: { at: 0-0-1 }",
        "coils:\n  b: { at: 0-0-2 }\ncoils:\n  a: { at: 0-0-1, pulse: 25ms }"
    )]
    public void Setting_a_key_changes_nothing_else(string before, string after) =>
        Assert.Equal(Head + after, Edited(Head + before, Longer));

    [Theory]
    [InlineData("", "\ncoils:\n  new: { at: 0-0-9, pulse: 5ms }\n")]
    [InlineData(
        "switches:\n    s: { at: 0-0-1 }",
        "switches:\n    s: { at: 0-0-1 }\n\ncoils:\n    new: { at: 0-0-9, pulse: 5ms }"
    )]
    [InlineData(
        "coils:  # none yet\n  # a: { at: 0-0-1 }\n\nlights:\n",
        "coils:  # none yet\n  # a: { at: 0-0-1 }\n  new: { at: 0-0-9, pulse: 5ms }\n\nlights:\n"
    )]
    [InlineData("coils: {}\n", "coils:\n  new: { at: 0-0-9, pulse: 5ms }\n")]
    [InlineData("coils: [] # later\n", "coils: # later\n  new: { at: 0-0-9, pulse: 5ms }\n")]
    [InlineData("coils: ~", "coils:\n  new: { at: 0-0-9, pulse: 5ms }")]
    [InlineData("coils: { a: { at: 0-0-1 } }\n", "coils: { a: { at: 0-0-1 }, new: { at: 0-0-9, pulse: 5ms } }\n")]
    [InlineData(
        "coils:\n  a:      { at: 0-0-1 }\n  longer: { at: 0-0-2 }\n\n# Lights\n",
        "coils:\n  a:      { at: 0-0-1 }\n  longer: { at: 0-0-2 }\n  new:    { at: 0-0-9, pulse: 5ms }\n\n# Lights\n"
    )]
    [InlineData(
        "coils:\n  a:\n     at: 0-0-1\n     # pulse: 9ms\nlights:\n",
        "coils:\n  a:\n     at: 0-0-1\n     # pulse: 9ms\n  new:\n     at: 0-0-9\n     pulse: 5ms\nlights:\n"
    )]
    [InlineData("name: |\n  Moon\n...\n", "name: |\n  Moon\n\ncoils:\n  new: { at: 0-0-9, pulse: 5ms }\n...\n")]
    public void A_new_entry_looks_like_its_neighbours(string before, string after) =>
        Assert.Equal(Head + after, Edited(Head + before, Another));

    [Fact]
    public void A_file_written_as_json_stays_one_mapping() =>
        Assert.Equal(
            """{ "format": 1, "platforms": { "0": { "type": "opp", "serial": 0 } }, coils: { new: { at: 0-0-9, pulse: 5ms } } }""",
            Edited("""{ "format": 1, "platforms": { "0": { "type": "opp", "serial": 0 } } }""", Another)
        );

    [Theory]
    [InlineData("{ at: 0-0-1 }", "{ at: 0-0-1, position: [0.25, 0.333] }")]
    [InlineData("{ position: [ 0,1 ], at: 0-0-1 }", "{ position: [ 0.25,0.333 ], at: 0-0-1 }")]
    [InlineData(
        "\n    at: 0-0-1\n    position:\n      - 0 # across\n      - 1\n",
        "\n    at: 0-0-1\n    position:\n      - 0.25 # across\n      - 0.333\n"
    )]
    public void A_dragged_device_keeps_the_style_of_its_position(string before, string after) =>
        Assert.Equal(
            $"{Head}switches:\n  a: {after}",
            Edited($"{Head}switches:\n  a: {before}", ConfigEdit.Move("switch", "a", new Position(0.25, 1 / 3.0)))
        );

    [Theory]
    [InlineData(65001, true, "\r\n")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1201, false, "\n")]
    [InlineData(1252, false, "\r")]
    public void Encoding_mark_and_line_ends_are_kept(int codePage, bool hasMark, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] Saved(string text) =>
            [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes((Head + text).Replace("\n", lineEnd))];
        using var folder = new MachineFolder().Write("machine.yaml", Saved("coils:  # café\n  a: { at: 0-0-1 }\n"));
        Assert.Null(Editor(folder).Apply(ConfigEdit.Add("coil", "Ωé", ("at", "0-0-9"))).Fault);
        var name = codePage == 1252 ? "\"\\u03a9é\"" : "Ωé";
        Assert.Equal(
            Saved($"coils:  # café\n  a: {{ at: 0-0-1 }}\n  {name}: {{ at: 0-0-9 }}\n"),
            File.ReadAllBytes(PathIn(folder, "machine.yaml"))
        );
    }

    [Fact]
    public void Any_text_reads_back_as_it_was_given() =>
        Gen.OneOf(Gen.String[Gen.Char["ab :#,{}[]&*!|>'\"%@`\\\n\t-?~“\u00a0\u2028é0"], 1, 8], Gen.Const("null"), Gen.Const("🎱"))
            .Where(text => text.Trim() == text)
            .Sample(
                (string text) =>
                {
                    using var folder = new MachineFolder().Write("machine.yaml", Head + "coils: { a: { at: 0-0-1 } }");
                    Assert.Null(Editor(folder).Apply(ConfigEdit.Set("coil", "a", ("tags", YamlValue.List(text, "z")))).Fault);
                    Assert.Equal(new[] { text, "z" }, folder.Load().Coils[0].Label.Tags);
                },
                seed: "0000000000001",
                iter: 60,
                threads: 1
            );

    [Fact]
    public void An_entry_is_changed_and_added_in_the_included_file_that_holds_its_kind()
    {
        using var folder = new MachineFolder()
            .Write("machine.yaml", Head + "include: parts/coils.yaml\n")
            .Write("parts/coils.yaml", "coils:\n  a: { at: 0-0-1 }\n");
        var editor = Editor(folder);
        Assert.Equal(new EditResult(null, "parts/coils.yaml", "parts/coils.yaml.bak"), editor.Apply(Longer));
        editor.Apply(Another);
        Assert.Equal(
            "coils:\n  a: { at: 0-0-1, pulse: 25ms }\n  new: { at: 0-0-9, pulse: 5ms }\n",
            File.ReadAllText(PathIn(folder, "parts/coils.yaml"))
        );
        Assert.Equal("coils:\n  a: { at: 0-0-1 }\n", File.ReadAllText(PathIn(folder, "parts/coils.yaml.bak")));
        Assert.Equal(3, Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void An_edit_by_hand_between_two_saves_is_kept_and_backed_up()
    {
        using var folder = new MachineFolder().Write("machine.yaml", Head + "coils:\n  a: { at: 0-0-1 }\n");
        var (editor, path) = (Editor(folder), PathIn(folder, "machine.yaml"));
        editor.Apply(Longer);
        File.AppendAllText(path, "# mine\n");
        var byHand = File.ReadAllText(path);
        editor.Apply(Another);
        Assert.Equal(byHand, File.ReadAllText(path + ".bak"));
        Assert.EndsWith("pulse: 5ms }\n# mine\n", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("coils:\n  a: { at: 0-0-1, max_pulse: 20ms }", "longer than max_pulse")]
    [InlineData("coils:\n  a: &a { at: 0-0-1, pulse: 9ms }\n  b: { <<: *a, at: 0-0-2 }", "anchor")]
    [InlineData("coils:\n  a: { at: 0-0-1, pulse: &p 9ms }\n  b: { at: 0-0-2, pulse: *p }", "anchor")]
    [InlineData("coils:\n  <<: { a: { at: 0-0-1 } }", "by hand")]
    [InlineData("coils:\n  b: { at: 0-0-1 }", "there is no coil \"a\"")]
    [InlineData("coils:\n  a: { at: 0-0-1", "never closed")]
    public void An_edit_that_would_do_harm_writes_nothing(string text, string reason)
    {
        using var folder = new MachineFolder().Write("machine.yaml", Head + text);
        Assert.Contains(reason, Editor(folder).Apply(Longer).Fault);
        Assert.Equal(Head + text, File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }

    [SkippableFact]
    public void A_linked_file_stays_a_link_and_keeps_its_permissions()
    {
        Skip.If(OperatingSystem.IsWindows());
        using var folder = new MachineFolder().Write("real.yaml", Head + "coils: { a: { at: 0-0-1 } }");
        var (real, link) = (
            new FileInfo(PathIn(folder, "real.yaml")),
            File.CreateSymbolicLink(PathIn(folder, "machine.yaml"), "real.yaml")
        );
        if (!OperatingSystem.IsWindows())
        {
            real.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            Editor(folder).Apply(Longer);
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(real.FullName));
        }

        Assert.Equal("real.yaml", new FileInfo(link.FullName).LinkTarget);
        Assert.Contains("25ms", File.ReadAllText(real.FullName));
    }

    private static MachineEditor Editor(MachineFolder folder) => new(folder.Path, folder.Platforms);

    private static string PathIn(MachineFolder folder, string file) => Path.Combine(folder.Path, file);

    private static string Edited(string yaml, ConfigEdit edit)
    {
        using var folder = new MachineFolder().Write("machine.yaml", yaml);
        Assert.Null(Editor(folder).Apply(edit).Fault);
        return File.ReadAllText(PathIn(folder, "machine.yaml"));
    }
}
