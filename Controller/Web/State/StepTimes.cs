using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Web.State;

internal readonly record struct StepSample(TimeSpan At, double PerSecond, TimeSpan Mean, TimeSpan Most);

/// <summary>Sums up how long the loop's steps take, by the half second.</summary>
internal sealed class StepTimes(Clock clock)
{
    private static readonly TimeSpan SampleTime = 500.Ms();

    private (TimeSpan Began, int Count, TimeSpan Total, TimeSpan Most) _tally;

    public Journal<StepSample> Samples { get; } = new(121);

    public void Add(TimeSpan length)
    {
        _tally = (_tally.Began, _tally.Count + 1, _tally.Total + length, Time.Max(_tally.Most, length));
        if (clock.Now - _tally.Began is var lasted && lasted >= SampleTime)
        {
            Samples.Add(new StepSample(clock.Now, _tally.Count / lasted.TotalSeconds, _tally.Total / _tally.Count, _tally.Most));
            _tally = (clock.Now, 0, TimeSpan.Zero, TimeSpan.Zero);
        }
    }
}
