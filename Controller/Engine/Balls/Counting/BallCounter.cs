using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls.Counting;

/// <summary>
/// Reads a device's switches once they have been still for a while. It keeps no count of its own: it is told how many
/// balls the ledger has in the device, and says how many its switches make of that.
/// </summary>
internal abstract class BallCounter
{
    /// <summary>
    /// No rolling ball does this without a pause. Such a switch keeps its last steady reading and holds nothing up.
    /// </summary>
    private const int ChatterChanges = 60;

    private readonly PlayParts _parts;
    private readonly Alarm _still;
    private readonly Reading[] _readings;
    private int _ballsInGaps;
    private bool _fillsFromFirst;

    protected BallCounter(IEnumerable<Switch> switches, TimeSpan settle, PlayParts parts)
    {
        (Switches, Settle, _parts) = ([.. switches], settle, parts);
        _still = parts.Clock.CreateAlarm(TakeReadings);
        _readings = new Reading[Switches.Count];
        foreach (var (index, each) in Switches.Index())
        {
            each.MayRest = true;
            each.Changed += _ => Follow(index);
        }
    }

    public event Action? Settled;

    /// <summary>A ball has touched one of the switches, however briefly.</summary>
    public event Action? Touched;

    public IReadOnlyList<Switch> Switches { get; }

    public bool IsSettled { get; private set; } = true;

    /// <summary>A switch changed while a board was lost, and the ledger has not dealt with it yet.</summary>
    public bool ChangedInFault { get; private set; }

    /// <summary>When a ball that has not been counted yet first touched a switch.</summary>
    public TimeSpan FirstTouch { get; private set; } = Time.Never;

    public bool WasTouchedSinceKick { get; private set; }

    /// <summary>Whether a ball that failed to leave would show in the count.</summary>
    public virtual bool SeesFailedEject => true;

    /// <summary>It goes by what it was told, so the ledger may have balls here that are not.</summary>
    public virtual bool IsGuessing => false;

    public virtual bool IsJammed => false;

    protected TimeSpan Settle { get; }

    /// <summary>How many of the switches lie along a slope, where a ball stops only against the one before it.</summary>
    private int RowLength { get; init; }

    protected TimeSpan Now => _parts.Now;

    public static BallCounter For(BallDeviceConfig config, PlayParts parts) =>
        config switch
        {
            { EntranceSwitch: not null } => new EntranceCounter(config, parts),
            { JamSwitch: not null } => new JamSwitchCounter(config, parts) { RowLength = RowLengthOf(config) },
            _ => new SwitchCounter(config, parts) { RowLength = RowLengthOf(config) },
        };

    public abstract int Count(int booked);

    /// <summary>At power-on, switches are taken as they are found.</summary>
    public virtual void Start()
    {
        for (var index = 0; index < _readings.Length; index++)
        {
            _readings[index] = new Reading { IsActive = Switches[index].IsActive, ChangedAt = Time.LongAgo };
        }

        (IsSettled, ChangedInFault, FirstTouch, _ballsInGaps) = (true, false, Time.Never, 0);
    }

    public virtual void NoteKick()
    {
        WasTouchedSinceKick = false;
        Unsettle();
    }

    /// <summary>Counts a ball on an open switch that others are queuing behind. Returns false if there is none.</summary>
    public bool TryFillGap()
    {
        var isFree = _ballsInGaps < CountGaps();
        _ballsInGaps += isFree ? 1 : 0;
        return isFree;
    }

    /// <summary>The ledger has put a ball here because of the count.</summary>
    public virtual void NoteArrival() { }

    /// <summary>The ledger has taken an ejected ball back.</summary>
    public virtual void NoteFallBack() { }

    /// <summary>The ledger agrees with the count, and no eject is in doubt.</summary>
    public virtual void NoteAgreement(int booked) => (ChangedInFault, FirstTouch) = (false, Time.Never);

    protected bool IsActive(int index) => _readings[index].IsActive;

    protected int CountActive(int switches) => _readings.Take(switches).Count(reading => reading.IsActive) + _ballsInGaps;

    /// <param name="stillFor">How long the switch had been as it was.</param>
    protected virtual void NoteHit(int index, TimeSpan stillFor) { }

    private static int RowLengthOf(BallDeviceConfig config) => config.Role == BallRole.Trough ? config.Switches.Count : 0;

    /// <summary>Open switches at the head of the row count only once it is plainly not listed back to front.</summary>
    private int CountGaps()
    {
        var row = _readings.Take(RowLength).SkipWhile(reading => !reading.IsActive && !_fillsFromFirst);
        return row.Reverse().SkipWhile(reading => !reading.IsActive).Count(reading => !reading.IsActive);
    }

    private void Unsettle()
    {
        IsSettled = false;
        _still.SetAfter(Settle);
    }

    private void Follow(int index)
    {
        ref var reading = ref _readings[index];
        var stillFor = _parts.Now - reading.ChangedAt;
        (reading.ChangedAt, reading.Changes) = (_parts.Now, reading.Changes + 1);
        ChangedInFault |= !_parts.Gate.IsOpen;
        if (reading.Changes > ChatterChanges)
        {
            _still.SetAt(Time.Min(_still.Due, _parts.Now + Settle));
            return;
        }

        Unsettle();
        if (Switches[index].IsActive)
        {
            (WasTouchedSinceKick, FirstTouch) = (true, Time.Min(FirstTouch, _parts.Now));
            NoteHit(index, stillFor);
            Touched?.Invoke();
        }
    }

    private void TakeReadings()
    {
        for (var index = 0; index < _readings.Length; index++)
        {
            ref var reading = ref _readings[index];
            if (_parts.Now - reading.ChangedAt >= Settle)
            {
                (reading.IsActive, reading.Changes) = (Switches[index].IsActive, 0);
            }
            else
            {
                _still.SetAfter(Settle);
            }
        }

        _fillsFromFirst |= RowLength > 1 && IsActive(0) && !IsActive(RowLength - 1);
        _ballsInGaps = _ballsInGaps == 0 ? 0 : Math.Min(_ballsInGaps, CountGaps());
        IsSettled = true;
        Settled?.Invoke();
    }

    private struct Reading
    {
        public bool IsActive;
        public TimeSpan ChangedAt;
        public int Changes;
    }
}
