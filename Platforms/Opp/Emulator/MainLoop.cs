using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>The firmware's RAM and main loop, from one start-up to the next. Passes that change nothing are skipped.</summary>
internal sealed class MainLoop
{
    private const int FlashWriteMs = 20;

    /// <summary>100 ms, less what a short frame spends on the line.</summary>
    private const int QuietMs = 99;

    private readonly EmulatedCard _card;
    private readonly long _startedIn;
    private long _due;
    private long _haltedIn = ChainClock.Never;
    private bool _runsLogic = true;

    public MainLoop(EmulatedCard card, long pass)
    {
        (_card, _startedIn, _due) = (card, pass, pass + 1);
        (Settings, Serial) = (card.Flash.Load(), card.Flash.Serial);
        Pinout = new Pinout(card.Firmware, Settings);
        Inputs = new DirectInputs(Pinout, Settings, card.ClosedInputs);
        Matrix = new SwitchMatrix(card.Firmware, Pinout, Settings);
        Solenoids = new SolenoidBank(card, Settings, Pinout, Inputs);
        Lamps = new Incandescents(card.Firmware.Family);
        Faded = new FadedOutputs(card, Pinout, Settings, Lamps);
        Table = card.Firmware.Family == Family.Psoc ? new TablePixels(Settings, Pinout.Wings.HasPixels) : null;
        Parser = new RequestParser(card, this);
    }

    public Settings Settings { get; }

    public uint Serial { get; set; }

    public Pinout Pinout { get; }

    public DirectInputs Inputs { get; }

    public SwitchMatrix Matrix { get; }

    public SolenoidBank Solenoids { get; }

    public Incandescents Lamps { get; }

    public FadedOutputs Faded { get; }

    /// <summary>Null on STM32.</summary>
    public TablePixels? Table { get; }

    public RequestParser Parser { get; }

    public bool IsHalted => _haltedIn != ChainClock.Never;

    /// <summary>The first pass after a flash write, during which the processor stands still.</summary>
    public long StalledUntil { get; private set; }

    /// <summary>The first pass in which the host may speak again after a flash write.</summary>
    public long QuietUntil { get; private set; }

    /// <summary>The clock of the lights, which stops if the card does.</summary>
    public long MsAt(long pass) => (Math.Min(pass, _haltedIn) - _startedIn) / _card.Clock.PassesPerMs;

    public void RunTo(long last)
    {
        while (_due <= last)
        {
            var pass = _due;
            var closings = Inputs.Run(pass, _card.ClosedInputs);
            Solenoids.KickBits |= Matrix.Run(pass, _card.ClosedMatrixInputs);
            _due = Math.Min(Solenoids.Run(pass, closings), Math.Min(Inputs.Due, Matrix.Due));
        }
    }

    /// <summary>Something has changed in or after this pass, so the next cannot be skipped.</summary>
    public void WakeAfter(long pass) => _due = _runsLogic ? Math.Max(pass + 1, StalledUntil) : ChainClock.Never;

    public void StallForFlash(long pass)
    {
        QuietUntil = pass + (QuietMs * _card.Clock.PassesPerMs);
        StalledUntil = _card.Setup.NeverLags ? 0 : pass + (FlashWriteMs * _card.Clock.PassesPerMs);
    }

    /// <summary>Stops the solenoid and input logic with the outputs as they are (H13).</summary>
    public void StopLogic(long pass)
    {
        (_runsLogic, _due) = (false, ChainClock.Never);
        Inputs.Stop(pass);
        Matrix.Stop();
        foreach (var pin in _card.Pins)
        {
            pin.IsModulated = false;
        }
    }

    /// <summary>Stops everything with the outputs as they are.</summary>
    public void Halt(long pass)
    {
        StopLogic(pass);
        _haltedIn = Math.Min(_haltedIn, pass);
    }

    public void Hang(string cause, long pass)
    {
        _card.Report($"{cause}, and the card has hung with its outputs frozen (H15)");
        Halt(pass);
    }
}
