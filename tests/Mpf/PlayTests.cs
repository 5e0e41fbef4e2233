namespace Backbox.Tests.Mpf;

public class PlayTests
{
    [Fact]
    public void An_outhole_a_trough_and_a_launcher_get_their_roles_and_play_a_game()
    {
        using var moved = Moved.From(
            """
            machine: { balls_installed: 2 }
            game: { balls_per_game: 2, max_players: 1 }
            playfields: { playfield: { default_source_device: bd_lane, tags: default } }
            switches:
              s_start: { number: 0-1, tags: start }
              s_fire:  { number: 0-2, tags: launch }
              s_out:   { number: 0-32 }
              s_t1:    { number: 0-33 }
              s_t2:    { number: 0-34 }
              s_jam:   { number: 0-35 }
              s_lane:  { number: 0-36 }
              s_hit:   { number: 0-37, tags: playfield_active }
            coils: { c_out: { number: 0-1 }, c_trough: { number: 0-2, default_pulse_ms: 20 }, c_lane: { number: 0-4 } }
            ball_devices:
              bd_out: { ball_switches: s_out, eject_coil: c_out, eject_targets: bd_trough, tags: drain }
              bd_trough:
                counter: { ball_switches: "s_t1, s_t2, s_jam", jam_switch: s_jam }
                ejector: { eject_coil: c_trough, eject_coil_jam_pulse: 60ms }
                eject_targets: bd_lane
                tags: trough, home
              bd_lane: { ball_switches: s_lane, eject_coil: c_lane, player_controlled_eject_event: sw_launch, eject_timeouts: 1S }
            """
        );
        Assert.Equal("role: outhole, switches: [s_out], coil: c_out, to: bd_trough", moved.Entry("bd_out"));
        Assert.Equal(
            "role: trough, switches: [s_t1, s_t2], jam_switch: s_jam, coil: c_trough, to: bd_lane, jam_pulse: 60ms",
            moved.Entry("bd_trough")
        );
        Assert.Equal(
            "role: plunger, switches: [s_lane], coil: c_lane, launch_button: s_fire, eject_timeout: 1s",
            moved.Entry("bd_lane")
        );
        Assert.Empty(moved.Machine.Notes);

        var table = moved.Table.StartGame().Hit("s_fire").Settle().Hit("s_hit").Drain().Hit("s_fire").Settle().Drain();
        Assert.Single(table.Heard("game_ended"));
        Assert.Equal(10, table.Game.Players[0].Score);
    }

    [Fact]
    public void A_shooter_lane_with_no_switch_is_bypassed()
    {
        using var moved = Moved.Game(
            "ball_devices: { bd_drain: { eject_targets: bd_lane }, bd_lane: { mechanical_eject: true } }"
        );
        Assert.Equal("role: trough, switches: [s_drain], coil: c_drain", moved.Entry("bd_drain"));
        Assert.Contains("bd_lane (line 2)", Assert.Single(moved.Notes(NoteKind.LeftOut)));
    }

    [Fact]
    public void A_device_that_counts_at_its_entrance_and_ejects_by_a_post_is_kept()
    {
        using var moved = Moved.Game(
            """
            coils: { c: { number: 0-4, default_hold_power: 0.5 } }
            ball_devices: { lock: { entrance_switch: s_a, ball_capacity: 3, eject_coil: c, eject_coil_enable_time: 300ms, max_eject_attempts: 3 } }
            """
        );
        Assert.Equal("entrance_switch: s_a, capacity: 3, coil: c, eject_hold: 300ms, max_attempts: 3", moved.Entry("lock"));
        Assert.Empty(moved.CheckErrors());
    }

    [Theory]
    [InlineData("ball_devices:\n  left: { ball_switches: s_a, eject_coil: c }")]
    [InlineData("autofire_coils: { kick: { switch: s_a, coil: c } }\nball_devices:")]
    public void A_kickout_hole_that_shares_its_coil_is_emptied_by_Lua(string owner)
    {
        using var moved = Moved.Game(
            $"coils: {{ c: {{ number: 0-4, default_pulse_ms: 40 }} }}\n{owner}\n  right: {{ ball_switches: s_b, eject_coil: c }}"
        );
        Assert.EndsWith(": right (line 5)", Assert.Single(moved.Notes(NoteKind.LeftOut)));
        var table = moved.Table.StartGame().Settle();
        Assert.False(table.Close("s_b").Wait(450.Ms()).Coil("c").IsDriven);
        table.WaitUntil(() => table.Coil("c").IsDriven);
        Assert.False(table.Wait(45.Ms()).Coil("c").IsDriven);
    }

    [Fact]
    public void More_balls_than_the_trough_holds_is_a_fault_that_does_not_stop_the_game()
    {
        using var moved = Moved.Game("machine: { balls_installed: 5 }");
        Assert.StartsWith("config/config.yaml:2: machine: 5 balls", Assert.Single(moved.Notes(NoteKind.Fault)));
        Assert.True(moved.Table.StartGame().Game.IsRunning);
    }

