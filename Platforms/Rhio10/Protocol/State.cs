using Backbox.Platforms.Auxiliary;

namespace Backbox.Platforms.Rhio10.Protocol;

internal enum RelayState
{
    Off,
    On,
    WaitingForCondition,
    WaitingToTurnOn,
    WaitingToTurnOff,
    Pulsing,
}

/// <summary>
/// A snapshot of every port, as a reply and as an unasked report. Masks have a bit for each port, from the first.
/// </summary>
/// <param name="SwitchChannels">The analog channels that are in switch mode.</param>
/// <param name="ClosedChannels">Those of them that are over their threshold.</param>
internal readonly record struct State(char Status, ulong Inputs, ulong SwitchChannels, ulong ClosedChannels)
{
    public const int Length = 52;

    private const string Shape = "9" + "91999,91999,91999,91999," + "1111,1111,1111," + "5555,5555,55";
    private const int InputsAt = 25;
    private const int RelaysAt = 40;

    private ulong Levels { get; init; }

    private ulong Relays { get; init; }

    public bool IsSetting => Status == Wire.WrongMode;

    /// <summary>The relays whose latest command was "on", whatever a stored condition or delay makes of it.</summary>
    public ulong Commanded => ~RelaysThatAre(RelayState.Off) & ~RelaysThatAre(RelayState.WaitingToTurnOff) & Wire.AllRelays;

    public static State? Parse(ReadOnlySpan<char> text)
    {
        if (!Fields.Fits(text, Shape))
        {
            return null;
        }

        var state = new State(text[0], Fields.ReadMask(text[InputsAt..], Wire.Inputs, "1"), 0, 0);
        for (var channel = 0; channel < Wire.Channels; channel++)
        {
            var (mode, level) = (text[1 + (6 * channel)], int.Parse(text.Slice(2 + (6 * channel), 4)));
            state = state.WithLevel(channel, Math.Min(level, Wire.FullScale)) with
            {
                SwitchChannels = state.SwitchChannels.With(channel, mode != '9'),
                ClosedChannels = state.ClosedChannels.With(channel, mode == '1'),
            };
        }

        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            state = state.WithRelay(relay, (RelayState)(text[RelaysAt + Fields.PlaceOf(relay)] - '0'));
        }

        return state;
    }

    public int LevelOf(int channel) => (ushort)(Levels >> (16 * channel));

    public RelayState Relay(int relay) => (RelayState)((Relays >> (4 * relay)) & 15);

    /// <summary>Each channel and relay is given once.</summary>
    public State WithLevel(int channel, int level) => this with { Levels = Levels | ((ulong)(uint)level << (16 * channel)) };

    public State WithRelay(int relay, RelayState state) => this with { Relays = Relays | ((ulong)(uint)state << (4 * relay)) };

    public ulong RelaysThatAre(RelayState state)
    {
        var mask = 0UL;
        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            mask = mask.With(relay, Relay(relay) == state);
        }

        return mask;
    }

    public ReadOnlySpan<char> WriteTo(Span<char> text)
    {
        Shape.CopyTo(text);
        text[0] = Status;
        for (var port = 0; port < Wire.Inputs; port++)
        {
            text[InputsAt + Fields.PlaceOf(port)] = Inputs.Has(port) ? '1' : '0';
            if (port < Wire.Relays)
            {
                text[RelaysAt + Fields.PlaceOf(port)] = (char)('0' + (int)Relay(port));
            }

            if (port < Wire.Channels)
            {
                text[1 + (6 * port)] =
                    !SwitchChannels.Has(port) ? '9'
                    : ClosedChannels.Has(port) ? '1'
                    : '0';
                LevelOf(port).TryFormat(text[(2 + (6 * port))..], out _, "D4");
            }
        }

        return text[..Length];
    }
}

/// <summary>The data of command 01: which relays to touch, and which of them to turn on.</summary>
internal readonly record struct RelayCommand(ulong Mask, ulong On)
{
    public const int Length = 21;

    private const string Shape = "1111111111,1111111111";

    public static RelayCommand? Parse(ReadOnlySpan<char> text)
    {
        if (!Fields.Fits(text, Shape))
        {
            return null;
        }

        var command = default(RelayCommand);
        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            command = new(command.Mask.With(relay, text[relay] == '1'), command.On.With(relay, text[11 + relay] == '1'));
        }

        return command;
    }

    public bool IsShownBy(State state) => state.Status == Wire.Done && ((state.Commanded ^ On) & Mask) == 0;

    public ReadOnlySpan<char> WriteTo(Span<char> text)
    {
        Shape.CopyTo(text);
        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            (text[relay], text[11 + relay]) = (Mask.Has(relay) ? '1' : '0', On.Has(relay) ? '1' : '0');
        }

        return text[..Length];
    }
}
