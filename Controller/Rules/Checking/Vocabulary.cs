namespace Backbox.Controller.Rules.Checking;

/// <summary>The names that scripts are offered, for a check that runs no Lua. A test holds them to the runtime's.</summary>
internal static class Vocabulary
{
    private const string Device = "name tags x y ";

    public static readonly string[] LuaGlobals = Words(
        """
        _G _ENV _VERSION assert coroutine error getmetatable ipairs load math next pairs pcall rawequal rawget rawlen rawset select
        setmetatable string table tonumber tostring type utf8 xpcall
        """
    );

    /// <summary>What each device of a kind has. Methods begin with a colon.</summary>
    public static readonly Dictionary<string, string[]> Devices = new()
    {
        ["switch"] = Words(Device + "active released :on_hit :on_release :on_held"),
        ["coil"] = Words(Device + "held :pulse :hold :release"),
        ["light"] = Words(Device + "colour :set :blink :off :clear"),
        ["flipper"] = Words(Device + "enabled button :enable :disable"),
        ["autofire"] = Words(Device + "enabled switch :enable :disable"),
        ["servo"] = Words(Device + "position :move_to :off"),
        ["ball_device"] = Words(Device + "count locked capacity stuck :on_enter :on_eject :hold :lock :release :eject"),
        ["drop_bank"] = Words(Device + "targets down_count is_down :on_target :on_down :reset :knock_down"),
        ["diverter"] = Words(Device + "is_open :open :close"),
        ["kickback"] = Words(Device + "enabled switch :enable :disable :on_fire"),
        ["magnet"] = Words(Device + "grabbing enabled :grab :release :fling :enable :disable :on_grab"),
        ["spinner"] = Words(Device + "spinning spins :on_spin :on_stop"),
        ["output"] = Words(Device + "level active :on :off :set :pulse"),
        ["analog"] = Words(Device + "value raw known :on_change :on_above :on_below"),
        ["counter"] = Words(Device + "count :on_count :on_every :reset"),
        ["selector"] = Words(Device + "input confirmed :select :off :on_press"),
    };

    public static readonly Dictionary<string, string[]> Namespaces = new()
    {
        ["game"] = Words(
            """
            abort add_ball add_credits add_player audit award_credit ball ball_save ball_save_left balls_in_play balls_locked
            balls_per_game credits end_ball enter_initials extra_ball free_play high_scores hold in_multiball in_play multiball
            paused phase player_defaults players running start stop_ball_save tilt tilt_warnings tilted
            """
        ),
        ["display"] = Words("number picture say status timer video"),
        ["sound"] = Words("music play stop_music voice"),
        ["show"] = Words("beat chase flash sweep"),
        ["kit"] = Words("combo hurry_up lanes lock skill_shot targets timed_mode"),
    };

    public static readonly string[] Globals =
    [
        .. Words("after emit every log mode now on player print require score setting wait wait_for"),
        .. Devices.Keys,
        .. Namespaces.Keys,
    ];

    public static readonly string[] Events = Words(
        """
        attract_started game_started player_added ball_starting ball_started ball_ending bonus_scored ball_ended game_ending
        game_ended high_score initials_changed high_score_entered match ball_launched ball_drained ball_saved ball_save_started
        ball_save_ended multiball_started multiball_ended extra_ball_awarded tilt_warning tilted slam_tilted ball_entered
        ball_ejecting ball_ejected eject_failed ball_locked ball_escaped ball_device_stuck ball_lost ball_found drop_target_down
        drop_bank_down drop_bank_reset drop_bank_stuck kickback_fired magnet_grabbed magnet_released spinner_started
        spinner_stopped selector_pressed coin_inserted credits_changed start_refused machine_ready machine_paused board_ready
        board_lost switch_stuck switch_chattering ball_search_started ball_search_ended mode_started mode_stopped setting_changed
        rules_reloaded display_started display_stopped sound_started sound_stopped
        """
    );

    /// <summary>What each part of the kit adds to its name to make its events.</summary>
    public static readonly Dictionary<string, string[]> KitEvents = new()
    {
        ["targets"] = ["_completed"],
        ["lanes"] = ["_completed"],
        ["combo"] = ["_made"],
        ["timed_mode"] = ["_timed_out"],
        ["hurry_up"] = ["_collected", "_timed_out"],
        ["skill_shot"] = ["_made", "_missed"],
        ["lock"] = ["_locked", "_multiball"],
    };

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