    [Fact]
    public void A_machine_with_no_trough_yet_does_not_wait_for_its_balls()
    {
        using var moved = Moved.From(
            """
            machine: { balls_installed: 3, min_balls: 3 }
            switches: { s_start: { number: 0-1, tags: start }, s_lane: { number: 0-2 } }
            coils: { c: { number: 0-4 } }
            ball_devices: { lane: { ball_switches: s_lane, eject_coil: c } }
            """
        );
        Assert.Contains("balls_installed, min_balls", Assert.Single(moved.Notes(NoteKind.LeftOut)));
        Assert.True(moved.Table.StartGame().Game.IsRunning);
    }

    [Fact]
    public void Every_tilt_switch_warns_as_often_as_under_MPF()
    {
        using var moved = Moved.Game("tilt: { tilt_warning_switch_tag: letters, warnings_to_tilt: 2 }");
        var table = moved.Table.StartGame().Hit("s_b").Wait(2.Seconds());
        Assert.Equal((1, false), (table.Game.Turn.TiltWarnings, table.Game.Turn.IsTilted));
        Assert.True(table.Hit("s_a").Game.Turn.IsTilted);
    }

    [Fact]
    public void Coin_slots_are_kept()
    {
        using var moved = Moved.Game("credits: { free_play: no, switches: [{ switch: s_c, value: 0.25 }] }");
        Assert.False(moved.Table.StartGame().Game.IsRunning);
        Assert.True(moved.Table.Hit("s_c").StartGame().Game.IsRunning);
    }

    [Fact]
    public void The_usual_events_need_no_Lua()
    {
        using var moved = Moved.Game(
            Moved.HeldCoil
                + """
                flippers: { f: { main_coil: c, activation_switch: s_a, enable_events: mode_base_started, disable_events: "ball_will_end, tilt, shutdown" } }
                """
        );
        Assert.DoesNotContain("rules/mpf_events.lua", moved.Machine.Files.Keys);
        Assert.True(moved.Table.StartGame().Close("s_a").Wait(50.Ms()).Coil("c").IsDriven);
    }

    [Theory]
    [InlineData("drop_targets: { t: { switch: s_c } }", "drop_target_t_down")]
    [InlineData("drop_targets: { t: { switch: s_c } }", "drop_target_t_up")]
    [InlineData("drop_targets: { t: { switch: s_c } }\ndrop_target_banks: { b: { drop_targets: t } }", "drop_target_bank_b_down")]
    [InlineData("spinners: { v: { switch: s_c } }", "spinner_v_hit")]
    [InlineData("ball_devices: { hole: { ball_switches: s_c, eject_coil: k } }", "balldevice_hole_ball_entered")]
    [InlineData("kickbacks: { kb: { switch: s_c, coil: k, enable_events: ball_started } }", "kickback_kb_fired")]
    [InlineData("magnets: { m: { grab_switch: s_c, magnet_coil: k } }", "magnet_m_grabbed_ball")]
    public void The_events_of_a_device_are_raised_for_whatever_listened(string device, string name)
    {
        using var moved = Moved.Game(
            $$"""
            coils: { c: { number: 0-4, default_hold_power: 0.25 }, k: { number: 0-5, default_hold_power: 0.25 } }
            flippers: { f: { main_coil: c, activation_switch: s_a, disable_events: {{name}} } }
            {{device}}
            """
        );
        Assert.Empty(moved.Notes(NoteKind.LeftOut));
        var table = moved.Table.StartGame().Settle();
        Assert.True(table.Machine.Flippers["f"].IsEnabled);
        table.Close("s_c").Wait(2.Seconds()).Open("s_c").Wait(1.Seconds());
        Assert.False(table.Machine.Flippers["f"].IsEnabled);
    }

    [Fact]
    public void A_launch_event_that_a_switch_announces_makes_it_the_launch_button()
    {
        using var moved = Moved.Game(
            """
            switches: { s_fire: { number: 0-8, events_when_activated: shoot } }
            coils: { c: { number: 0-4 } }
            ball_devices:
              bd_drain: { eject_targets: lane }
              lane: { ball_switches: s_c, eject_coil: c, player_controlled_eject_event: shoot }
            """
        );
        Assert.Equal("role: plunger, switches: [s_c], coil: c, launch_button: s_fire", moved.Entry("lane"));
    }

