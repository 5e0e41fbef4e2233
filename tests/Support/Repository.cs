using System.Runtime.CompilerServices;

namespace Backbox.Tests.Support;

public static class Repository
{
    /// <summary>A path in the checkout that these tests were built from.</summary>
    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Here(), "..", "..", "..", relative));

    private static string Here([CallerFilePath] string file = "") => file;
}
