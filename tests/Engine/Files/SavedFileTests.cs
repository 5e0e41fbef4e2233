using System.Text;
using Backbox.Controller.Engine.Config.Files;

namespace Backbox.Tests.Engine.Files;

/// <summary>A file as people really save it gives the same machine as a clean one.</summary>
public class SavedFileTests
{
    private const string Main = """
        # Le café – 5 €
        format: 1
        name: Café Größe
        include: [my parts/bobines é.yaml]
        platforms:
          0: { type: opp, serial: 0 }
        switches:
          départ:
            at: 0-0-1
            tags: [côté, gauche]

        """;

    private const string Included = """
        coils:
          éjecteur:
            at: 0-0-4
            pulse: 20ms
            hold_power: 25%

        """;

    private const string Clean = "Café Größe; départ at 0-0-1 [côté, gauche]; éjecteur 20ms 0.25";

    public static TheoryData<string, bool, string> Savings
    {
        get
        {
            var all = new TheoryData<string, bool, string>();
            foreach (var lineEnd in new[] { "\n", "\r\n", "\r" })
            {
                foreach (var encoding in new[] { "utf-8", "utf-16", "utf-16BE" })
                {
                    all.Add(encoding, true, lineEnd);
                    all.Add(encoding, false, lineEnd);
                }

                all.Add("utf-32", true, lineEnd);
                all.Add("utf-32BE", true, lineEnd);
                all.Add("windows-1252", false, lineEnd);
            }

            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Savings))]
    public void Any_encoding_and_line_end_gives_the_same_machine(string encoding, bool hasMark, string lineEnd) =>
        Assert.Equal(Clean, Describe(text => Save(text, encoding, hasMark, lineEnd)));

    [Theory]
    [MemberData(nameof(Savings))]
    public void An_edit_keeps_the_encoding_and_line_ends(string encoding, bool hasMark, string lineEnd)
    {
        var file = TextFile.Decode(Save(Main, encoding, hasMark, lineEnd));
        Assert.Equal(Save(Main + "# né\n", encoding, hasMark, lineEnd), (file with { Text = file.Text + "# né\n" }).ToBytes());
    }

    [Fact]
    public void An_edit_keeps_every_byte_of_a_code_page_that_Backbox_does_not_know()
    {
        byte[] bytes = [(byte)'#', .. Enumerable.Range(128, 128).Select(value => (byte)value), (byte)'\n'];
        Assert.Equal(bytes, TextFile.Decode(bytes).ToBytes());
    }

    [Fact]
    public void An_edit_that_the_code_page_cannot_hold_loses_no_letter() =>
        Assert.Equal("é Ж", TextFile.Decode((TextFile.Decode([0xe9]) with { Text = "é Ж" }).ToBytes()).Text);

    [Fact]
    public void A_stray_byte_of_a_code_page_does_not_garble_the_rest_of_a_UTF_8_file() =>
        Assert.Equal(Clean, Describe(text => [.. Encoding.UTF8.GetBytes(text + "# caf"), 0xe9]));

    [Fact]
    public void A_name_in_a_code_page_that_Backbox_does_not_know_is_explained()
    {
        using var folder = Folder(Encoding.UTF8.GetBytes)
            .Write("my parts/bobines é.yaml", Save(Included.Replace("éjecteur", "кикер_ч"), "windows-1251", false, "\n"));
        Assert.EndsWith("save the file as UTF-8", Assert.Single(folder.Check()));
    }

    [Fact]
    public void One_stray_line_end_does_not_change_all_the_others() =>
        Assert.Equal("\n", TextFile.Decode("a\nb\r\nc\nd\n"u8).LineEnd);

    [Theory]
    [InlineData("\n", "\t \t\n")]
    [InlineData("\n", "\r\r\n")]
    [InlineData("\n", "\n\t\n")]
    [InlineData("\n", "\n\t# a “comment”\u2028 with: [odd\u0085 parts\n")]
    [InlineData("\n", "\t# \u0081\u200b\n")]
    [InlineData(": ", ":\t")]
    [InlineData(": ", " : ")]
    [InlineData(": ", ":\u00a0")]
    [InlineData("  ", "\u00a0\u00a0")]
    [InlineData("  ", "     ")]
    [InlineData("# Le", "\ufeff\ufeff---\n# Le")]
    [InlineData("gauche]\n", "gauche]\n...\n\u001a")]
    [InlineData("gauche]\n", "gauche]")]
    [InlineData("my parts/", ".\\my parts\\")]
    [InlineData("switches:", "Lights:\nServos: ~\nflippers: []\nautofires: {}\nkickbacks: NULL\nlighting:\nSWITCHES:")]
    [InlineData("type: opp", "Type: OPP")]
    [InlineData("0-0-1", "0–0–1")]
    [InlineData("0-0-1", "'0 - 1'")]
    [InlineData("[côté, gauche]", "côté, gauche")]
    [InlineData("[côté, gauche]", "\n    - côté\n    - 'gauche'")]
    [InlineData("pulse: 20ms", "PULSE: 20 MS")]
    [InlineData("20ms", "0,02 s")]
    [InlineData("20ms", "0.020 seconds")]
    [InlineData("20ms", "020")]
    [InlineData("25%", "25\u202f%")]
    [InlineData("25%", "0,25")]
    [InlineData("25%", "0,250")]
    [InlineData("25%", ".25")]
    [InlineData("    pulse: 20ms", "    <<: &usual { pulse: 20ms, hold_power: 50% }")]
    public void Another_way_to_write_it_gives_the_same_machine(string clean, string written) =>
        Assert.Equal(Clean, Describe(text => Encoding.UTF8.GetBytes(text.Replace(clean, written))));

    [Theory]
    [InlineData("    at: 0-0-1", "\tat: 0-0-1", "machine.yaml:9:1", "indented with a tab")]
    [InlineData("# Le", "```yaml\n# Le", "machine.yaml:1:1", "marks code on a web page")]
    [InlineData("Café Größe", "“Café”", "machine.yaml:3:7", "curly quote")]
    [InlineData("gauche]", "‘gauche’]", "machine.yaml:10:18", "curly quote")]
    [InlineData("    at: 0-0-1", "    \u200bat: 0-0-1", "machine.yaml:9:5", "invisible character here (U+200B)")]
    [InlineData("gauche]", "gauche]\n    at: 0-0-2", "machine.yaml:11:5", "\"at\" is given twice (first on line 9)")]
    [InlineData("gauche]", "gauche]\n  départ: { at: 0-0-2 }", "machine.yaml:11:3", "is defined twice (first at line 8)")]
    [InlineData(
        "coils:",
        "switches: { départ: { at: 0-0-2 } }\ncoils:",
        "machine.yaml:8:3",
        "first at my parts/bobines é.yaml:1"
    )]
    [InlineData(
        "coils:",
        "include: ../machine.yaml\ncoils:",
        "my parts/bobines é.yaml:1:10",
        "go round in a circle: machine.yaml includes my parts"
    )]
    [InlineData("bobines é", "Bobines é", "machine.yaml:4:11", "does not exist; did you mean \"my parts/bobines é.yaml\"?")]
    [InlineData("serial: 0 }", "serial: 0", "machine.yaml:6:6", "this { is never closed")]
    [InlineData("serial: 0 }", "serial:0 }", "machine.yaml:6:19", "put a space after the colon")]
    [InlineData("switches:", "---\nswitches:", "machine.yaml:7:1", "second document")]
    [InlineData("20ms", "1,500ms", "my parts/bobines é.yaml:4:12", "could mark decimals or thousands")]
    [InlineData("25%", "01", "my parts/bobines é.yaml:5:17", "could mean 1% or full power")]
    [InlineData("20ms", "*usual", "my parts/bobines é.yaml:4:12", "has no &usual above it")]
    public void A_slip_is_one_error_that_names_its_cause(string clean, string written, string place, string cause)
    {
        using var folder = Folder(text => Encoding.UTF8.GetBytes(text.Replace(clean, written)));
        var problem = Assert.Single(folder.Check());
        Assert.StartsWith($"{place}: error: ", problem);
        Assert.Contains(cause, problem);
    }

    [Fact]
    public void A_decimal_comma_inside_braces_is_explained()
    {
        using var folder = new MachineFolder(
            "platforms: { 0: { type: opp, serial: 0 } }\ncoils: { c: { at: 0-0-4, hold_power: 0,25 } }"
        );
        Assert.Contains("write decimals with a point", Assert.Single(folder.Check()));
    }

    [Fact]
    public void Damage_to_a_file_never_ends_in_an_exception()
    {
        var random = new Random(1);
        var litter = "{}[]:,-&*!|>'\"%@`#?\\ \t\n\0~<.0"u8.ToArray().Concat<byte>([0xff, 0x85, 0xc2]).ToArray();
        using var folder = Folder(Encoding.UTF8.GetBytes);
        var refused = 0;
        for (var round = 0; round < 500; round++)
        {
            var bytes = Encoding.UTF8.GetBytes(Main + Included.Replace("éjecteur", "other").Replace("0-0-4", "0-0-5"));
            for (var slips = random.Next(1, 6); slips > 0; slips--)
            {
                bytes[random.Next(bytes.Length)] = litter[random.Next(litter.Length)];
            }

            refused += folder.Write("machine.yaml", bytes).Check().Count > 0 ? 1 : 0;
        }

        Assert.InRange(refused, 250, 499);
    }

    private static byte[] Save(string text, string name, bool hasMark, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        return [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(text.Replace("\n", lineEnd))];
    }

    private static MachineFolder Folder(Func<string, byte[]> save) =>
        new MachineFolder().Write("machine.yaml", save(Main)).Write("my parts/bobines é.yaml", save(Included));

    private static string Describe(Func<string, byte[]> save)
    {
        using var folder = Folder(save);
        var config = folder.Load();
        var (input, coil) = (config.Switches.Single(), config.Coils.Single().Wiring);
        return $"{config.Name}; {input.Wiring.Name} at {input.Wiring.At} [{string.Join(", ", input.Label.Tags)}]; "
            + $"{coil.Name} {coil.Pulse.Text()} {coil.HoldPower}";
    }
}
