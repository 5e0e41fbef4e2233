using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Emulator;

/// <summary>A Rhio10's relays, inputs and analog channels, with the settings that it stores for them.</summary>
internal sealed class EmulatedPorts
{
    private static readonly TimeSpan SampleSpacing = 20.Ms();
    private static readonly TimeSpan StableTime = 15.Ms();

    private readonly TimeSpan[] _changedAt = new TimeSpan[Wire.Inputs];
    private ulong _contacts;
    private ulong _inputs;
    private ulong _closedChannels;
    private TimeSpan _now;

    public EmulatedRelay[] Relays { get; } = [.. Enumerable.Range(0, Wire.Relays).Select(_ => new EmulatedRelay())];

    public double[] Volts { get; } = new double[Wire.Channels];

    public PortSettings Settings { get; set; } = PortSettings.Factory;

    public ulong Recovery { get; set; } = Wire.AllRelays;

    public int[] Thresholds { get; set; } = [.. Enumerable.Repeat(Protocol.Thresholds.Factory, Wire.Channels)];

    /// <summary>What an unasked report is sent for when it changes.</summary>
    public ulong Reported => (_inputs & Settings.Inputs) | (_closedChannels << Wire.Inputs);

    public static double VoltsOf(Reference reference) =>
        reference switch
        {
            Reference.FiveVolts => 5,
            Reference.Internal => 2.56,
            _ => 3.3,
        };

    public void SetInput(int input, bool closed)
    {
        if (closed != _contacts.Has(input))
        {
            (_contacts, _changedAt[input]) = (_contacts.With(input, closed), _now);
        }
    }

    public void Command(RelayCommand command)
    {
        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            Relays[relay].IsCommanded = command.Mask.Has(relay) ? command.On.Has(relay) : Relays[relay].IsCommanded;
        }

        Advance(_now);
    }

    public void PowerUp()
    {
        Array.ForEach(Relays, relay => relay.LosePower());
        Command(new RelayCommand(~Recovery, 0));
    }

    public State Snapshot(char status)
    {
        var state = new State(status, _inputs & Settings.Inputs, Settings.SwitchChannels, _closedChannels);
        for (var port = 0; port < Wire.Relays; port++)
        {
            state = (port < Wire.Channels ? state.WithLevel(port, LevelOf(port)) : state).WithRelay(port, Relays[port].State);
        }

        return state;
    }

    /// <summary>Returns when something next changes by itself.</summary>
    public TimeSpan Advance(TimeSpan now)
    {
        (_now, var next, var energised) = (now, Time.Never, 0UL);
        for (var input = 0; input < Wire.Inputs && _contacts != _inputs; input++)
        {
            var seenAt = SampleSpacing * Math.Ceiling((_changedAt[input] + StableTime) / SampleSpacing);
            _inputs = now >= seenAt ? _inputs.With(input, _contacts.Has(input)) : _inputs;
            next = (_contacts ^ _inputs).Has(input) ? Time.Min(next, seenAt) : next;
        }

        for (var channel = 0; channel < Wire.Channels; channel++)
        {
            var (level, margin) = (LevelOf(channel), Protocol.Thresholds.Hysteresis);
            var isClosed =
                level >= Math.Min(Thresholds[channel] + margin, Wire.FullScale)
                || (_closedChannels.Has(channel) && level > Math.Max(Thresholds[channel] - margin, 0));
            _closedChannels = _closedChannels.With(channel, isClosed && Settings.SwitchChannels.Has(channel));
        }

        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            energised = energised.With(relay, Relays[relay].IsEnergised);
        }

        // A relay that waits on another sees it move one step later, when that one's contact does.
        for (var relay = 0; relay < Wire.Relays; relay++)
        {
            Relays[relay].IsCommanded &= Settings.Relays.Has(relay);
            next = Time.Min(next, Relays[relay].Advance(now, _inputs & Settings.Inputs, energised));
        }

        return next;
    }

    private int LevelOf(int channel) =>
        (int)Math.Clamp(Math.Round(Wire.FullScale * Volts[channel] / VoltsOf(Settings.Reference)), 0, Wire.FullScale);
}
