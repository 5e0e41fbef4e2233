namespace Backbox.Platforms.Bc2481.Driver;

/// <summary>What is known of one machine on the line.</summary>
internal sealed class Switcher(int number)
{
    public int Number => number;

    /// <summary>Null until it has answered, and again once it has stopped answering.</summary>
    public int? Shown { get; set; }

    /// <summary>A choice that it has not confirmed yet.</summary>
    public int? Pending { get; set; }

    /// <summary>The choice in the latest request, or null if that only asked for its status.</summary>
    public int? Requested { get; set; }

    public bool IsAbsent { get; set; }

    public TimeSpan NextPoll { get; set; }

    /// <summary>Requests since its last frame.</summary>
    public int Unanswered { get; set; }

    /// <summary>Replies that the latest request and its repeats may still bring. Any further frame is a button.</summary>
    public int Owed { get; set; }

    public TimeSpan AskedAt { get; set; } = Time.LongAgo;
}
