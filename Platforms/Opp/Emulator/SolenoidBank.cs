using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>A card's sixteen solenoid state machines. Each takes at most one step in a pass.</summary>
internal sealed class SolenoidBank
{
    private readonly Solenoid[] _solenoids = new Solenoid[Wire.Solenoids];
    private readonly EmulatedCard _card;
    private readonly Firmware _firmware;
    private readonly ChainClock _clock;
    private readonly Settings _settings;
    private readonly Pinout _pinout;
    private readonly DirectInputs _inputs;
    private readonly SolenoidMode _knownModes;
    private readonly uint _runnable;
    private uint _busy;

    public SolenoidBank(EmulatedCard card, Settings settings, Pinout pinout, DirectInputs inputs)
    {
        (_card, _firmware, _clock, _settings, _pinout, _inputs) = (card, card.Firmware, card.Clock, settings, pinout, inputs);
        _runnable = _firmware.From(2, 4, 0, 0) || pinout.Solenoids == 0 ? pinout.Solenoids : ushort.MaxValue;
        _knownModes =
            SolenoidMode.UseSwitch
            | SolenoidMode.AutoClear
            | (_firmware.HasMapping ? SolenoidMode.OnOff | SolenoidMode.DelayKick : 0)
            | (_firmware.CanCancel ? SolenoidMode.CanCancel : 0);
        for (var number = 0; number < Wire.Solenoids; number++)
        {
            _solenoids[number] = new Solenoid { Power = PowerPattern.FullPower, StuckIn = -1 };
            ApplyUseSwitch(number);
        }
    }

    private enum Phase : byte
    {
        Idle,
        Delay,
        Kick,
        Hold,
        On,
        Rest,
    }

    /// <summary>Levels, not events: a bit starts its solenoid whenever that is idle (H5).</summary>
    public uint KickBits { get; set; }

    /// <summary>Returns the next pass in which anything happens if no switch moves and no command comes.</summary>
    public long Run(long pass, uint closings)
    {
        var triggered = 0u;
        for (var number = 0; closings != 0 && number < Wire.Solenoids; number++)
        {
            triggered |= (_solenoids[number].Inputs & closings) != 0 ? 1u << number : 0;
        }

        var due = ChainClock.Never;
        foreach (var number in new Bits((_busy | KickBits | triggered) & _runnable))
        {
            due = Math.Min(due, Advance(number, pass));
        }

        return due;
    }

    /// <summary>Returns the solenoid to idle, with its kick bit, its power and its mappings as they were (H12).</summary>
    public void Configure(int number, ReadOnlySpan<byte> config, long pass)
    {
        config.CopyTo(_settings.Solenoids.AsSpan(3 * number));
        ref var solenoid = ref _solenoids[number];
        var pin = _card.Pins[number];
        if (pin.IsModulated && pin.IsHigh)
        {
            solenoid.StuckIn = pass;
        }

        Enter(number, Phase.Idle, pass);
        var sticks = _firmware.ConfigSticksUntilKick || (_firmware.ConfigSticksUntilNext && solenoid.StuckIn == pass);
        if (pin.IsHigh && !sticks)
        {
            Write(number, false, pass);
        }

        ApplyUseSwitch(number);
    }

    public void Map(int input, int number) => _solenoids[number].Inputs |= 1u << input;

    public void Unmap(int input, int number) => _solenoids[number].Inputs &= ~(1u << input);

    public void SetPower(int number, int thirtySeconds) => _solenoids[number].Power = thirtySeconds;

    private void ApplyUseSwitch(int number)
    {
        var input = Wings.DefaultInput(number);
        if (!Config(number).Has(SolenoidMode.UseSwitch))
        {
            Unmap(input, number);
        }
        else if (Bits.Has(_pinout.Solenoids, number) && Bits.Has(_pinout.Inputs, input))
        {
            Map(input, number);
            _inputs.RestartDebounce(input);
        }
    }

