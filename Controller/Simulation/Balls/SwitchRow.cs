using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>A sloping row with a switch under each place. A ball rolls over every free one on its way down to the exit.</summary>
internal class SwitchRow(BallDeviceConfig config, Physics physics) : Holder(config)
{
    private static readonly TimeSpan RollTime = 45.Ms();

    /// <summary>From the exit back. Places past the last switch are the queue outside.</summary>
    private readonly List<SteelBall?> _places = [];
    private bool _isRolling;

    public override int Count => _places.Count(ball => ball is not null);

    public override bool HasBallAtExit => _places is [not null, ..];

    protected Physics Physics => physics;

    public override void Place(SteelBall ball)
    {
        _places.Add(ball);
        Move();
    }

    public override void RollIn(SteelBall ball)
    {
        _places.AddRange(new SteelBall?[Math.Max(0, Config.Capacity - 1 - _places.Count)]);
        Place(ball);
    }

    public override SteelBall TakeOut()
    {
        var place = _places.FindIndex(ball => ball is not null);
        var ball = _places[place]!;
        _places[place] = null;
        Move();
        return ball;
    }

    /// <summary>It pushes those that have rolled down back up the slope.</summary>
    public override void FallBack(SteelBall ball)
    {
        _places.Remove(null);
        _places.Insert(0, ball);
        Move();
    }

    private void Move()
    {
        while (_places is [.., null])
        {
            _places.RemoveAt(_places.Count - 1);
        }

        foreach (var (place, wiring) in Config.Switches.Index())
        {
            physics.Press(wiring, _places.ElementAtOrDefault(place) is not null);
        }

        if (!_isRolling && _places.Contains(null))
        {
            _isRolling = true;
            physics.After(physics.About(RollTime), RollOnePlace);
        }
    }

    private void RollOnePlace()
    {
        _isRolling = false;
        if (_places.IndexOf(null) is >= 0 and var gap)
        {
            var next = _places.FindIndex(gap, ball => ball is not null);
            (_places[next - 1], _places[next]) = (_places[next], null);
        }

        Move();
    }
}
