using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>The card's receiver. It has no timeout, so half a frame swallows whatever follows, however late.</summary>
internal sealed class RequestParser(EmulatedCard card, MainLoop loop)
{
    private const int EndOfPassThrough = 65;

    private readonly bool _isStm32 = card.Firmware.Family == Family.Stm32;
    private readonly CardCommands _commands = new(card, loop);
    private readonly byte[] _frame = new byte[Wire.DataLength(Command.SetUpPixels)!.Value + Wire.FrameOverhead];
    private readonly List<byte> _output = new(32);
    private State _state;
    private int _length;
    private int _left;
    private int _fadeOffset;
    private bool _followsStrayByte;

    /// <summary>Until an inventory a PSoC answers to 00, and so to zero padding.</summary>
    private byte _address = card.Firmware.Family == Family.Stm32 ? Wire.FirstAddress : (byte)0;

    private enum State
    {
        Idle,
        Command,
        Data,
        FadeValues,
        Skip,
        Forward,
        Inventory,
        PassThrough,
    }

    /// <summary>What the card has said since <see cref="ClearOutput"/>.</summary>
    public ReadOnlySpan<byte> Output => CollectionsMarshal.AsSpan(_output);

    /// <summary>The bytes still to come of a frame that is passing through to the next card.</summary>
    public int LeftToForward => _state == State.Forward ? _left : 0;

    private Command Command => (Command)_frame[1];

    public void ClearOutput() => _output.Clear();

    public void Receive(ReadOnlySpan<byte> bytes, long pass)
    {
        while (!bytes.IsEmpty && !loop.IsHalted)
        {
            if (pass < loop.QuietUntil)
            {
                card.Report("bytes came within 100 ms of a flash write, when they can be lost");
            }

            bytes = bytes[Take(bytes, pass)..];
        }
    }

    /// <summary>The index of the first of these coming bytes that may make an STM32 speak, or -1.</summary>
    public int FirstAnswered(ReadOnlySpan<byte> bytes)
    {
        var at = _state switch
        {
            State.Idle => 0,
            State.Skip => _left,
            State.FadeValues => _left + 1,
            State.Data when IsSilent(Command) => _left,
            _ => -1,
        };
        while (at >= 0 && at < bytes.Length)
        {
            switch (bytes[at..])
            {
                case [Wire.EndOfMessage or Wire.Inventory, ..]:
                    return at;
                case [Wire.FirstAddress, (byte)Command.Fade, .. var rest]:
                    var values = rest.Length < 4 ? 0 : BinaryPrimitives.ReadUInt16BigEndian(rest[2..]);
                    at += Wire.FrameOverhead + Wire.FadeHeader + values;
                    break;
                case [Wire.FirstAddress, var command, ..]:
                    if (!IsSilent((Command)command) || CommandSet.OwnLength(card.Firmware, (Command)command) is not { } length)
                    {
                        return at + 1;
                    }

                    at += Wire.FrameOverhead + length;
                    break;
                default:
                    at++;
                    break;
            }
        }

        return at < 0 ? 0 : -1;

        static bool IsSilent(Command command) =>
            !Wire.IsRead(command)
            && command is not (Command.Fade or Command.SetSerialNumber or Command.SetPixel or Command.ReadTimestamps);
    }

    /// <summary>Returns how many of the bytes were used.</summary>
    private int Take(ReadOnlySpan<byte> bytes, long pass)
    {
        switch (_state)
        {
            case State.Idle:
                TakeAddress(bytes[0]);
                return 1;
            case State.Command:
                _frame[1] = bytes[0];
                TakeCommand(pass);
                return 1;
            case State.Inventory:
                TakeInventory(bytes[0]);
                return 1;
            case State.PassThrough:
                PassThrough(bytes[0], pass);
                return 1;
        }

        bytes = bytes[..Math.Min(_left, bytes.Length)];
        _left -= bytes.Length;
        switch (_state)
        {
            case State.Data:
                TakeData(bytes, pass);
                break;
            case State.FadeValues:
                loop.Faded.Write(_fadeOffset, bytes, Word(6), loop.MsAt(pass));
                _fadeOffset += bytes.Length;
                (_state, _left) = _left == 0 ? (State.Skip, 1) : (_state, _left);
                break;
            default:
                if (_state == State.Forward)
                {
                    _output.Add(bytes[0]);
                }

                _state = _left == 0 ? State.Idle : _state;
                break;
        }

        return bytes.Length;
    }

    private void TakeAddress(byte value)
    {
        _frame[0] = value;
        if (value == _address)
        {
            _state = State.Command;
        }
        else if (value == Wire.Inventory)
        {
            _output.Add(value);
            (_state, _address) = (State.Inventory, Wire.FirstAddress);
        }
        else if (value == Wire.EndOfMessage || (!_isStm32 && Wire.IsAddress(value)))
        {
            _output.Add(value);
            _state = value == Wire.EndOfMessage ? State.Idle : State.Command;
            _followsStrayByte &= value != Wire.EndOfMessage;
        }
        else
        {
            _followsStrayByte = true;
        }
    }

