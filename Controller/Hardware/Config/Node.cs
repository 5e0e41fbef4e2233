namespace Backbox.Controller.Hardware.Config;

/// <summary>A piece of a config file. Scalars stay text until a key says what they should be.</summary>
public abstract record Node(Place Place)
{
    /// <summary>Nothing was written after the colon.</summary>
    public bool IsEmpty => this is ScalarNode { Text: "" };
}

public sealed record ScalarNode(Place Place, string Text) : Node(Place);

public sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place);

public sealed record MapNode(Place Place, IReadOnlyList<(ScalarNode Key, Node Value)> Pairs) : Node(Place);
