using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>Keeps a ball in a device, or the game at its next step, until it is released or its time is up.</summary>
public sealed class Hold
{
    public static readonly TimeSpan DefaultTimeout = 30.Seconds();
    internal static readonly TimeSpan LongestTimeout = 600.Seconds();

    private readonly HoldSet _owner;
    private readonly Alarm _expired;

    internal Hold(HoldSet owner, Clock clock, TimeSpan timeout)
    {
        _owner = owner;
        _expired = clock.CreateAlarm(() => owner.Expire(this, timeout));
        _expired.SetAfter(timeout);
    }

    /// <summary>False once it is released, has run out, or was swept away by a tilt or the end of the ball or game.</summary>
    public bool IsActive => _expired.IsSet;

    public void Release()
    {
        _expired.Cancel();
        _owner.Remove(this);
    }
}

/// <param name="freed">Called when the last hold has gone.</param>
internal sealed class HoldSet(string subject, PlayParts parts, Action freed)
{
    private readonly List<Hold> _holds = [];

    public bool IsHeld => _holds.Count > 0;

    public Hold Take(TimeSpan? timeout)
    {
        _holds.Add(new Hold(this, parts.Clock, Time.Min(timeout ?? Hold.DefaultTimeout, Hold.LongestTimeout)));
        return _holds[^1];
    }

    public void ReleaseAll()
    {
        while (IsHeld)
        {
            _holds[^1].Release();
        }
    }

    public void Remove(Hold hold)
    {
        if (_holds.Remove(hold) && !IsHeld)
        {
            freed();
        }
    }

    public void Expire(Hold hold, TimeSpan timeout)
    {
        parts.Log.Warning($"the rules held {subject} for {timeout.Text()} and did not release it, so play goes on");
        Remove(hold);
    }
}
