namespace Backbox.Controller.Engine.Game;

public sealed class Player
{
    internal Player(int number) => Number = number;

    /// <summary>From 1.</summary>
    public int Number { get; }

    public long Score { get; internal set; }

    /// <summary>Earned and not yet played.</summary>
    public int ExtraBalls { get; internal set; }

    /// <summary>
    /// Whatever is left here when the ball has ended is scored, times the multiplier, unless the player tilted.
    /// </summary>
    public long Bonus
    {
        get;
        set => field = Math.Max(0, value);
    }

    /// <summary>Back to 1 for each ball.</summary>
    public int BonusMultiplier
    {
        get;
        set => field = Math.Max(1, value);
    } = 1;
}
