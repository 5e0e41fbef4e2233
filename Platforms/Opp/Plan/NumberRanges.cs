namespace Backbox.Platforms.Opp.Plan;

internal static class NumberRanges
{
    /// <summary>The numbers of the bits that are set.</summary>
    public static string Of(ulong bits) => Of(Enumerable.Range(0, 64).Where(bit => (bits >> bit & 1) != 0));

    /// <summary>Rising numbers, as in <c>1-3, 8-11, 16</c>.</summary>
    public static string Of(IEnumerable<int> numbers) =>
        string.Join(
            ", ",
            numbers
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );
}
