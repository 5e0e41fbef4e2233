namespace Backbox.Controller.Hardware.Config;

/// <summary>Words for messages, and what the user probably meant.</summary>
public static class Spelling
{
    private const int LongestWord = 80;

    /// <summary>The end of a message: <c>; did you mean "hold_power"?</c>, or nothing if no candidate is near.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $"; did you mean \"{nearest}\"?" : "";

    /// <summary>Such as "1 card" or "2 cards".</summary>
    public static string Count(long count, string noun, string? plural = null) =>
        $"{count} {(count == 1 ? noun : plural ?? noun + "s")}";

    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        if (word.Length is 0 or > LongestWord)
        {
            return null;
        }

        var typed = word.ToLowerInvariant();
        var (best, bestDistance) = ((string?)null, Math.Max(1, (word.Length + 1) / 3) + 1);
        foreach (var candidate in candidates.Where(candidate => candidate.Length <= LongestWord))
        {
            var known = candidate.ToLowerInvariant();
            var distance = Distance(typed, known);
            var isPart = Math.Min(typed.Length, known.Length) >= 4 && (known.Contains(typed) || typed.Contains(known));
            if (distance < bestDistance || (best is null && isPart))
            {
                (best, bestDistance) = (candidate, Math.Min(distance, bestDistance));
            }
        }

        return best;
    }

    /// <summary>Keeps a pasted wall of text from filling a message.</summary>
    public static string Shorten(string text) => text.Length <= LongestWord ? text : text[..LongestWord] + "...";

    /// <summary>Edits between two words, where swapping two neighbours counts as one.</summary>
    private static int Distance(string a, string b)
    {
        var width = b.Length + 1;
        Span<byte> cost = stackalloc byte[(a.Length + 1) * width];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                var here = (i * width) + j;
                var least =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[here - 1], cost[here - width]) + 1,
                            cost[here - width - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                var isSwap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                cost[here] = (byte)(isSwap ? Math.Min(least, cost[here - (2 * width) - 2] + 1) : least);
            }
        }

        return cost[^1];
    }
}
