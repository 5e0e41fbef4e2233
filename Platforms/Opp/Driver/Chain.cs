using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Driver.Running;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver;

/// <summary>
/// One entry under <c>platforms:</c>. It outlives its ports and sessions, keeps what the lights should show, and does the
/// talking.
/// </summary>
internal sealed class Chain(ChainPlan plan, IDriverEvents events)
{
    private static readonly TimeSpan NoiseSpellGap = 60.Seconds();

    private readonly Dictionary<int, Colour> _colours = new(plan.Wiring.Lights.Count);
    private readonly Dictionary<int, TimeSpan> _widths = new(plan.Wiring.Servos.Count);
    private readonly HashSet<string> _saidForGood = [.. plan.Foreseen.Select(Describe)];
    private readonly HashSet<string> _saidSinceReady = [];
    private ChainPlan? _extended;
    private string _description = "";
    private TimeSpan _errorSeenAt;
    private bool _isNoiseUntold;

    /// <summary>With the devices that the bench has added, so that they too are restored after a fault and turned off.</summary>
    public ChainPlan Plan => _extended ?? plan;

    public ChainSettings Settings => plan.Settings;

    public Board Board { get; } = new(plan.Settings.Name, "opp", isEssential: true);

    public Session? Session { get; private set; }

    public bool WasEverReady { get; private set; }

    /// <summary>When the last kick that an earlier session sent will be over.</summary>
    public TimeSpan QuietAt { get; private set; }

    public void SetLight(int light, Colour colour, TimeSpan now)
    {
        _colours[light] = colour;
        Session?.Lights.Paint(light, colour, TimeSpan.Zero, now);
    }

    public bool TryFade(int light, Colour colour, TimeSpan length, TimeSpan now)
    {
        var isFading = Session?.Lights.Paint(light, colour, length, now) == true;
        _colours[light] = isFading ? colour : _colours.GetValueOrDefault(light);
        return isFading;
    }

    public void SetServo(int servo, TimeSpan width, TimeSpan now)
    {
        _widths[servo] = width;
        Session?.Lights.SetServo(servo, width, now);
    }

    /// <summary>Says why it is not ready, unless that has been said since it last was.</summary>
    public void ReportWaiting(string why, Severity severity = Severity.Warning)
    {
        Board.Status = why;
        if (_saidSinceReady.Add(why))
        {
            events.Report(severity, $"{Settings.Subject}: {why}");
        }
    }

    /// <summary>Why these cards must not be driven as this chain, or null.</summary>
    public string? FindRefusal(IReadOnlyList<CardInfo> cards) =>
        Settings.FindDifference(cards)
        ?? (
            cards.Count < plan.Wiring.CardsUsed
                ? $"it has {Spelling.Count(cards.Count, "card")}, but there are devices on card {plan.Wiring.CardsUsed - 1}"
                : null
        );

    public Session Begin(Line line, IReadOnlyList<CardInfo> cards, TimeSpan now)
    {
        var check = new ChainCheck(Plan, cards, areWingsKnown: true);
        foreach (var problem in check.Problems)
        {
            SayOnce(problem.Severity, Describe(problem));
        }

        foreach (var fault in cards.Select(card => card.KnownFault).OfType<string>())
        {
            SayOnce(Severity.Warning, $"{Settings.Subject}: {fault}");
        }

        var versions = string.Join(", ", cards.Select(card => card.Firmware).Distinct());
        _description =
            $"{Spelling.Count(cards.Count, $"{Values.Word(cards[0].Family)} card")} on {line.Link.Name}, firmware {versions}";
        (Session, _errorSeenAt, _isNoiseUntold) = (new Session(line, Plan, cards, check, Board, events), Time.LongAgo, false);
        RestoreLights(Session, now);
        return Session;
    }

    public IEnumerable<BoardPort> ListPorts() => Board.IsReady ? ChainPorts.Of(plan, Session!.Cards) : [];

    public string? Adopt(IReadOnlyList<DeviceWiring> devices, TimeSpan now)
    {
        if (!Board.IsReady || Session is not { } session)
        {
            return $"{Settings.Subject} is not ready";
        }

        var problems = new Problems();
        var extended = Plan.With(devices, session.Cards, problems);
        if (
            problems.All.FirstOrDefault(each => each.Severity == Severity.Error && each.Place == devices[0].At.Place) is
            { } problem
        )
        {
            return problem.Message;
        }

        _extended = extended;
        session.Extend(Plan, devices, now);
        RestoreLights(session, now);
        return null;
    }

    /// <summary>Announces the session once it is ready, and each spell of errors once.</summary>
    public void Watch(Session session)
    {
        (Board.UnsurePulses, session.Delivery.UnsurePulses) = (Board.UnsurePulses + session.Delivery.UnsurePulses, 0);
        var errorAt = session.Delivery.LastErrorAt;
        _isNoiseUntold |= errorAt - _errorSeenAt > NoiseSpellGap && Board.IsReady;
        _errorSeenAt = errorAt;

        // A restart or a loss begins with an error too, and has its own message. Noise is what the line recovers from.
        if (_isNoiseUntold && !session.Delivery.IsInDoubt)
        {
            _isNoiseUntold = false;
            events.ReportFault(
                Board,
                $"{Settings.Subject}: bytes were damaged or lost on the line, and its settings are being sent again. "
                    + "If this recurs, check the grounds and keep the cable away from coil wires."
            );
        }

        if (!Board.IsReady && session.IsReady)
        {
            BecomeReady(session);
        }
    }

    /// <param name="fault">Null when the session ends because the machine is stopping.</param>
    public void End(string? fault, bool hasRestarted = false)
    {
        (QuietAt, Session) = (Session?.Coils.KicksEndBy ?? QuietAt, null);
        if (fault is not null && Board.IsReady)
        {
            Board.Status = fault;
            Board.Restarts += hasRestarted ? 1 : 0;
            Board.Losses += hasRestarted ? 0 : 1;
            events.ReportFault(Board, $"{Settings.Subject}: {fault}. All coils are off until it is set up again.");
        }
        else if (fault is not null)
        {
            ReportWaiting(fault);
        }

        if (Board.IsReady)
        {
            Board.IsReady = false;
            events.BoardChanged(Board);
        }
    }

    private static string Describe(Problem problem) =>
        $"{problem.Place}: {problem.Message}{(problem.Severity == Severity.Error ? ". It is left out." : "")}";

    private void RestoreLights(Session session, TimeSpan now)
    {
        foreach (var (light, colour) in _colours)
        {
            session.Lights.Paint(light, colour, TimeSpan.Zero, now);
        }

        foreach (var (servo, width) in _widths)
        {
            session.Lights.SetServo(servo, width, now);
        }
    }

    private void BecomeReady(Session session)
    {
        if (!session.CanSeeRestart)
        {
            SayOnce(
                Severity.Warning,
                $"{Settings.Subject}: no input is spare, so a restart of the card shows only if its port goes away"
            );
        }

        events.Report(Severity.Info, $"{Settings.Subject} is {(WasEverReady ? "back" : "ready")}: {_description}");
        _saidSinceReady.Clear();
        (Board.IsReady, Board.Status, WasEverReady) = (true, _description, true);
        events.BoardChanged(Board);
    }

    private void SayOnce(Severity severity, string message)
    {
        if (_saidForGood.Add(message))
        {
            events.Report(severity, message);
        }
    }
}