    private void TakeCommand(long pass)
    {
        var isOwn = _frame[0] == _address;
        var known = isOwn ? CommandSet.OwnLength(card.Firmware, Command) : CommandSet.ForwardedLength(card.Firmware, Command);

        // Padding is no fault of the host's, nor is the answer that a card without an address gives to it.
        var isPadding = _frame[0] == 0 || _frame[1] == Wire.EndOfMessage || (_followsStrayByte && card.Position > 0);
        _followsStrayByte = false;
        if (known is not { } length)
        {
            if (!isPadding)
            {
                card.Report($"firmware {card.Firmware} has no command {_frame[1]:x2}, and reads its data as commands (H14)");
            }

            _output.Add(Wire.EndOfMessage);
            _state = State.Idle;
        }
        else if (!isOwn)
        {
            _output.Add(_frame[1]);
            (_state, _left) = (State.Forward, length + 1);
        }
        else if (Wire.IsRead(Command) || Command == Command.ReadTimestamps)
        {
            Answer(length, pass);
            (_state, _left) = (State.Skip, length + 1);
        }
        else
        {
            (_state, _length, _left) = (State.Data, 2, Command == Command.Fade ? length : length + 1);
        }
    }

    /// <summary>A read is answered at its command byte, before its filler or its CRC is seen.</summary>
    private void Answer(int length, long pass)
    {
        if (Command == Command.ReadTimestamps)
        {
            card.Report("command 1a was sent, whose reply can never fit in the buffer");
            Reply(0, 2 * Wire.DirectInputs);
        }
        else
        {
            Reply(_commands.Read(Command, pass), length);
        }
    }

    private void TakeData(ReadOnlySpan<byte> bytes, long pass)
    {
        bytes.CopyTo(_frame.AsSpan(_length));
        if (Command == Command.SetUpPixels)
        {
            _commands.WritePixelSetUp(_length - 2, _left == 0 ? bytes[..^1] : bytes, pass);
        }

        _length += bytes.Length;
        if (_left > 0)
        {
            return;
        }

        _state = State.Idle;
        if (Command == Command.Fade)
        {
            (_fadeOffset, var count) = (Word(2), Word(4));
            var isAccepted = count > 0 && _commands.AcceptsFade(_fadeOffset, count, pass);
            (_state, _left) = isAccepted ? (State.FadeValues, count) : (State.Skip, count + 1);
        }
        else if (Crc8.Of(_frame.AsSpan(0, _length - 1)) == _frame[_length - 1])
        {
            Execute(_frame.AsSpan(2, _length - Wire.FrameOverhead), pass);
        }
    }

    private void Execute(ReadOnlySpan<byte> data, long pass)
    {
        switch (Command)
        {
            case Command.PassThrough:
                (_state, _left) = (State.PassThrough, EndOfPassThrough);
                break;
            case Command.SetPixel when _isStm32:
                card.Report($"firmware {card.Firmware} refuses command 16, which is for a PSoC's pixels");
                _output.Add(Wire.EndOfMessage);
                break;
            case Command.SetSerialNumber when loop.Serial != card.Flash.BlankSerial:
                // The real CRC here is unreliable, so a host must not come to lean on it.
                Reply(loop.Serial, data.Length);
                _output[^1] ^= byte.MaxValue;
                break;
            default:
                _commands.Write(Command, data, pass);
                break;
        }
    }

    private void TakeInventory(byte value)
    {
        if (value == Wire.EndOfMessage)
        {
            _output.Add(_address);
            _state = State.Idle;
        }
        else if (!_isStm32 && Wire.IsAddress(value))
        {
            _address = (byte)(value + 1);
        }

        _output.Add(value);
    }

    private void PassThrough(byte value, long pass)
    {
        _output.Add(value);
        _left = value == Wire.EndOfMessage ? _left - 1 : EndOfPassThrough;
        if (_left == 0)
        {
            card.Reset(pass, card.Clock.At(pass));
        }
    }

    private void Reply(ulong data, int length)
    {
        var start = _output.Count;
        CollectionsMarshal.SetCount(_output, start + length + Wire.FrameOverhead);
        var reply = CollectionsMarshal.AsSpan(_output)[start..];
        (reply[0], reply[1]) = (_frame[0], _frame[1]);
        for (var i = length + 1; i >= 2; i--, data >>= 8)
        {
            reply[i] = (byte)data;
        }

        reply[^1] = Crc8.Of(reply[..^1]);
    }

    private ushort Word(int at) => BinaryPrimitives.ReadUInt16BigEndian(_frame.AsSpan(at));
}
