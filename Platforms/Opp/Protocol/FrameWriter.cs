using System.Buffers.Binary;

namespace Backbox.Platforms.Opp.Protocol;

/// <summary>Builds frames, one method to a command. A card is its position in the chain, from 0.</summary>
internal sealed class FrameWriter
{
    private byte[] _bytes = new byte[1024];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => _bytes.AsSpan(0, Length);

    public void Clear() => Length = 0;

    public void DropFirst(int count)
    {
        Written[count..].CopyTo(_bytes);
        Length -= count;
    }

    public void Inventory() => Append([Wire.Inventory, Wire.EndOfMessage]);

    public void EndOfMessage() => Pad(Wire.EndOfMessage, 1);

    public void Pad(byte value, int count) => Reserve(count).Fill(value);

    public void Append(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Reserve(bytes.Length));

    public void GetSerialNumber(int card) => Read(card, Command.GetSerialNumber);

    public void GetProductId(int card) => Read(card, Command.GetProductId);

    public void GetVersion(int card) => Read(card, Command.GetVersion);

    public void GetWings(int card) => Read(card, Command.GetWings);

    public void ReadInputs(int card, uint filler = 0) => Read(card, Command.ReadInputs, filler);

    public void ReadMatrix(int card, uint filler = 0) => Read(card, Command.ReadMatrix, filler);

    /// <summary>The card ignores the filler, but a PSoC without an address sends it back as if it were the answer.</summary>
    public void Read(int card, Command command, uint filler = 0)
    {
        Span<byte> data = stackalloc byte[8];
        BinaryPrimitives.WriteUInt64BigEndian(data, ((ulong)filler << 32) | filler);
        Frame(card, command, data[..Wire.DataLength(command)!.Value]);
    }

    public void SetSerialNumber(int card, uint serial) => Frame(card, Command.SetSerialNumber, serial);

    public void SetWings(int card, Wings wings) => Frame(card, Command.SetWings, wings.Packed);

    public void Reset(int card) => Frame(card, Command.Reset, []);

    public void EnterBootloader(int card) => Frame(card, Command.EnterBootloader, []);

    public void Save(int card) => Frame(card, Command.Save, []);

    public void Erase(int card) => Frame(card, Command.Erase, []);

    public void PassThrough(int card) => Frame(card, Command.PassThrough, []);

    public void ConfigureSolenoid(int card, int solenoid, SolenoidConfig config) =>
        Frame(card, Command.ConfigureSolenoid, [(byte)solenoid, (byte)config.Mode, config.KickMs, config.Duty]);

    public void ConfigureSolenoids(int card, ReadOnlySpan<SolenoidConfig> configs)
    {
        Span<byte> data = stackalloc byte[3 * Wire.Solenoids];
        for (var i = 0; i < Wire.Solenoids; i++)
        {
            (data[3 * i], data[(3 * i) + 1], data[(3 * i) + 2]) = ((byte)configs[i].Mode, configs[i].KickMs, configs[i].Duty);
        }

        Frame(card, Command.ConfigureSolenoids, data);
    }

    public void Kick(int card, int solenoid) => SetKickBits(card, (ushort)(1 << solenoid), (ushort)(1 << solenoid));

    public void ClearKicks(int card, ushort solenoids) => SetKickBits(card, 0, solenoids);

    /// <summary>The mask only clears: a bit of <paramref name="set"/> fires whether or not it is in the mask (H7).</summary>
    public void SetKickBits(int card, ushort set, ushort mask) => Frame(card, Command.Kick, ((uint)set << 16) | mask);

    /// <summary>Drives kicks and on/off holds at <paramref name="thirtySeconds"/> (1 to 32) of full power.</summary>
    public void SetKickPower(int card, int solenoid, int thirtySeconds) =>
        Frame(card, Command.SetKickPower, [(byte)(thirtySeconds - 1), (byte)solenoid]);

    public void MapInput(int card, int input, int solenoid) => Frame(card, Command.MapInput, [(byte)input, (byte)solenoid]);

    public void UnmapInput(int card, int input, int solenoid) => MapInput(card, input, solenoid | 0x80);

