using System.Text;
using Backbox.Controller.Web.State;
using Microsoft.AspNetCore.Http;

namespace Backbox.Controller.Web.Http;

/// <summary>Stored data as files for a spreadsheet.</summary>
internal static class Exports
{
    private static readonly Dictionary<string, Func<StoredData, IEnumerable<object[]>>> Tables = new()
    {
        ["settings.csv"] = data =>
            [
                ["name", "label", "value", "default"],
                .. data.Settings.Select(each =>
                    new[] { each.Setting.Name, each.Setting.Label, each.Value, each.Setting.Default }
                ),
            ],
        ["audits.csv"] = data =>
            [
                ["name", "total"],
                .. data.Audits.Select(each => new object[] { each.Key, each.Value }),
            ],
        ["high-scores.csv"] = data =>
            [
                ["rank", "initials", "score"],
                .. data.HighScores.Select((each, index) => new object[] { index + 1, each.Initials, each.Score }),
            ],
    };

    public static bool Has(string file) => Tables.ContainsKey(file);

    /// <summary>Excel reads UTF-8 only after a byte order mark.</summary>
    public static IResult Of(string file, StoredData data) =>
        TypedResults.Bytes(
            Encoding.UTF8.GetBytes(
                "\ufeff" + string.Concat(Tables[file](data).Select(row => string.Join(',', row.Select(Cell)) + "\r\n"))
            ),
            "text/csv; charset=utf-8",
            file
        );

    /// <summary>A spreadsheet runs text that begins like a formula, unless an apostrophe comes first.</summary>
    private static string Cell(object value) =>
        value switch
        {
            string text =>
                $"\"{(text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" : "")}{text.Replace("\"", "\"\"")}\"",
            bool flag => flag ? "true" : "false",
            _ => $"{value}",
        };
}
