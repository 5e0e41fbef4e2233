using System.Buffers.Binary;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>What each command does once the parser has accepted it.</summary>
internal sealed class CardCommands(EmulatedCard card, MainLoop loop)
{
    private const byte UnmapBit = 0x80;
    private const int MatrixSolenoids = 8;

    private readonly Firmware _firmware = card.Firmware;

    private bool ChecksIndexes => _firmware.From(2, 2, 0, 0);

    private bool ChecksWings => _firmware.From(2, 4, 0, 0);

    /// <summary>The reply's data, with its first byte highest.</summary>
    public ulong Read(Command command, long pass)
    {
        if (command == Command.ReadInputs && loop.Inputs.LastReadPass == pass)
        {
            card.Report("its inputs were read twice in one pass, and the second reply says that every switch is closed");
        }

        return command switch
        {
            Command.ReadInputs => loop.Inputs.Read(pass),
            Command.ReadMatrix => loop.Matrix.Read(),
            Command.GetSerialNumber => loop.Serial,
            Command.GetVersion => _firmware.Packed,
            _ => loop.Settings.Wings.Packed,
        };
    }

    public void Write(Command command, ReadOnlySpan<byte> data, long pass)
    {
        switch (command)
        {
            case Command.Kick:
                // The mask only clears (H7).
                loop.Solenoids.KickBits = (loop.Solenoids.KickBits & ~(Number(data) & ushort.MaxValue)) | (Number(data) >> 16);
                break;
            case Command.ConfigureSolenoids:
                ConfigureSolenoids(0, data, pass);
                break;
            case Command.ConfigureSolenoid when IsBelow(Wire.Solenoids, data[0], "solenoid", pass):
                ConfigureSolenoids(data[0], data[1..], pass);
                break;
            case Command.SetKickPower
                when IsBelow(Wire.Solenoids, data[1], "solenoid", pass)
                    && IsBelow(PowerPattern.FullPower, data[0], "power", pass):
                loop.Solenoids.SetPower(data[1], data[0] + 1);
                break;
            case Command.MapInput:
                MapInput(data[0], data[1] & ~UnmapBit, isUnmapping: data[1] >= UnmapBit, pass);
                break;
            case Command.ConfigureInputs:
                ConfigureInputs(0, data, pass);
                break;
            case Command.ConfigureInput when IsBelow(Wire.DirectInputs, data[0], "input", pass):
                ConfigureInputs(data[0], data[1..], pass);
                break;
            case Command.Incandescent:
                loop.Lamps.Apply((LampAction)data[0], Number(data[1..]), loop.MsAt(pass));
                break;
            case Command.SetPixelModes:
                ChangePixels(data[1], Number(data[2..]), TablePixels.ModeBits, data[0], pass);
                break;
            case Command.SetPixelColours:
                ChangePixels(data[1], Number(data[2..]), TablePixels.EntryBits, data[0], pass);
                break;
            case Command.SetPixel:
                ChangePixels(data[0], 1, byte.MaxValue, data[1], pass);
                break;
            case Command.SetColourTableEntry when IsBelow(Wire.ColourTableSize, data[0], "colour", pass):
                loop.Table?.WriteTable(3 * data[0], data[1..], loop.MsAt(pass));
                break;
            case Command.Reset:
            case Command.EnterBootloader when _firmware.Family == Family.Psoc || _firmware.From(2, 4, 0, 0):
                card.Reset(pass, card.Clock.At(pass), staysInBootloader: command == Command.EnterBootloader);
                break;
            case Command.SetWings when !_firmware.IgnoresStoredSettings:
                loop.Settings.Wings = new Wings(Number(data));
                break;
            case Command.SetSerialNumber:
            case Command.Save or Command.Erase when !_firmware.IgnoresStoredSettings:
                WriteFlash(command, data, pass);
                break;
        }

        loop.WakeAfter(pass);
    }

    /// <summary>The bytes of command 12 are stored as they come, before its CRC is seen.</summary>
    public void WritePixelSetUp(int offset, ReadOnlySpan<byte> bytes, long pass)
    {
        if (loop.Table is { } table)
        {
            table.WriteTable(offset, bytes, loop.MsAt(pass));
        }
        else if (loop.Pinout.Wings.HasPixels || loop.Settings.Wings.HasPixels || ChecksWings)
        {
            bytes.CopyTo(loop.Settings.Pixels.AsSpan(offset));
        }
        else
        {
            loop.Hang("pixels were set up with no pixel wing", pass);
        }
    }