    private long Advance(int number, long pass)
    {
        ref var solenoid = ref _solenoids[number];
        var config = Config(number);
        switch (solenoid.Phase)
        {
            case Phase.Idle:
                Start(number, config, pass);
                break;
            case Phase.Delay or Phase.Rest when pass < solenoid.Until:
                return solenoid.Until;
            case Phase.Delay:
                Fire(number, Phase.Kick, config, pass);
                break;
            case Phase.Rest:
                Enter(number, Phase.Idle, pass);
                break;
            case Phase.Hold or Phase.On when IsReleased(number):
            case Phase.Kick when config.Has(SolenoidMode.CanCancel) && IsReleased(number):
                Enter(number, Phase.Idle, pass);
                Write(number, false, pass);
                break;
            case Phase.Kick when pass >= solenoid.Until:
                EndKick(number, config, pass);
                break;
            case Phase.Hold:
                return Drive(number, PowerPattern.Hold(_firmware, config, _clock.PassesPerMs, solenoid.Since, pass), pass);
            default:
                var changesAt = Drive(number, PowerPattern.Slots(solenoid.Power, solenoid.Since, pass), pass);
                return solenoid.Phase == Phase.Kick ? Math.Min(changesAt, solenoid.Until) : changesAt;
        }

        return pass + 1;
    }

    private void Start(int number, SolenoidConfig config, long pass)
    {
        ref var solenoid = ref _solenoids[number];
        solenoid.IsSwitched = !Bits.Has(KickBits, number);
        solenoid.MayHold = !config.Has(SolenoidMode.DelayKick) && (solenoid.IsSwitched || !config.Has(SolenoidMode.AutoClear));
        if (config.Has(SolenoidMode.AutoClear))
        {
            KickBits &= ~(1u << number);
        }

        if (config.Has(SolenoidMode.OnOff))
        {
            Fire(number, Phase.On, config, pass);
        }
        else if (config.Has(SolenoidMode.DelayKick))
        {
            var delay = (config.Nibble * SolenoidConfig.DelayStepMs) + (PowerPattern.HasFineBit(_firmware, config) ? 32 : 0);
            Enter(number, Phase.Delay, pass, delay);
        }
        else
        {
            Fire(number, Phase.Kick, config, pass);
        }
    }

    private void Fire(int number, Phase phase, SolenoidConfig config, long pass)
    {
        if (!Bits.Has(_pinout.Solenoids, number))
        {
            _card.Report($"solenoid {number} was kicked, but pin {Pinout.OutputPin(number)} is not on a solenoid wing (H16)");
        }

        Enter(number, phase, pass, config.KickMs);
        _card.Pins[number].Kicks++;
        Write(number, true, pass);
    }

    private void EndKick(int number, SolenoidConfig config, long pass)
    {
        if (config.Nibble != 0 && _solenoids[number].MayHold)
        {
            Enter(number, Phase.Hold, pass);
            Drive(number, PowerPattern.Hold(_firmware, config, _clock.PassesPerMs, pass, pass), pass);
        }
        else
        {
            Enter(number, Phase.Rest, pass, config.KickMs * config.RestFactor);
            Write(number, false, pass);
        }
    }

    /// <summary>The switches are read raw, so the shortest bounce ends a hold (H18).</summary>
    private bool IsReleased(int number)
    {
        ref var solenoid = ref _solenoids[number];
        var isStranded = solenoid.Inputs == 0 && solenoid.IsSwitched && _firmware.HasMapping && !_firmware.UnmappingReleases;
        return !Bits.Has(KickBits, number) && (solenoid.Inputs & _inputs.Low) == 0 && !isStranded;
    }

    private void Enter(int number, Phase phase, long pass, int milliseconds = 0)
    {
        ref var solenoid = ref _solenoids[number];
        (solenoid.Phase, solenoid.Since, solenoid.Until) = (phase, pass, _clock.AfterMs(pass, milliseconds));
        _busy = phase == Phase.Idle ? _busy & ~(1u << number) : _busy | (1u << number);
        _card.Pins[number].IsModulated = phase is Phase.Kick or Phase.Hold or Phase.On;
    }

    private long Drive(int number, PowerPattern pattern, long pass)
    {
        Write(number, pattern.IsHigh, pass);
        return pattern.ChangesAt;
    }

    private void Write(int number, bool isHigh, long pass)
    {
        _card.Pins[number].Write(isHigh, _clock.At(pass));
        if (!isHigh && !Bits.Has(_pinout.Solenoids, number))
        {
            _inputs.PullLow(Pinout.OutputPin(number));
        }
    }

    private SolenoidConfig Config(int number)
    {
        var config = _settings.Solenoid(number);
        return config with { Mode = config.Mode & _knownModes };
    }

    private struct Solenoid
    {
        public long Since;
        public long Until;

        /// <summary>The last pass in which a config came after the state machine had written a high (H2).</summary>
        public long StuckIn;
        public uint Inputs;
        public int Power;
        public Phase Phase;
        public bool IsSwitched;
        public bool MayHold;
    }
}
