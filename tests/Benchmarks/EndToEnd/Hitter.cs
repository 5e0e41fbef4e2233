using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Tests.Benchmarks.EndToEnd;

/// <summary>
/// Emulated cards whose target is hit at random moments. It times each hit from the contact closing to the coil's pin rising.
/// </summary>
internal sealed class Hitter(IEmulatedDevice cards, ISwitchPin target, ICoilPin coil) : IEmulatedDevice
{
    private static readonly TimeSpan Patience = 250.Ms();

    /// <summary>A host that connects while the target is closed sees no hit, so a long wait would blur its starting time.</summary>
    private static readonly TimeSpan PatienceAtStart = 30.Ms();

    private readonly Random _random = new(1);
    private readonly List<TimeSpan?> _latencies = [];
    private TimeSpan _closedAt;
    private TimeSpan _nextMove;
    private TimeSpan _onTimeBefore;

    public IReadOnlyList<string> Abuses => cards.Abuses;

    /// <summary>Null for a hit that got no answer.</summary>
    public IReadOnlyList<TimeSpan?> Latencies
    {
        get
        {
            lock (_latencies)
            {
                return [.. _latencies];
            }
        }
    }

    public void Accept(ILink link) => cards.Accept(link);

    public void Restart() => cards.Restart();

    public TimeSpan Step(TimeSpan now)
    {
        var next = cards.Step(now);

        // A pulse is one unbroken stretch, so its start is its last high less its length.
        var driven = coil.OnTime - _onTimeBefore;
        if (target.IsClosed && (driven > 1.Ms() || now >= _nextMove))
        {
            lock (_latencies)
            {
                _latencies.Add(driven > 1.Ms() ? coil.LastHigh - driven - _closedAt : null);
            }

            (target.IsClosed, _nextMove) = (false, now + _random.Next(30_000, 50_000).Us());
        }
        else if (!target.IsClosed && now >= _nextMove)
        {
            var patience = coil.OnTime > 1.Ms() ? Patience : PatienceAtStart;
            (target.IsClosed, _closedAt, _nextMove, _onTimeBefore) = (true, now, now + patience, coil.OnTime);
        }

        return Time.Min(next, _nextMove);
    }
}
