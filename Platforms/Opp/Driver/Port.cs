using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Driver.Connecting;
using Backbox.Platforms.Opp.Driver.Running;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver;

internal enum PortState
{
    Closed,
    Opening,
    Identifying,

    /// <summary>The cards are known, and wait to be given to a chain.</summary>
    Identified,
    Clearing,
    Running,

    /// <summary>The machine is stopping, and nothing more will be tried.</summary>
    Finished,
}

/// <summary>One serial port's life: open, identify, all-off, run, and round again after any fault.</summary>
internal sealed class Port(string path, Family? family, IConnector connector) : IDisposable
{
    public static readonly TimeSpan RetrySpacing = 250.Ms();

    /// <summary>A chain's cards can change while its adapter stays plugged in.</summary>
    private static readonly TimeSpan RecheckSpacing = 2.Seconds();

    /// <summary>Longer than the longest pulse.</summary>
    private static readonly TimeSpan LongestWindDown = 300.Ms();

    private Task<Connection>? _opening;
    private Conversation? _talk;
    private Discovery? _discovery;
    private TimeSpan _due;
    private bool _isStopping;
    private bool _runsAfterClearing;
    private bool _isCleared;

    public string Path => path;

    public PortState State { get; private set; }

    /// <summary>What answered last; null if the latest attempt failed.</summary>
    public IReadOnlyList<CardInfo>? Cards { get; private set; }

    /// <summary>Why the latest attempt failed.</summary>
    public LinkFault? Fault { get; private set; }

    public bool HasBeenTried => Cards is not null || Fault is not null;

    /// <summary>The chain that it is being cleared for, or is running.</summary>
    public Chain? Chain { get; private set; }

    /// <summary>A port that is closed gets one more attempt, since its cards may still be driving a coil.</summary>
    public void Stop(TimeSpan now)
    {
        _isStopping = true;
        _due = State == PortState.Running ? now + LongestWindDown : now;
        (Fault, _isCleared) = State == PortState.Closed ? (null, false) : (Fault, _isCleared);
    }

    /// <summary>Turns the cards off, and then runs them as <paramref name="chain"/> if <paramref name="run"/> is set.</summary>
    public void Assign(Chain chain, bool run, TimeSpan now)
    {
        if (!run && _isCleared && !_isStopping)
        {
            return;
        }

        (Chain, _runsAfterClearing) = (chain, run);
        Clear(sweep: true, now);
    }

    /// <summary>Takes the cards away from the chain that they were given to.</summary>
    public void Withdraw(TimeSpan now)
    {
        _runsAfterClearing = false;
        if (State == PortState.Running)
        {
            Chain!.End(null);
            Clear(sweep: false, now);
        }
    }

    /// <summary>Lets go of cards that belong to no chain of this machine.</summary>
    public void Release(TimeSpan now) => Close(now + RecheckSpacing);

    public void Receive(TimeSpan now)
    {
        if (State == PortState.Running)
        {
            Run(Chain!, Chain!.Session!, now);
        }
        else if (State == PortState.Closed && now >= _due)
        {
            (State, _opening) = (PortState.Opening, connector.Open(new SerialEndpoint(path, Wire.Baud)));
        }

        if (State == PortState.Opening && _opening!.IsCompleted)
        {
            Opened(_opening.Result, now);
        }

        if (State is PortState.Identifying or PortState.Identified or PortState.Clearing)
        {
            Converse(_talk!, now);
        }
    }

    public TimeSpan Transmit(TimeSpan now) =>
        State switch
        {
            PortState.Running => Chain!.Session!.Transmit(now),
            PortState.Closed or PortState.Identified => _due,
            PortState.Identifying or PortState.Clearing => _talk!.IsOver ? now : _talk.NextDue,
            _ => Time.Never,
        };

