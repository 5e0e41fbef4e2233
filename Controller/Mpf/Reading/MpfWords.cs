namespace Backbox.Controller.Mpf.Reading;

/// <summary>Tells a slip of the finger from a word of MPF's that the import has no use for.</summary>
internal static class MpfWords
{
    /// <summary>Real sections and settings that are spelt nearly like ones which are carried over.</summary>
    private static readonly HashSet<string> Lookalikes = new(StringComparer.OrdinalIgnoreCase)
    {
        "enable_events",
        "disable_events",
        "reset_events",
        "eject_events",
        "pulse_events",
        "stop_events",
        "hold_events",
        "hold_switches",
        "eject_times",
        "end_game_event",
        "end_ball_event",
        "idle_ms",
        "label",
        "labels",
        "debug",
        "debounce",
        "x",
        "y",
        "z",
        "psu",
        "psus",
        "mode",
        "mpf-mc",
        "gis",
        "dmd",
        "dmds",
        "osc",
        "bcp",
        "show_player",
        "sound_player",
        "light_player",
        "led_player",
        "gi_player",
        "coil_overwrites",
        "start_x",
        "start_y",
        "events",
        "mc_event",
        "invert",
        "ball_search_min",
        "ball_search_max",
        "ball_search_order",
        "ball_search_interval",
        "ball_saves",
        "scriptlets",
        "ball_locks",
        "ball_holds",
        "servo_controllers",
        "mode_settings",
        "steppers",
    };

    public static string? Misspelt(string word, IEnumerable<string> known) =>
        Lookalikes.Contains(word)
            ? null
            : Spelling.Nearest(word, known.Where(each => Math.Abs(each.Length - word.Length) <= 2 && IsClose(word, each)));

    /// <summary>At most three letters differ once a common start and end are taken away.</summary>
    private static bool IsClose(string word, string known)
    {
        var (a, b) = (word.ToLowerInvariant(), known.ToLowerInvariant());
        var start = a.AsSpan().CommonPrefixLength(b);
        var end = a[start..].Reverse().Zip(b[start..].Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
        return Math.Max(a.Length, b.Length) - start - end <= (a.Length < 8 ? 2 : 3);
    }
}
