namespace Backbox.Platforms.Rhio10.Protocol;

/// <summary>A command, and what answers it. Relays count from 0.</summary>
/// <param name="Relays">In place of <paramref name="Data"/> for the one command of normal play, so that it needs no string.</param>
internal readonly record struct Request(Function Function, Function Reply, string Data = "0", RelayCommand? Relays = null)
{
    public static Request GetState => new(Function.GetState, Function.State);

    public static Request EnterSettingMode => new(Function.SetMode, Function.State, "0");

    public static Request Run => new(Function.SetMode, Function.State, "1");

    public static Request GetPorts => new(Function.GetPorts, Function.Ports);

    public static Request GetRecovery => new(Function.GetRecovery, Function.Recovery);

    public static Request GetThresholds => new(Function.GetThresholds, Function.Thresholds);

    public static Request SetRelays(ulong mask, ulong on) =>
        new(Function.SetRelays, Function.State, "", new RelayCommand(mask, on & mask));

    public static Request SetPorts(PortSettings settings) => new(Function.SetPorts, Function.Ports, settings.ToString());

    public static Request SetRecovery(ulong relays) => new(Function.SetRecovery, Function.Recovery, Recovery.Text(relays));

    public static Request SetThresholds(IEnumerable<int> levels) =>
        new(Function.SetThresholds, Function.Thresholds, Thresholds.Text(levels));

    public static Request GetProgram(int relay, ProgramPart part) =>
        new(Function.GetProgram, Function.Program, $"{relay + 1:D2}{(char)part}");

    public static Request SetProgram(int relay, ProgramPart part, string text = "0") =>
        new(Function.SetProgram, Function.Program, $"{relay + 1:D2}{(char)part}{text}");

    /// <summary>The condition or timing in response 06, or null if the relay has none.</summary>
    public static string? ProgramIn(string reply) =>
        reply is [Wire.Done, _, _, _, .. var text] && text.Any(letter => letter != '0') ? text : null;

    /// <summary>
    /// A snapshot may have come unasked, so it answers a write or a change of mode only if it shows the result.
    /// </summary>
    public bool IsAnsweredBy(State state) =>
        Function switch
        {
            Function.SetRelays => state.IsSetting || Relays!.Value.IsShownBy(state),
            Function.SetMode => state.IsSetting == (this == EnterSettingMode),
            _ => Function == Function.GetState,
        };

    /// <summary>"Nothing was set" is a fine answer to a command that clears, and a failure otherwise.</summary>
    public bool IsAcceptedBy(string reply) =>
        reply[0] == Wire.Done
        || (
            reply[0] == Wire.NothingSet
            && Function == Function.SetProgram
            && (ProgramPart)Data[2] is not (ProgramPart.Condition or ProgramPart.Timing)
        );

    public ReadOnlySpan<byte> WriteWith(FrameWriter writer) =>
        writer.Write(Function, Relays is { } command ? command.WriteTo(stackalloc char[RelayCommand.Length]) : Data);
}
