using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>
/// One entry under <c>platforms:</c>. It finds the box, runs a session on each link, and bounds what the box can cost.
/// </summary>
public sealed class Box : IDisposable
{
    private const int MostReadsInOneStep = 32;
    private const int MostBytesInOneSecond = 256 * 1024;

    private static readonly TimeSpan StopTime = 1800.Ms();
    private static readonly TimeSpan PatienceWithCaller = 4.Seconds();

    private readonly BoxPlan _plan;
    private readonly IDriverEvents _events;
    private readonly Dialler[] _diallers;
    private readonly byte[] _buffer = new byte[256];
    private ILink? _link;
    private Session? _session;
    private TimeSpan _now = Time.LongAgo;
    private TimeSpan _due = Time.Never;
    private TimeSpan _stopBy = Time.Never;
    private TimeSpan _absentAt = Time.LongAgo;
    private (TimeSpan Until, int Bytes) _second;
    private bool _hasMoreInput;
    private bool _isOnlyStopping;

    internal Box(string type, BoxPlan plan, DriverContext context)
    {
        (_plan, _events, Board) = (plan, context.Events, new Board(plan.Name, type, isEssential: false));
        (Health, Inputs) = (new Health(Board, context.Events), new SeenInputs(plan, context.Events));
        _diallers = [.. plan.Endpoints.Select(endpoint => new Dialler(endpoint, context.Connector))];
    }

    public Board Board { get; }

    public Health Health { get; }

    public SeenInputs Inputs { get; }

    public WantedOutputs Outputs { get; } = new();

    /// <summary>The latest link, for messages.</summary>
    public string Where { get; private set; } = "";

    /// <summary>False once the session has ended, which it may have done in the middle of some input.</summary>
    public bool IsLinked => _link is not null;

    /// <summary>Every output is now wanted off, and nothing else matters.</summary>
    public bool IsStopping { get; private set; }

    internal bool IsFinished { get; private set; }

    internal PortMap Ports => _plan.Ports;

    public void Send(ReadOnlySpan<byte> bytes) => _link?.Write(bytes);

    /// <summary>Ends the session, and looks for the box again.</summary>
    public void Drop(string why)
    {
        if (IsStopping)
        {
            Finish(why);
        }
        else
        {
            Redial(why);
        }
    }

    /// <summary>Ends the all-off.</summary>
    /// <param name="doubt">Null if the box has confirmed that its outputs are off, or else why it has not.</param>
    public void Finish(string? doubt)
    {
        if (!IsFinished)
        {
            (IsFinished, Board.IsConfirmedOff) = (true, doubt is null);
            Dispose();
            Health.Away(doubt ?? "its outputs are off", _now);
        }
    }

    public void Dispose()
    {
        Array.ForEach(_diallers, dialler => dialler.Dispose());
        _link?.Dispose();
        _link = null;
    }

    internal void Stop()
    {
        if (!IsStopping)
        {
            (IsStopping, Health.IsMuted, Inputs.IsMuted, _isOnlyStopping) = (true, true, true, _now == Time.LongAgo);
            Outputs.Shut();
            Array.ForEach(_diallers, dialler => dialler.Hurry());
        }
    }

    internal void Receive(TimeSpan now)
    {
        _now = now;
        if (now >= Inputs.NextDue)
        {
            Inputs.Settle(now);
        }

        _hasMoreInput = false;
        for (var reads = 1; _link is not null && !_hasMoreInput && _link.Read(_buffer) is > 0 and var count; reads++)
        {
            (_due, _hasMoreInput) = (now, reads == MostReadsInOneStep);
            _second = now >= _second.Until ? (now + 1.Seconds(), count) : (_second.Until, _second.Bytes + count);
            if (_second.Bytes > MostBytesInOneSecond)
            {
                Drop($"{Where} sends far more than {Ports.Table.Model} can; check the address");
            }
            else
            {
                _session!.Take(_buffer.AsSpan(0, count), now);
            }
        }

        if (_link is { IsOpen: false })
        {
            // Even while stopping: a box that takes one host at a time may need a moment to let go of the last.
            Redial(
                Board.IsReady
                    ? $"the link to {Where} has closed"
                    : $"{Where} hung up; check that no other host is connected to it"
            );
        }
    }

    internal TimeSpan Transmit(TimeSpan now)
    {
        _now = now;
        if (IsStopping && now >= (_stopBy = Time.Min(_stopBy, now + StopTime)))
        {
            Finish(
                _link is not null
                    ? $"{Where} did not confirm that its outputs are off"
                    : $"{_diallers[0].Endpoint} could not be reached"
            );
        }

        if (_link is null && !IsFinished)
        {
            Dial(now);
        }

        if (_link is not null && (now >= _due || Outputs.HasChanged))
        {
            Outputs.HasChanged = false;
            _due = _session!.Transmit(now);
        }

        return IsFinished ? Time.Never
            : _link is null ? Time.Min(_stopBy, NextDial())
            : _hasMoreInput ? now
            : Time.Min(Time.Min(_due, _stopBy), Inputs.NextDue);
    }

    private TimeSpan NextDial()
    {
        var next = _absentAt;
        foreach (var dialler in _diallers)
        {
            next = Time.Min(next, dialler.NextDue);
        }

        return next;
    }

    private void Dial(TimeSpan now)
    {
        if (_absentAt == Time.LongAgo)
        {
            _absentAt = now + PatienceWithCaller;
        }

        foreach (var dialler in _diallers)
        {
            switch (dialler.Step(now))
            {
                case { Link: { } link }:
                    Dispose();
                    (_link, Where, _due, _second) = (link, link.Name, now, default);
                    Inputs.Forget();
                    _session = _plan.Begin(this, _session);
                    return;
                case { Fault: { } fault }:
                    Fail(dialler, fault);
                    break;
            }
        }

        if (now >= _absentAt)
        {
            _absentAt = Time.Never;
            if (
                Array.Find(_diallers, dialler => dialler.Endpoint is TcpListenEndpoint) is { } listener
                && listener.NextDue == Time.Never
            )
            {
                Health.Away($"it has not connected to {listener.Endpoint} yet", now);
            }
        }
    }

    private void Fail(Dialler dialler, LinkFault fault)
    {
        Health.Away(fault.Message, _now);
        if (!IsStopping || fault.Kind == LinkFaultKind.Busy)
        {
            dialler.Retry(_now);
        }
        else if (Array.TrueForAll(_diallers, each => each.HasGivenUp))
        {
            Finish(fault.Message);
            if (fault.Kind == LinkFaultKind.Taken && _isOnlyStopping)
            {
                _events.GiveUp($"{Health.Subject}: {fault.Message}", fault.HolderId);
            }
        }
    }

    private void Redial(string why)
    {
        if (_link is null)
        {
            return;
        }

        Dispose();
        foreach (var dialler in _diallers)
        {
            if (Board.IsReady || IsStopping)
            {
                dialler.ResetPause();
            }

            dialler.Retry(_now);
        }

        Inputs.Forget();
        Health.Away(why, _now);
    }
}
