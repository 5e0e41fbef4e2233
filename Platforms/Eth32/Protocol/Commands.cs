namespace Backbox.Platforms.Eth32.Protocol;

/// <summary>The blocks that get no reply.</summary>
internal static class Commands
{
    /// <summary>On an input, a bit of the value is its pull-up.</summary>
    public static Block SetPort(int port, int value) => Block.Of(Code.SetPort, port, value);

    public static Block SetBits(int port, int bits) => Block.Of(Code.SetBits, port, bits);

    public static Block ClearBits(int port, int bits) => Block.Of(Code.ClearBits, port, ~bits);

    public static Block SetDirection(int port, int value, DirectionMode mode) =>
        Block.Of(Code.SetDirection, port, value, (int)mode);

    public static Block MakeOutputs(int port, int bits) => SetDirection(port, bits, DirectionMode.Or);

    public static Block MakeInputs(int port, int bits) => SetDirection(port, ~bits, DirectionMode.And);

    /// <summary>A burst as fast as the board can make it, for clocking logic.</summary>
    public static Block PulseBit(int port, int bit, bool isRising, int count) =>
        Block.Of(Code.PulseBit, port, bit, isRising ? 1 : 0, count);

    public static Block EnableEvents(EventKind kind, int bits) => Block.Of(Code.EnableEvents, (int)kind, bits);

    public static Block DisableEvents(EventKind kind, int bits) => Block.Of(Code.DisableEvents, (int)kind, ~bits);

    public static Block SetAdc(bool isOn) => Block.Of(Code.SetAdcState, Wire.AnalogPort, isOn ? 1 : 0);

    public static Block SetReference(Reference reference) => Block.Of(Code.SetReference, (int)reference);

    public static Block SetAssignment(int channel, int source) => Block.Of(Code.SetAssignment, channel, source);

    /// <summary>The marks are held against the top eight bits of a reading.</summary>
    public static Block SetAnalogEvent(int bank, int channel, int low, int high, bool startsHigh = false) =>
        Block.Of(Code.SetAnalogEvent, (startsHigh ? 0x80 : 0) | (bank << 3) | channel, low, high);

    public static Block SetCounterState(int counter, CounterEdge edge) => Block.Of(Code.SetCounterState, counter, (int)edge);

    public static Block WriteCounter(int counter, int value) => Block.Of(Code.WriteCounter, counter, value >> 8, value);

    public static Block SetCounterThreshold(int value) => Block.Of(Code.SetCounterThreshold, 0, value >> 8, value);

    public static Block SetCounterRollover(int counter, int value) =>
        Block.Of(Code.SetCounterRollover, counter, value >> 8, value);

    public static Block SetPwmClock(bool isOn) => Block.Of(Code.SetPwmClock, isOn ? 1 : 0);

    public static Block SetPwmBase(int period) => Block.Of(Code.SetPwmBase, period >> 8, period);

    public static Block SetPwmState(int channel, PwmState state) => Block.Of(Code.SetPwmState, channel, (int)state);

    public static Block SetPwmDuty(int channel, int period) => Block.Of(Code.SetPwmDuty, channel, period >> 8, period);

    public static Block SetEeprom(int address, byte value) => Block.Of(Code.SetEepromByte, address, value);

    public static Block SetEeprom(int address, byte first, byte second, byte third) =>
        Block.Of(Code.SetEepromBytes, address, first, second, third);

    /// <summary>Also cancels the events of every connection.</summary>
    public static Block Reset() => new(Code.Reset);
}

/// <summary>The blocks that are answered. Whoever sends one fills in its sequence number.</summary>
internal static class Queries
{
    /// <param name="subject">The port, channel, counter or address, where the query takes one.</param>
    public static Block Of(Code code, int subject = 0) => Block.Of(code, 0, subject);

    public static Block SuccessiveRead(int port, int mostReads) => Block.Of(Code.SuccessiveRead, 0, port, mostReads);

    public static Block AnalogEvent(int bank, int channel) => Of(Code.GetAnalogEvent, (bank << 3) | channel);

    public static Block Flags(bool clear) => Of(Code.GetFlags, clear ? 1 : 0);
}
