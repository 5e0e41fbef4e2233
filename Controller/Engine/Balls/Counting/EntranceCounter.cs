using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls.Counting;

/// <summary>One switch, which each ball rolls over on its way in, and on which the last one may stay.</summary>
internal sealed class EntranceCounter(BallDeviceConfig config, PlayParts parts)
    : BallCounter([parts.Switch(config.EntranceSwitch!)], config.Settle, parts)
{
    /// <summary>A closure that follows an opening sooner than this is the same ball, bouncing.</summary>
    private static readonly TimeSpan BounceTime = 150.Ms();

    private TimeSpan _countedAt = Time.LongAgo;
    private int _unbooked;
    private bool _wasFullAtKick;

    public override bool SeesFailedEject => _wasFullAtKick && config.RestsWhenFull;

    public override bool IsGuessing => !IsFull;

    private bool IsFull => IsActive(0) && config.RestsWhenFull;

    public override int Count(int booked) =>
        IsFull ? config.Capacity : Math.Min(booked + _unbooked, config.Capacity - (config.RestsWhenFull ? 1 : 0));

    public override void Start()
    {
        base.Start();
        _unbooked = 0;
    }

    public override void NoteKick()
    {
        base.NoteKick();
        _wasFullAtKick = IsFull;
    }

    public override void NoteArrival() => _unbooked = Math.Max(0, _unbooked - 1);

    public override void NoteAgreement(int booked)
    {
        base.NoteAgreement(booked);
        _unbooked = 0;
    }

    /// <summary>
    /// When a full row rolls down, its last ball bounces on the switch. Those hits do no harm: with the switch open the count
    /// stops one short of full, and a ball that really came in would be resting on it.
    /// </summary>
    protected override void NoteHit(int index, TimeSpan stillFor)
    {
        if (stillFor >= Time.Min(BounceTime, Settle) && Now - _countedAt >= Switches[0].Config.IgnoreRepeats)
        {
            (_unbooked, _countedAt) = (_unbooked + 1, Now);
        }
    }
}