    public void Dispose()
    {
        _talk?.Line.Dispose();
        _opening?.ContinueWith(opened => opened.Result.Link?.Dispose(), TaskScheduler.Default);
        (_talk, _opening) = (null, null);
    }

    private void Opened(Connection connection, TimeSpan now)
    {
        _opening = null;
        if (connection.Link is null)
        {
            Fail(connection.Fault!, now);
            return;
        }

        (_talk, _isCleared) = (new Conversation(new Line(connection.Link)), false);
        Identify();
    }

    private void Identify()
    {
        (State, _discovery) = (PortState.Identifying, new Discovery(_talk!, family));
        _talk!.Begin(_discovery.Run());
    }

    private void Clear(bool sweep, TimeSpan now)
    {
        State = PortState.Clearing;
        _talk!.Begin(Script(new AllOff(_talk, Cards!, Chain!.Plan.Wiring), _talk, Chain.QuietAt));
        _talk.Step(now);

        IEnumerable<Pause> Script(AllOff allOff, Conversation talk, TimeSpan quietAt)
        {
            yield return Pause.For(allOff.Run(quietAt, sweep));
            yield return _isStopping ? allOff.StopServos() : Pause.For(Session.PrepareInputs(talk, Cards!));
        }
    }

    private void Converse(Conversation talk, TimeSpan now)
    {
        if (State == PortState.Identified && now >= _due && !_isStopping)
        {
            Identify();
        }

        talk.Step(now);
        if (!talk.Line.Link.IsOpen || talk.Failure is not null)
        {
            var why = talk.Line.Link.IsOpen ? $"{path} is open, but {talk.Failure}" : $"{path} has gone away";
            Fail(new LinkFault(LinkFaultKind.Other, why), now);
        }
        else if (talk.IsOver && State == PortState.Identifying)
        {
            (State, Cards, Fault, _due) = (PortState.Identified, _discovery!.Cards, null, now + RecheckSpacing);
        }
        else if (talk.IsOver && State == PortState.Clearing)
        {
            Cleared(talk.Line, now);
        }
    }

    private void Cleared(Line line, TimeSpan now)
    {
        _isCleared = true;
        if (_isStopping)
        {
            Chain!.Board.IsConfirmedOff = true;
            Close(now);
        }
        else if (_runsAfterClearing)
        {
            State = PortState.Running;
            Chain!.Begin(line, Cards!, now);
        }
        else
        {
            (State, Chain) = (PortState.Identified, null);
        }
    }

    private void Run(Chain chain, Session session, TimeSpan now)
    {
        session.Receive(now);
        if (!_talk!.Line.Link.IsOpen || session.IsSilent(now))
        {
            session.ReleaseBlindly(now);
            var why = _talk.Line.Link.IsOpen ? $"the cards on {path} have stopped answering" : $"{path} has gone away";
            chain.End(why);
            Fail(null, now);
        }
        else if (session.Restarted is not null || session.HasGarbledInputs)
        {
            session.ReleaseBlindly(now);
            var why = session.Restarted is { } card
                ? $"card {card} on {path} has restarted, which points to a dip in its 5 V supply"
                : $"noise on {path} seems to have changed a card's input settings";
            chain.End(why, hasRestarted: session.Restarted is not null);
            Chain = null;
            Identify();
        }
        else if (_isStopping && (session.Coils.AreAllOff || now >= _due))
        {
            chain.End(null);
            Clear(sweep: false, now);
        }
        else if (!_isStopping)
        {
            chain.Watch(session);
        }
    }

    private void Fail(LinkFault? fault, TimeSpan now)
    {
        (Cards, Fault) = (null, fault);
        Close(now + RetrySpacing);
    }

    /// <summary>A port that has gone dead, as after a USB reset, works again only once it is reopened.</summary>
    private void Close(TimeSpan retryAt)
    {
        Dispose();
        (State, Chain, _due) = (_isStopping ? PortState.Finished : PortState.Closed, null, retryAt);
    }
}
