using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Emulator;

/// <summary>A Rhio10 on its data port. Where its manual says two things, a property chooses between them.</summary>
internal sealed class EmulatedRhio10 : EmulatedBox<Peer>, IHasConsole
{
    private static readonly TimeSpan FrameTimeout = 1.Seconds();

    private readonly FrameReader _reader = new();
    private readonly FrameWriter _writer = new();
    private TimeSpan _frameBegan;
    private TimeSpan _lastTraffic;
    private ulong _reported;

    public EmulatedRhio10() => ReplyDelay = 10.Ms();

    public event Action? PoweredUp;

    public EmulatedPorts Ports { get; } = new();

    public IEmulatedDevice Console => field ??= new EmulatedConsole(this);

    public bool IsSetting { get; set; }

    /// <summary>The one form that it takes, and sends.</summary>
    public Checksum Checksum
    {
        get => _writer.Checksum;
        set => _writer.Checksum = value;
    }

    public bool NaksBadFrames { get; set; } = true;

    public bool AnswersInSettingMode { get; set; } = true;

    /// <summary>It hangs up after this long without traffic.</summary>
    public TimeSpan IdleTimeout { get; set; } = 300.Seconds();

    /// <summary>Writes to the memory that outlasts the power, which wears.</summary>
    public int Stores { get; private set; }

    protected override int MostPeers => 1;

    protected override bool HasConnections => true;

    protected override Peer Greet(ILink link)
    {
        _reader.Reset();
        _lastTraffic = Now;
        return new Peer(link);
    }

    protected override void PowerUp()
    {
        IsSetting = false;
        Ports.PowerUp();
        PoweredUp?.Invoke();
    }

    protected override void Take(Peer peer, ReadOnlySpan<byte> bytes)
    {
        _lastTraffic = Now;
        foreach (var next in bytes)
        {
            _frameBegan = next == ':' ? Now : _frameBegan;
            if (
                _reader.Add(next) is not Found.Nothing and var found
                && !(found == Found.Frame && _reader.Checksum == Checksum && Obey())
            )
            {
                Refuse();
            }
        }
    }

    protected override TimeSpan Advance()
    {
        var next = Ports.Advance(Now);
        if (Ports.Reported != _reported && !IsSetting)
        {
            SendState();
        }

        if (_reader.IsInFrame && Now >= _frameBegan + FrameTimeout)
        {
            _reader.Reset();
            Refuse();
        }

        if (Peers is [var host] && Now >= _lastTraffic + IdleTimeout)
        {
            host.Link.Dispose();
        }

        var idleAt = Peers is [{ Link.IsOpen: true }] ? _lastTraffic + IdleTimeout : Time.Never;
        return Time.Min(Time.Min(next, idleAt), _reader.IsInFrame ? _frameBegan + FrameTimeout : Time.Never);
    }

    /// <summary>Returns false for a frame whose data does not suit its function.</summary>
    private bool Obey()
    {
        var data = _reader.Data;
        switch (_reader.Function)
        {
            case Function.SetRelays when RelayCommand.Parse(data) is { } command:
                Ports.Command(IsSetting ? default : command);
                return SendState();
            case Function.GetState when data is "0":
                return SendState();
            case Function.SetMode when data is "0" or "1":
                IsSetting = data is "0";
                return SendState();
            case Function.GetRecovery when data is "0":
                return Send(Function.Recovery, Wire.Done + Recovery.Text(Ports.Recovery));
            case Function.GetPorts when data is "0":
                return Send(Function.Ports, $"{Wire.Done}{Ports.Settings}");
            case Function.GetThresholds when data is "0":
                return Send(Function.Thresholds, Wire.Done + TellThresholds());
            case Function.SetRecovery when data.Length == Fields.LengthOf(Wire.Relays):
                var recovery = data.Contains('0') ? null : Recovery.Parse(data);
                return Send(
                    Function.Recovery,
                    Store(recovery is not null, () => Ports.Recovery = recovery!.Value) + Recovery.Text(Ports.Recovery)
                );
            case Function.SetPorts when data.Length == 34:
                var ports = data[..4].Contains('0') || data[6..].Contains('0') ? null : PortSettings.Parse(data);
                return Send(Function.Ports, $"{Store(ports is not null, () => Ports.Settings = ports!)}{Ports.Settings}");
            case Function.SetThresholds when data.Length == 16:
                var levels = Thresholds.Parse(data);
                return Send(Function.Thresholds, Store(levels is not null, () => Ports.Thresholds = levels!) + TellThresholds());
            case Function.GetProgram
            or Function.SetProgram
                when data.Length >= 3
                    && Fields.Fits(data[..2], "19")
                    && int.Parse(data[..2]) - 1 is >= 0 and < Wire.Relays and var relay:
                return Program(relay, (ProgramPart)data[2], data[3..].ToString());
            default:
                Abuse($"the Rhio10 has no function {(int)_reader.Function:D2} with such data");
                return false;
        }
    }

