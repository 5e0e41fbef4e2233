using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Rules;

/// <summary>Something that the rules want seen or heard.</summary>
/// <param name="Channel"><c>display</c> or <c>sound</c>.</param>
/// <param name="At">When it was last announced, which is when its <c>duration</c> counts from.</param>
/// <param name="Fields">What its event carried.</param>
public sealed record Cue(string Channel, TimeSpan At, IReadOnlyDictionary<string, object?> Fields);

/// <summary>Announces cues as machine events, and remembers those under way for a page that connects later.</summary>
internal sealed class Cues(EventBus events, Clock clock)
{
    private readonly SortedDictionary<long, Cue> _current = [];
    private long _numbered;

    public IReadOnlyList<Cue> Current => [.. _current.Values];

    public long NextNumber() => ++_numbered;

    public void Begin(string channel, IReadOnlyDictionary<string, object?> fields)
    {
        _current[(long)fields["id"]!] = new Cue(channel, clock.Now, fields);
        events.Post($"{channel}_started", [fields]);
    }

    /// <param name="hasPlayed">It is a sound that has ended by itself, so nobody need be told.</param>
    public void End(string channel, long id, bool hasPlayed)
    {
        if (_current.Remove(id) && !hasPlayed)
        {
            events.Post($"{channel}_stopped", id);
        }
    }
}