    public bool AcceptsFade(int offset, int count, long pass)
    {
        var room = loop.Faded.RoomAt(offset);
        if (count <= room)
        {
            return true;
        }

        if (room is null || ChecksIndexes)
        {
            card.Report($"a fade of {count} bytes at {offset:x4} reached past its outputs, and was dropped whole");
        }
        else
        {
            loop.Hang($"a fade of {count} bytes at {offset:x4} reached past its outputs", pass);
        }

        return false;
    }

    private static uint Number(ReadOnlySpan<byte> data) => BinaryPrimitives.ReadUInt32BigEndian(data);

    private void ConfigureSolenoids(int first, ReadOnlySpan<byte> configs, long pass)
    {
        // Command 0e makes room for the settings of a wing that will not run until the next start.
        if (!loop.Pinout.Wings.RunsSolenoids && !loop.Settings.Wings.Has(Wing.Solenoid) && !ChecksWings)
        {
            loop.Hang("a solenoid was configured with no solenoid wing", pass);
            return;
        }

        for (var i = 0; i < configs.Length / 3; i++)
        {
            loop.Solenoids.Configure(first + i, configs.Slice(3 * i, 3), pass);
        }
    }

    private void ConfigureInputs(int first, ReadOnlySpan<byte> modes, long pass)
    {
        modes.CopyTo(loop.Settings.Inputs.AsSpan(first));
        for (var i = 0; i < modes.Length; i++)
        {
            loop.Inputs.Configure(first + i, modes[i], pass);
        }
    }

    private void MapInput(int input, int solenoid, bool isUnmapping, long pass)
    {
        var inputs = Wire.DirectInputs + (SwitchMatrix.HasRules(_firmware) ? Wire.MatrixInputs : 0);
        if (!IsBelow(inputs, input, "input", pass) || !IsBelow(Wire.Solenoids, solenoid, "solenoid", pass))
        {
            return;
        }

        switch (input < Wire.DirectInputs, isUnmapping)
        {
            case (true, true):
                loop.Solenoids.Unmap(input, solenoid);
                break;
            case (false, true):
                loop.Matrix.Unmap(input - Wire.DirectInputs);
                break;
            case (true, false):
                loop.Solenoids.Map(input, solenoid);
                if (!Bits.Has(loop.Pinout.Inputs, input))
                {
                    card.Report($"pin {input} was mapped to solenoid {solenoid}, but it is not a working input");
                }

                break;
            default:
                loop.Matrix.Map(input - Wire.DirectInputs, solenoid % MatrixSolenoids);
                if (solenoid >= MatrixSolenoids)
                {
                    card.Report($"matrix input {input} will fire solenoid {solenoid % MatrixSolenoids}, not {solenoid}");
                }

                break;
        }
    }

    private void ChangePixels(int first, uint mask, byte bits, byte value, long pass)
    {
        foreach (var index in new Bits(mask))
        {
            if (loop.Table is not { } table || !IsBelow(table.Count, first + index, "pixel", pass))
            {
                return;
            }

            table.Change(first + index, bits, value, loop.MsAt(pass));
        }
    }

    private void WriteFlash(Command command, ReadOnlySpan<byte> data, long pass)
    {
        loop.StallForFlash(pass);
        if (command == Command.SetSerialNumber)
        {
            card.Flash.Serial = loop.Serial = Number(data);
        }
        else if (command == Command.Erase)
        {
            card.Flash.Erase();
            loop.StopLogic(pass);
        }
        else if (!card.Flash.TrySave(loop.Settings, loop.Serial))
        {
            card.Report("settings were saved with no erase first, which an STM32 loses and which corrupts a PSoC's store");
        }
    }

    /// <summary>Firmware that does not check an index writes over whatever lies beyond.</summary>
    private bool IsBelow(int count, int index, string kind, long pass)
    {
        if (index < count)
        {
            return true;
        }

        if (ChecksIndexes)
        {
            card.Report($"{kind} {index} is out of range, so the command was dropped");
        }
        else
        {
            loop.Hang($"{kind} {index} is out of range", pass);
        }

        return false;
    }
}
