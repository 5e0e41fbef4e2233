using Backbox.Controller.Hardware.Emulation;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>One card, seen from its pins. What it shows, and what is done to it, is as of the chain's latest step.</summary>
internal sealed class EmulatedCard
{
    private const int BootloaderPin = 7;
    private const int BootloaderHoldMs = 100;

    private readonly List<string> _abuses;

    /// <summary>While pin 7 has been low ever since power-on: the pass from which the card stays in its bootloader.</summary>
    private long? _bootloaderDecidesIn;

    public EmulatedCard(CardSetup setup, int position, ChainClock clock, List<string> abuses)
    {
        (Setup, Firmware, Position, Clock, _abuses) = (setup, setup.Firmware, position, clock, abuses);
        Flash = new Flash(setup);
        Pins = [.. Enumerable.Range(0, Wire.Solenoids).Select(_ => new CoilPin(clock, Firmware.Family == Family.Stm32))];
        Loop = Start(0);
    }

    public CardSetup Setup { get; }

    public Firmware Firmware { get; }

    /// <summary>As the card reports them; the pins follow only after a save and a restart.</summary>
    public Wings Wings => Loop.Settings.Wings;

    public bool IsInBootloader { get; private set; }

    public bool IsHung => Loop.IsHalted && !IsInBootloader;

    public int Restarts { get; private set; }

    /// <summary>The bytes last sent to the LED string.</summary>
    public ReadOnlySpan<byte> Pixels => Loop.Table is { } table ? table.Sent(NowMs) : Loop.Faded.Pixels(NowMs);

    public bool HasClockedPixels => Loop.Faded.HasClockedPixels;

    internal int Position { get; }

    internal ChainClock Clock { get; }

    internal Flash Flash { get; }

    internal CoilPin[] Pins { get; }

    internal MainLoop Loop { get; private set; }

    internal uint ClosedInputs { get; private set; }

    internal ulong ClosedMatrixInputs { get; private set; }

    private long NowMs => Loop.MsAt(Clock.Pass);

    /// <param name="wireNumber">0 to 31 for a direct input; 32 + 8 x column + row in the matrix.</param>
    public bool IsClosed(int wireNumber)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)wireNumber, (uint)(Wire.DirectInputs + Wire.MatrixInputs));
        return wireNumber < Wire.DirectInputs
            ? Bits.Has(ClosedInputs, wireNumber)
            : Bits.Has(ClosedMatrixInputs, wireNumber - Wire.DirectInputs);
    }

    public void SetSwitch(int wireNumber, bool closed)
    {
        if (IsClosed(wireNumber) == closed)
        {
            return;
        }

        if (wireNumber < Wire.DirectInputs)
        {
            ClosedInputs ^= 1u << wireNumber;
        }
        else
        {
            ClosedMatrixInputs ^= 1UL << (wireNumber - Wire.DirectInputs);
        }

        Loop.WakeAfter(Clock.Pass);
        if (wireNumber == BootloaderPin && Clock.Pass < _bootloaderDecidesIn)
        {
            Reset(Clock.Pass, Clock.Now);
        }
    }

    /// <summary>The pin that this solenoid number drives, whatever wing it is on.</summary>
    public ICoilPin Coil(int solenoid) => Pins[solenoid];

    /// <summary>From 0 to 1.</summary>
    public double LampLevel(int lamp)
    {
        if (IsInBootloader || !Bits.Has(Loop.Pinout.Lamps, lamp))
        {
            return 0;
        }

        // A stray kick has the pin, and knows nothing of a high-side wing's inversion (H16).
        if (lamp % 8 >= 4 && Pins[(lamp / 8 * 4) + (lamp % 4)].IsHigh)
        {
            return Loop.Pinout.Wings[lamp / 8] == Wing.Lamp ? 1 : 0;
        }

        return Loop.Lamps.Level(lamp, NowMs);
    }

    /// <summary>From 0 to 1, where 1 is lit for the whole of its column's millisecond in eight.</summary>
    public double MatrixLampLevel(int lamp) => Loop.Faded.MatrixLampLevel(lamp, NowMs);

    public TimeSpan ServoWidth(int servo) => IsInBootloader ? TimeSpan.Zero : Loop.Faded.ServoWidth(servo, NowMs);

    /// <summary>A power cycle. Saved settings and the positions of switches stay.</summary>
    public void Restart()
    {
        var staysInBootloader = Firmware.Family == Family.Psoc && IsClosed(BootloaderPin);
        Reset(Clock.Pass, Clock.Now, staysInBootloader);
        _bootloaderDecidesIn = staysInBootloader ? Clock.AfterMs(Clock.Pass, BootloaderHoldMs) : null;
    }

    internal void Reset(long pass, TimeSpan at, bool staysInBootloader = false)
    {
        Loop.Halt(pass);
        foreach (var pin in Pins)
        {
            pin.Write(false, at);
        }

        (IsInBootloader, _bootloaderDecidesIn) = (staysInBootloader, null);
        Restarts++;
        Loop = Start(pass);
    }

    internal void Report(string abuse)
    {
        if ($"card {Position}: {abuse}" is var line && !_abuses.Contains(line))
        {
            _abuses.Add(line);
        }
    }

    private MainLoop Start(long pass)
    {
        var loop = new MainLoop(this, pass);
        if (IsInBootloader)
        {
            loop.Halt(pass);
        }
        else if (loop.Pinout.CrashesAtStart)
        {
            Report("its matrix wings are in the STM32's order, which crashes a PSoC at start-up");
            loop.Halt(pass);
        }

        return loop;
    }
}
