using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>
/// A row whose only switch is at its entrance. The last ball to fit may stay on it, and rattles it when the row moves.
/// </summary>
internal sealed class EntranceRow(BallDeviceConfig config, Physics physics) : Holder(config)
{
    /// <summary>Balls file through the entrance one at a time.</summary>
    private static readonly TimeSpan Spacing = 400.Ms();

    private readonly List<SteelBall> _row = [];
    private readonly Queue<SteelBall> _outside = [];
    private bool _isEntranceBusy;

    public override int Count => _row.Count + _outside.Count;

    public override bool HasBallAtExit => _row.Count > 0;

    public override void Place(SteelBall ball)
    {
        _row.Add(ball);
        ShowIfFull();
    }

    public override void RollIn(SteelBall ball)
    {
        _outside.Enqueue(ball);
        Admit();
    }

    public override SteelBall TakeOut()
    {
        var (ball, wasFull) = (_row[0], physics.IsPressed(Config.EntranceSwitch!) && !_isEntranceBusy);
        _row.RemoveAt(0);
        if (wasFull)
        {
            physics.After(80.Ms(), () =>
            {
                ShowIfFull();
                physics.Rattle(Config.EntranceSwitch!, 2, physics.About(60.Ms()));
            });
        }

        physics.After(Spacing, Admit);
        return ball;
    }

    public override void FallBack(SteelBall ball)
    {
        _row.Insert(0, ball);
        ShowIfFull();
    }

    private void ShowIfFull() => physics.Press(Config.EntranceSwitch!, Config.RestsWhenFull && _row.Count >= Config.Capacity);

    private void Admit()
    {
        if (_isEntranceBusy || _row.Count >= Config.Capacity || !_outside.TryDequeue(out var ball))
        {
            return;
        }

        _isEntranceBusy = true;
        _row.Add(ball);
        physics.Press(Config.EntranceSwitch!, true);
        physics.After(60.Ms(), ShowIfFull);
        physics.After(Spacing, () =>
        {
            _isEntranceBusy = false;
            Admit();
        });
    }
}