    private bool Program(int number, ProgramPart part, string text)
    {
        var relay = Ports.Relays[number];
        var (hasCondition, hasTiming) = (relay.Condition is not null, relay.Timing != default);
        var (condition, timing) = (Condition.Parse(text, number), Timing.Parse(text));
        char? status = (_reader.Function, part, text) switch
        {
            (Function.GetProgram, ProgramPart.Condition, "") => hasCondition ? Wire.Done : Wire.NothingSet,
            (Function.GetProgram, ProgramPart.Timing, "") => hasTiming ? Wire.Done : Wire.NothingSet,
            (Function.GetProgram, _, _) => null,
            (_, ProgramPart.Condition, _) => Store(condition is not null, () => relay.Condition = (text, condition!)),
            (_, ProgramPart.Timing, _) => Store(timing is not null, () => relay.Timing = timing!.Value),
            (_, ProgramPart.ClearCondition, "0") => Clear(hasCondition, () => relay.Condition = null),
            (_, ProgramPart.ClearTiming, "0") => Clear(hasTiming, () => relay.Timing = default),
            (_, ProgramPart.ClearAll, "0") => Clear(hasCondition || hasTiming, () =>
                (relay.Condition, relay.Timing) = (null, default)
            ),
            _ => null,
        };
        var stored =
            part == ProgramPart.Condition ? relay.Condition?.Text
            : part == ProgramPart.Timing && relay.Timing != default ? $"{relay.Timing}"
            : null;
        return status is not null && Send(Function.Program, $"{status}{number + 1:D2}{(char)part}{stored ?? "0"}");
    }

    private char Clear(bool isSet, Action clear) => IsSetting && !isSet ? Wire.NothingSet : Store(isSound: true, clear);

    private char Store(bool isSound, Action store)
    {
        if (!IsSetting || !isSound)
        {
            return IsSetting ? Wire.Failed : Wire.WrongMode;
        }

        store();
        Stores++;
        return Wire.Done;
    }

    private string TellThresholds() =>
        Thresholds.Text(Ports.Thresholds.Select((level, channel) => Ports.Settings.SwitchChannels.Has(channel) ? level : 0));

    private bool SendState()
    {
        Ports.Advance(Now);
        _reported = Ports.Reported;
        return Send(
            Function.State,
            Ports.Snapshot(IsSetting ? Wire.WrongMode : Wire.Done).WriteTo(stackalloc char[State.Length])
        );
    }

    private void Refuse()
    {
        if (NaksBadFrames)
        {
            Send(Function.Nak, "NAK");
        }
    }

    /// <summary>With no host, it is dropped. Returns true, so that a handler can end with it.</summary>
    private bool Send(Function function, scoped ReadOnlySpan<char> data)
    {
        if (Peers is [var host] && (!IsSetting || AnswersInSettingMode))
        {
            _lastTraffic = Now;
            host.Send(_writer.Write(function, data), Now + ReplyDelay);
        }

        return true;
    }
}
