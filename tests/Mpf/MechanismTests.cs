namespace Backbox.Tests.Mpf;

public class MechanismTests
{
    [Fact]
    public void Drop_targets_become_banks_that_rise_only_when_they_did_before()
    {
        using var moved = Moved.Game(
            """
            coils: { up: { number: 0-4 }, lone_up: { number: 0-5 }, lone_down: { number: 0-6 } }
            drop_targets:
              a: { switch: s_a, reset_coil: up, reset_events: None }
              b: { switch: s_b }
              lone: { switch: s_c, reset_coil: lone_up, knockdown_coil: lone_down, knockdown_events: drop_it }
            drop_target_banks:
              both: { drop_targets: "a, b", reset_coils: up, reset_events: raise, reset_on_complete: 2s }
            """
        );
        Assert.Equal("switches: [s_a, s_b], coil: up, reset_after: 2s, reset_each_ball: false", moved.Entry("both"));
        Assert.Equal("switches: [s_c], coil: lone_up, knockdown_coil: lone_down, reset_after: forever", moved.Entry("lone"));
        moved.Table.StartGame().Close("s_a").Wait(500.Ms());
        moved.Lua("emit('raise'); emit('drop_it'); wait(500)");
        Assert.Equal((1, 1), (moved.Table.Coil("up").Kicks, moved.Table.Coil("lone_down").Kicks));
    }

    [Fact]
    public void A_diverter_opens_on_its_switch_only_while_it_is_enabled()
    {
        using var moved = Moved.Game(
            Moved.HeldCoil
                + """
                diverters: { d: { activation_coil: c, activation_switches: s_a, activation_time: 1s, enable_events: lit, disable_switches: s_b } }
                """
        );
        Assert.Equal(0, moved.Table.StartGame().Hit("s_a").Coil("c").Kicks);
        moved.Lua("emit('lit')");
        Assert.True(moved.Table.Hit("s_a").Wait(800.Ms()).Coil("c").IsDriven);
        Assert.False(moved.Table.Wait(300.Ms()).Hit("s_b").Hit("s_a").Coil("c").IsDriven);
    }

    [Fact]
    public void A_pulsed_diverter_is_never_held()
    {
        using var moved = Moved.Game(Moved.HeldCoil + "diverters: { d: { activation_coil: c, type: pulse, enable_events: go } }");
        moved.Lua("emit('go'); wait(500)");
        Assert.InRange(moved.Table.Coil("c").OnTime, 9.Ms(), 10.Ms());
    }

    [Fact]
    public void A_diverter_on_a_dual_wound_coil_is_left_out_and_is_no_error()
    {
        using var moved = Moved.Game(
            "dual_wound_coils: { both: { main_coil: a, hold_coil: b } }\ndiverters: { d: { activation_coil: both } }"
        );
        Assert.Equal([NoteKind.LeftOut, NoteKind.LeftOut], moved.Machine.Notes.Select(note => note.Kind));
    }

    [Fact]
    public void An_event_that_cannot_be_read_is_a_fault()
    {
        using var moved = Moved.Game("coils: { c: { number: 0-4, pulse_events: [\"s_a_active:2s\", s_b_active: 2s] } }");
        Assert.Equal(2, moved.Notes(NoteKind.Fault).Length);
    }

    [Fact]
    public void A_diverter_keeps_its_route()
    {
        using var moved = Moved.Game(
            """
            coils: { c: { number: 0-4, allow_enable: true }, c_lock: { number: 0-5 } }
            ball_devices: { bd_drain: { eject_targets: "playfield, lock" }, lock: { ball_switches: s_a, eject_coil: c_lock } }
            diverters: { d: { activation_coil: c, feeder_devices: bd_drain, targets_when_active: lock } }
            """
        );
        Assert.Equal("coil: c, from: bd_drain, to: lock", moved.Entry("d"));
        Assert.Empty(moved.CheckErrors());
    }

    [Fact]
    public void A_magnet_grabs_and_a_spinner_spins()
    {
        using var moved = Moved.Game(
            Moved.HeldCoil
                + """
                magnets: { m: { magnet_coil: c, grab_switch: s_a, grab_time: 1s, release_ball_events: let_go } }
                spinners: { vane: { switch: s_b, active_ms: 2s } }
                """
        );
        Assert.True(moved.Table.StartGame().Hit("s_a").Coil("c").IsDriven);
        moved.Lua("emit('let_go')");
        Assert.False(moved.Table.Coil("c").IsDriven);
        Assert.Single(moved.Table.Hit("s_b").Heard("spinner_started"));
    }
}
