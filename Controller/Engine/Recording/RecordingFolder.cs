using System.Globalization;

namespace Backbox.Controller.Engine.Recording;

/// <summary>
/// Files are named <c>000012_2026-03-14_2105.msgpack</c>. The number gives their order, since a Raspberry Pi has no clock
/// of its own. A file of any other name is not Backbox's to delete.
/// </summary>
public static class RecordingFolder
{
    public const string Name = "recordings";

    private const string Extension = ".msgpack";
    private const string DateFormat = "yyyy-MM-dd_HHmm";
    private const int MostFiles = 1000;

    /// <summary>Oldest first.</summary>
    public static IReadOnlyList<FileInfo> List(string folder) =>
        [.. new DirectoryInfo(folder).EnumerateFiles("*" + Extension).Where(file => NumberOf(file) > 0).OrderBy(NumberOf)];

    /// <summary>
    /// Deletes the oldest files until the rest fit in <paramref name="mostBytes"/>, and returns the path for a new one.
    /// </summary>
    internal static string MakeRoom(string folder, long mostBytes, DateTimeOffset now)
    {
        Directory.CreateDirectory(folder);
        var files = List(folder);
        var total = files.Sum(file => file.Length);
        for (var oldest = 0; oldest < files.Count && (total > mostBytes || files.Count - oldest >= MostFiles); oldest++)
        {
            total -= files[oldest].Length;
            files[oldest].Delete();
        }

        var number = files.Count == 0 ? 1 : NumberOf(files[^1]) + 1;
        return Path.Combine(folder, $"{number:000000}_{now.ToString(DateFormat, CultureInfo.InvariantCulture)}{Extension}");
    }

    private static long NumberOf(FileInfo file) =>
        Path.GetFileNameWithoutExtension(file.Name).Split('_', 2) is [{ Length: < 18 } digits, var date]
        && DateTime.TryParseExact(date, DateFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out _)
        && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : 0;
}