    /// <summary>An STM32 also takes a saved byte of 40 hex or more on inputs 8 to 15, as a servo's start position.</summary>
    public void ConfigureInput(int card, int input, InputMode mode) =>
        Frame(card, Command.ConfigureInput, [(byte)input, (byte)mode]);

    public void ConfigureInputs(int card, ReadOnlySpan<InputMode> modes)
    {
        Span<byte> data = stackalloc byte[Wire.DirectInputs];
        for (var i = 0; i < data.Length; i++)
        {
            data[i] = (byte)modes[i];
        }

        Frame(card, Command.ConfigureInputs, data);
    }

    public void Incandescent(int card, LampAction action, uint lamps) =>
        Masked(card, Command.Incandescent, [(byte)action], lamps);

    public void SetPixelModes(int card, PixelMode mode, int first, uint pixels) =>
        Masked(card, Command.SetPixelModes, [(byte)mode, (byte)first], pixels);

    public void SetPixelColours(int card, int entry, int first, uint pixels) =>
        Masked(card, Command.SetPixelColours, [(byte)entry, (byte)first], pixels);

    public void SetPixel(int card, int pixel, PixelMode mode, int entry) =>
        Frame(card, Command.SetPixel, [(byte)pixel, (byte)((int)mode | entry)]);

    /// <summary>The three bytes go to the string as they are, so they are in its own colour order.</summary>
    public void SetColourTableEntry(int card, int entry, ReadOnlySpan<byte> colour) =>
        Frame(card, Command.SetColourTableEntry, [(byte)entry, colour[0], colour[1], colour[2]]);

    /// <summary>PSoC only. A new count takes effect after a save and a restart.</summary>
    public void SetColourTable(int card, ReadOnlySpan<byte> table, int pixelCount) =>
        Frame(card, Command.SetUpPixels, [.. table[..(3 * Wire.ColourTableSize)], (byte)pixelCount]);

    /// <summary>STM32 only, after a save and a restart. The start colour's length (3 or 4) is the size of a pixel.</summary>
    public void SetUpPixels(int card, int pixelCount, ReadOnlySpan<byte> startColour, bool isClocked = false)
    {
        Span<byte> data = stackalloc byte[(3 * Wire.ColourTableSize) + 1];
        (data[0], data[1]) = ((byte)startColour.Length, (byte)pixelCount);
        data[5] = isClocked ? (byte)0xa5 : (byte)0;
        startColour.CopyTo(data[2..]);
        Frame(card, Command.SetUpPixels, data);
    }

    public void Fade(int card, FadeRegion region, int offset, ReadOnlySpan<byte> values, int milliseconds = 0)
    {
        var frame = Begin(card, Command.Fade, Wire.FadeHeader + values.Length);
        BinaryPrimitives.WriteUInt16BigEndian(frame[2..], (ushort)((int)region + offset));
        BinaryPrimitives.WriteUInt16BigEndian(frame[4..], (ushort)values.Length);
        BinaryPrimitives.WriteUInt16BigEndian(frame[6..], (ushort)milliseconds);
        values.CopyTo(frame[8..]);
        frame[^1] = Crc8.Of(frame[..^1]);
    }

    private void Masked(int card, Command command, ReadOnlySpan<byte> head, uint mask)
    {
        Span<byte> data = stackalloc byte[head.Length + 4];
        head.CopyTo(data);
        BinaryPrimitives.WriteUInt32BigEndian(data[head.Length..], mask);
        Frame(card, command, data);
    }

    private void Frame(int card, Command command, uint value) => Masked(card, command, [], value);

    private void Frame(int card, Command command, ReadOnlySpan<byte> data)
    {
        var frame = Begin(card, command, data.Length);
        data.CopyTo(frame[2..]);
        frame[^1] = Crc8.Of(frame[..^1]);
    }

    private Span<byte> Begin(int card, Command command, int dataLength)
    {
        var frame = Reserve(dataLength + Wire.FrameOverhead);
        (frame[0], frame[1]) = ((byte)(Wire.FirstAddress + card), (byte)command);
        return frame;
    }

    private Span<byte> Reserve(int count)
    {
        if (Length + count > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (Length + count));
        }

        Length += count;
        return _bytes.AsSpan(Length - count, count);
    }
}
