namespace Backbox.Controller.Web.Api;

internal enum Verb
{
    Pulse,
    Renew,
    Hit,
    Close,
    Open,
    Start,
    Plunge,
    Drain,
    AutoPlay,
    Unplug,
    Plug,
    Reset,
    Initials,
    Lua,
    EnterBench,
    StopGameAndEnterBench,
    LeaveBench,
    Run,
    Answer,
    Cancel,
    AllOff,
    Set,
    ClearAudits,
    ClearHighScores,
}

/// <summary>
/// All that a page or a script can do to a running machine is one of these, given to <see cref="Operator.Apply"/>.
/// </summary>
/// <param name="Target">The name of a device, a board or a setting, or the number of a bench job.</param>
internal sealed record Command(Verb Verb, string Target = "", string? Value = null);