    [Fact]
    public void Custom_events_disable_and_enable_a_flipper()
    {
        using var moved = Moved.Game(
            Moved.HeldCoil
                + """
                flippers:
                  f:
                    main_coil: c
                    activation_switch: s_a
                    enable_events: { ball_started: 0, s_b_inactive: 2s }
                    disable_events: s_b_active, earthquake.5, gone{count > 1, x}
                """
        );
        var table = moved.Table.StartGame().Hit("s_b").Wait(1900.Ms());
        Assert.False(table.Machine.Flippers["f"].IsEnabled);
        Assert.True(table.Wait(200.Ms()).Machine.Flippers["f"].IsEnabled);
        moved.Lua("emit('earthquake')");
        Assert.False(table.Machine.Flippers["f"].IsEnabled);
        Assert.Collection(
            moved.Notes(NoteKind.LeftOut),
            note => Assert.Contains("gone{count > 1, x}", note),
            note => Assert.EndsWith(": earthquake (line 8)", note)
        );
    }

    [Fact]
    public void A_flipper_that_only_a_mode_enabled_never_moves_until_a_mode_of_that_name_starts()
    {
        using var moved = Moved.Game(
            """
            coils: { c: { number: 0-4, default_hold_power: 0.25 }, c_mini: { number: 0-5, default_hold_power: 0.25 } }
            flippers:
              main: { main_coil: c, activation_switch: s_a }
              mini: { main_coil: c_mini, activation_switch: s_a, enable_events: mode_attic_started, disable_events: mode_attic_stopped }
            """
        );
        var table = moved.Table.Close("s_a").StartGame().Open("s_a").Wait(50.Ms()).Hit("s_a");
        Assert.Equal(0, table.Coil("c_mini").Kicks);
        moved.Lua("mode('attic', function() end):start()");
        Assert.Equal(1, table.Hit("s_a").Coil("c_mini").Kicks);
        moved.Lua("mode.attic:stop()");
        Assert.Equal(1, table.Hit("s_a").Coil("c_mini").Kicks);
    }

    [Fact]
    public void If_modes_enabled_every_flipper_the_game_does_for_now()
    {
        using var moved = Moved.Game(Moved.HeldCoil + "flippers: { f: { main_coil: c, activation_switch: s_a, enable_events: go } }");
        Assert.True(moved.Table.StartGame().Machine.Flippers["f"].IsEnabled);
        Assert.Contains("only modes enabled it", Assert.Single(moved.Notes(NoteKind.Review)));
    }

    [Fact]
    public void A_modes_own_file_tells_whether_it_runs_on_every_ball()
    {
        using var moved = Moved.FromFiles(
            (
                "config/config.yaml",
                $"#config_version=5\n{Moved.OnePort}{Moved.Playable}\nkickbacks: {{ k: {{ coil: c, switch: s_a, enable_events: mode_main_started }} }}\nconfig: c.yaml"
            ),
            ("config/c.yaml", "#config_version=5\ncoils: { c: { number: 0-4 } }"),
            ("modes/main/config/main.yaml", "#config_version=5\nmode:\n  start_events: ball_starting")
        );
        Assert.Equal(1, moved.Table.Hit("s_a").StartGame().Hit("s_a").Coil("c").Kicks);
    }

    [Fact]
    public void A_flipper_that_was_enabled_at_power_on_works_with_no_game()
    {
        using var moved = Moved.Game(
            Moved.HeldCoil + "flippers: { f: { main_coil: c, activation_switch: s_a, enable_events: machine_reset_phase_3 } }"
        );
        Assert.Equal(1, moved.Table.Hit("s_a").Coil("c").Kicks);
    }

    [Fact]
    public void A_second_switch_for_one_autofire_coil_goes_through_the_rules()
    {
        using var moved = Moved.Game(
            "coils: { c: { number: 0-4 } }\nautofire_coils: { one: { coil: c, switch: s_a }, two: { coil: c, switch: s_b } }"
        );
        Assert.Equal(0, moved.Table.Hit("s_b").Coil("c").Kicks);
        Assert.Equal(2, moved.Table.StartGame().Hit("s_a").Wait(200.Ms()).Hit("s_b").Coil("c").Kicks);
    }

    [Fact]
    public void Coils_follow_their_events_and_the_coil_player()
    {
        using var moved = Moved.Game(
            """
            switches: { s_c: { events_when_deactivated: let_go } }
            coils:
              chime:
                number: 0-4
                pulse_events:
                  sw_letters
                  let_go
              lamp: { number: 0-5, allow_enable: true, enable_events: game_started, disable_events: dark }
              bell: { number: 0-6 }
            coil_player:
              ring: { bell: { action: pulse, pulse_ms: 70 } }
              tap: { bell: { power: 0.5 } }
            """,
            version: 4
        );
        Assert.Equal(3, moved.Table.Hit("s_a").Hit("s_b").Hit("s_c").Coil("chime").Kicks);
        Assert.True(moved.Table.StartGame().Coil("lamp").IsDriven);
        moved.Lua("emit('dark'); emit('tap'); emit('ring'); wait(100)");
        Assert.False(moved.Table.Coil("lamp").IsDriven);
        Assert.InRange(moved.Table.Coil("bell").OnTime, 69.Ms(), 70.Ms());
    }
}
