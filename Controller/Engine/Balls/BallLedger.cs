namespace Backbox.Controller.Engine.Balls;

internal enum TurnState
{
    None,
    Live,

    /// <summary>The turn lasts until its balls are home, but gets no more.</summary>
    Tilted,
}

/// <summary>
/// The one record of where every ball is. Every count is worked out from it when asked for, so none can disagree.
/// </summary>
internal sealed class BallLedger
{
    public List<Ball> Balls { get; } = [];

    public TurnState Turn { get; set; }

    public TimeSpan TurnBegan { get; set; }

    public int InTurn => Count(static ball => ball.IsInTurn);

    public int Loose => Count(static ball => ball.IsLoose);

    /// <summary>Allocates nothing, given a static lambda.</summary>
    public int Count(Func<Ball, bool> matches)
    {
        var count = 0;
        foreach (var ball in Balls)
        {
            count += matches(ball) ? 1 : 0;
        }

        return count;
    }

    public int CountIn(BallDevice device)
    {
        var count = 0;
        foreach (var ball in Balls)
        {
            count += ball.Device == device ? 1 : 0;
        }

        return count;
    }

    public IEnumerable<Ball> In(BallDevice device) => Balls.Where(ball => ball.Device == device);

    public IEnumerable<Trip> TripsFrom(BallDevice device) =>
        Balls.Select(ball => ball.Trip).OfType<Trip>().Where(trip => trip.From == device);

    public IEnumerable<Trip> TripsTo(BallDevice device) =>
        Balls.Select(ball => ball.Trip).OfType<Trip>().Where(trip => trip.To == device);

    /// <summary>How many more balls a device's switches show than are booked there. Negative if some have gone.</summary>
    public int Surplus(BallDevice device) => device.Counter.Count(CountIn(device)) - CountIn(device);

    public Ball Add(Duty duty)
    {
        Balls.Add(new Ball { Duty = duty });
        return Balls[^1];
    }
}
