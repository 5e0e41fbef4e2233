using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Driver.Connecting;
using Backbox.Platforms.Opp.Driver.Lights;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>A chain in play, from the end of its all-off until it is lost, restarts or is stopped.</summary>
internal sealed class Session
{
    private static readonly TimeSpan LostAfter = 400.Ms();

    private readonly Line _line;
    private readonly ChainWiring _wiring;
    private readonly IReadOnlyList<CardInfo> _cards;
    private readonly CardInputs[] _inputs;
    private readonly Poller _poller;
    private long _roundsLit;

    public Session(Line line, ChainPlan plan, IReadOnlyList<CardInfo> cards, ChainCheck check, Board board, IDriverEvents events)
    {
        (_line, _wiring, _cards) = (line, plan.Wiring, cards);
        var switches = plan.Wiring.Switches.Where(each => check.IsUsable(each.Device)).ToLookup(each => each.Card);
        _inputs = [.. cards.Select((info, card) => new CardInputs(plan, card, info, switches[card], events))];
        _poller = new Poller(line, Delivery, board, _inputs);
        Coils = new ChainCoils(line, Delivery, plan.Wiring, check, cards, _inputs);
        Lights = new ChainLights(line, Delivery, plan.Wiring, check, cards);
    }

    public Delivery Delivery { get; } = new();

    public ChainCoils Coils { get; }

    public ChainLights Lights { get; private set; }

    public IReadOnlyList<CardInfo> Cards => _cards;

    public bool IsReady => Array.TrueForAll(_inputs, card => card.IsReady) && Coils.IsAtRest;

    public bool CanSeeRestart => !_line.IsUsb || !_inputs[0].Canary.IsAbsent;

    /// <summary>The card that has restarted, and so forgotten everything.</summary>
    public int? Restarted => _inputs[0].Canary.HasSeenRestart ? 0 : _poller.Unaddressed;

    public bool HasGarbledInputs => Array.Exists(_inputs, card => card.HasGarbledModes);

    /// <summary>A previous host may have left inputs in an edge mode, in which they read as closed.</summary>
    public static IEnumerable<Pause> PrepareInputs(Conversation talk, IReadOnlyList<CardInfo> cards) =>
        from card in Enumerable.Range(0, cards.Count)
        where cards[card].Wings.RunsInputs
        from repeat in Enumerable.Range(0, 2)
        select talk.Tell(card, () => talk.Writer.ConfigureInputs(card, new InputMode[Wire.DirectInputs]));

    public bool IsClosed(int card, int input) => _inputs[card].IsClosed(input);

    /// <summary>Takes on devices that <paramref name="plan"/> has gained. The lights must then be painted afresh.</summary>
    public void Extend(ChainPlan plan, IReadOnlyList<DeviceWiring> added, TimeSpan now)
    {
        foreach (var coil in plan.Wiring.Coils.Where(each => added.Contains(each.Device)))
        {
            Coils.Add(coil, _cards[coil.Card].Firmware);
        }

        if (added.Any(device => device is not CoilWiring))
        {
            Lights = new ChainLights(_line, Delivery, plan.Wiring, new ChainCheck(plan, _cards, areWingsKnown: true), _cards);
            Lights.Repaint(now);
        }
    }

    public bool IsSilent(TimeSpan now) => now - _poller.UnansweredSince > LostAfter * (_poller.HasTriedEveryCure ? 1 : 4);

    public void Receive(TimeSpan now) => _poller.Receive(now);

    /// <summary>Coils first, then the poll, then lights in the room that each answered round leaves.</summary>
    public TimeSpan Transmit(TimeSpan now)
    {
        var next = Coils.Transmit(now);
        if (_poller.IsRoundDue(now) && !_inputs[0].Canary.IsSuspicious)
        {
            _inputs[0].Canary.Write(_line.Writer);
            foreach (var card in _inputs)
            {
                card.RestateModes(_line.Writer);
            }

            Coils.RestateOne(now);
        }

        _poller.Transmit(now);
        _line.Flush(now);
        if (_roundsLit != _poller.Rounds && !Delivery.IsInDoubt)
        {
            _roundsLit = _poller.Rounds;
            Lights.Transmit(now);
        }

        return Time.Min(next, _poller.NextDue);
    }

    /// <summary>A chain that no longer answers may still hear, up to the break in its ring.</summary>
    public void ReleaseBlindly(TimeSpan now)
    {
        for (var card = 0; card < _cards.Count; card++)
        {
            if (_cards[card].Wings.RunsSolenoids)
            {
                AllOff.WriteRelease(_line.Writer, card, _cards[card], _wiring);
            }
        }

        _line.Flush(now);
    }
}
