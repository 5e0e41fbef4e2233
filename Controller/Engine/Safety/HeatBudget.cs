namespace Backbox.Controller.Engine.Safety;

/// <summary>A coil's on-time over the last ten seconds, kept in slots. It errs towards too hot, by up to one slot.</summary>
internal sealed class HeatBudget
{
    public static readonly TimeSpan Window = 10.Seconds();

    private const int Slots = 41;
    private static readonly long SlotTicks = Window.Ticks / (Slots - 1);

    private readonly TimeSpan[] _onTime = new TimeSpan[Slots];
    private TimeSpan _total;
    private long _newestSlot;

    public TimeSpan Used(TimeSpan now)
    {
        var slot = now.Ticks / SlotTicks;
        for (_newestSlot = Math.Max(_newestSlot, slot - Slots); _newestSlot < slot;)
        {
            ref var expired = ref _onTime[++_newestSlot % Slots];
            (_total, expired) = (_total - expired, TimeSpan.Zero);
        }

        return _total;
    }

    public void Add(TimeSpan now, TimeSpan onTime)
    {
        _total = Used(now) + onTime;
        _onTime[_newestSlot % Slots] += onTime;
    }
}
