using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config;

/// <summary>A spot on the playfield: from 0 to 1, left to right and top to bottom.</summary>
public readonly record struct Position(double X, double Y);

/// <summary>What the builder says about a device beyond its wiring.</summary>
public sealed record Label(IReadOnlyList<string> Tags, Position? Position)
{
    public static readonly Label None = new([], null);

    internal static readonly Key<IReadOnlyList<string>> TagsKey = new(
        "tags",
        Values.List(Values.Text),
        "Names of groups that it belongs to."
    );

    internal static readonly Key<IReadOnlyList<double>> PositionKey = new(
        "position",
        Values.List(Values.Number(0, 1)),
        "Where it is on the playfield: [across, down], each from 0 to 1."
    );

    internal static Label Read(Entry entry) => new(entry.Get(TagsKey, []), ReadPosition(entry, PositionKey));

    internal static Position? ReadPosition(Entry entry, Key<IReadOnlyList<double>> key)
    {
        var numbers = entry.Get(key);
        if (numbers is not (null or [_, _]))
        {
            entry.Error(key, $"{key.Name} takes two numbers, such as [0.5, 0.25]");
        }

        return numbers is [var x, var y] ? new Position(x, y) : null;
    }
}
