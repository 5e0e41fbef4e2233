namespace Backbox.Controller.Engine.Loop;

/// <summary>The time of the current step, and the alarms that wait for later ones.</summary>
public sealed class Clock
{
    private readonly List<Alarm> _heap = new(256);
    private long _alarmsSet;

    public TimeSpan Now { get; internal set; }

    internal TimeSpan NextDue => _heap.Count > 0 ? _heap[0].Due : Time.Never;

    /// <summary>Counts up with each alarm that is set, so that a step can leave those that it set itself for the next.</summary>
    internal long AlarmsSet => _alarmsSet;

    public Alarm CreateAlarm(Action ring) => new(this, ring);

    /// <summary>Rings the earliest alarm if it is due and was set before <paramref name="setBefore"/>.</summary>
    internal bool TryRing(long setBefore)
    {
        if (NextDue > Now || _heap[0].Order >= setBefore)
        {
            return false;
        }

        var alarm = _heap[0];
        Remove(alarm);
        alarm.Ring();
        return true;
    }

    internal void Add(Alarm alarm, TimeSpan due)
    {
        (alarm.Due, alarm.Order, alarm.Slot) = (Time.Max(due, Now), _alarmsSet++, _heap.Count);
        _heap.Add(alarm);
        Settle(alarm);
    }

    /// <summary>PriorityQueue removes in linear time, and every bounce of a switch cancels an alarm.</summary>
    internal void Remove(Alarm alarm)
    {
        var last = _heap[^1];
        Swap(alarm, last);
        _heap.RemoveAt(_heap.Count - 1);
        (alarm.Slot, alarm.Due) = (-1, Time.Never);
        if (last != alarm)
        {
            Settle(last);
        }
    }

    private static bool IsBefore(Alarm a, Alarm b) => a.Due < b.Due || (a.Due == b.Due && a.Order < b.Order);

    private void Settle(Alarm alarm)
    {
        while (alarm.Slot > 0 && IsBefore(alarm, _heap[(alarm.Slot - 1) / 2]))
        {
            Swap(alarm, _heap[(alarm.Slot - 1) / 2]);
        }

        while ((2 * alarm.Slot) + 1 is var left && left < _heap.Count)
        {
            var child = left + 1 < _heap.Count && IsBefore(_heap[left + 1], _heap[left]) ? _heap[left + 1] : _heap[left];
            if (!IsBefore(child, alarm))
            {
                break;
            }

            Swap(alarm, child);
        }
    }

    private void Swap(Alarm a, Alarm b)
    {
        (a.Slot, b.Slot) = (b.Slot, a.Slot);
        (_heap[a.Slot], _heap[b.Slot]) = (a, b);
    }
}
