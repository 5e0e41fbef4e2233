namespace Backbox.Tests.Mpf;

public class DamageTests
{
    [Fact]
    public void However_a_config_is_damaged_the_report_names_every_error_of_the_result()
    {
        var lines = """
            #config_version=5
            hardware:
              platform: opp
            opp:
              ports: COM3, COM4
              chains:
                0: COM3
            machine:
              balls_installed: 1
            switches:
              s_a:
                number: 0-0-1
                tags: start, tilt_warning
              s_b:
                number: 1-0-40
                type: NC
            coils:
              c_a:
                number: 0-0-4
                default_hold_power: 0.25
                pulse_events:
                  s_b_active: 1s
              c_b:
                number: 1-0-4
            lights:
              l_a:
                channels:
                  red:
                    - number: 0-0-0
              l_b:
                previous: l_a
                type: rgb
            light_stripes:
              strip:
                previous: l_b
                count: 3
            servos:
              v:
                number: 0-0-9
                positions:
                  0.5: go
            flippers:
              f:
                main_coil: c_a
                activation_switch: s_a
                enable_events: go
            ball_devices:
              bd:
                ball_switches: s_b
                eject_coil: c_b
                eject_targets: playfield
                tags: trough
            drop_targets:
              d:
                switch: s_b
            diverters:
              gate:
                activation_coil: c_b
            coil_player:
              go: c_b
            """.Split('\n');
        string[] values =
        [
            "",
            "None",
            "-1",
            "99999999999",
            "0",
            "[a, [b]]",
            "{a: {b: c}}",
            "{}",
            "s_a",
            "c_a",
            "l_b",
            "bd",
            "0-0",
            "a-b-c",
            "'",
            "*x",
            "1e308",
        ];
        var random = new Random(1);
        for (var round = 0; round < 200; round++)
        {
            var damaged = lines.ToArray();
            for (var slips = random.Next(1, 5); slips > 0; slips--)
            {
                var (row, how, value) = (random.Next(1, lines.Length), random.Next(6), values[random.Next(values.Length)]);
                damaged[row] = how switch
                {
                    0 => "",
                    1 => damaged[row].TrimStart(),
                    2 => "  " + damaged[row],
                    _ => $"{damaged[row].Split(':')[0]}: {value}",
                };
            }

            Moved moved;
            try
            {
                moved = Moved.FromFiles(("config/config.yaml", string.Join('\n', damaged)));
            }
            catch (ImportException)
            {
                continue;
            }

            using (moved)
            {
                var errors = moved.CheckErrors();
                Assert.True(moved.Machine.Config.IsComplete, moved.Yaml);
                Assert.True(
                    errors.Length == moved.Notes(NoteKind.Error).Length,
                    string.Join('\n', [.. errors, moved.Machine.Report])
                );
            }
        }
    }
}
