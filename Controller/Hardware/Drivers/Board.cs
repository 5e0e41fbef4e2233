namespace Backbox.Controller.Hardware.Drivers;

/// <summary>The health of one entry under <c>platforms:</c>. Its driver writes it, and all others only read.</summary>
/// <param name="isEssential">Whether play must pause while it is away.</param>
public sealed class Board(string name, string type, bool isEssential)
{
    /// <summary>The <see cref="Status"/> until the first attempt to reach it is over.</summary>
    public const string Untried = "not connected yet";

    /// <summary>A poll has been answered, after this long.</summary>
    public event Action<TimeSpan>? Timed;

    public string Name { get; } = name;

    public string Type { get; } = type;

    public bool IsEssential { get; } = isEssential;

    /// <summary>Identified, configured and answering.</summary>
    public bool IsReady { get; set; }

    /// <summary>What answered and where, or why nothing does.</summary>
    public string Status { get; set; } = Untried;

    /// <summary>It confirmed the all-off that <see cref="IDriver.Stop"/> asked for.</summary>
    public bool IsConfirmedOff { get; set; }

    public long Polls { get; set; }

    /// <summary>Replies that were damaged, unexpected or missing.</summary>
    public long Errors { get; set; }

    /// <summary>Pulses that a disturbed line kept back, or may have lost.</summary>
    public long UnsurePulses { get; set; }

    public int Restarts { get; set; }

    public int Losses { get; set; }

    /// <summary>Of the latest poll.</summary>
    public TimeSpan RoundTrip
    {
        get;
        set
        {
            field = value;
            Timed?.Invoke(value);
        }
    }
}
