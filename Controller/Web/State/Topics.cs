using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Web.Api;

namespace Backbox.Controller.Web.State;

/// <summary>The parts of the state. The loop copies only those that somebody has asked for.</summary>
[Flags]
internal enum Topics
{
    None = 0,
    Game = 1,
    Devices = 2,
    Rules = 4,
    Data = 8,
    Log = 16,
    Bench = 32,
}

internal static class TopicNames
{
    private static readonly Dictionary<string, Topics> All = Enum.GetValues<Topics>()
        .Where(topic => topic != Topics.None)
        .ToDictionary(topic => topic.ToString().ToLowerInvariant());

    /// <summary><see cref="Topics.Game"/> is always among them.</summary>
    public static Topics Parse(string? list) =>
        (list ?? "devices,rules,data,log")
            .Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(Topics.Game, (topics, name) =>
                topics
                | (
                    All.TryGetValue(name, out var topic)
                        ? topic
                        : throw Arguments.Wrong(
                            $"there is no topic \"{Spelling.Shorten(name)}\"; choose from {string.Join(", ", All.Keys)}"
                        )
                )
            );

    /// <summary>Unlike <see cref="Enum.HasFlag"/>, it allocates nothing even before the JIT has optimised it.</summary>
    public static bool Has(this Topics topics, Topics topic) => (topics & topic) != 0;
}
