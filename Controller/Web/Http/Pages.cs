using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Backbox.Controller.Web.Http;

/// <summary>The pages and their scripts, which are carried inside the program.</summary>
internal static class Pages
{
    public const string Display = "/display";

    private const string Assets = "/app/";

    private static readonly Dictionary<string, string> Files = new()
    {
        ["/"] = "playfield.html",
        ["/bench"] = "bench.html",
        [Display] = "display.html",
    };

    private static readonly Dictionary<string, string> Resources = typeof(Pages)
        .Assembly.GetManifestResourceNames()
        .ToDictionary(name => name.Replace('\\', '/'));

    /// <summary>Differs from build to build, so that a page which outlasts an upgrade knows to load again.</summary>
    public static string Build { get; } = typeof(Pages).Module.ModuleVersionId.ToString("N");

    public static bool IsPage(string path) => Files.ContainsKey(path);

    public static IResult? Find(string path)
    {
        var file = path.StartsWith(Assets, StringComparison.Ordinal) ? path[Assets.Length..] : Files.GetValueOrDefault(path, "");
        return !Resources.TryGetValue(file, out var resource)
            ? null
            : TypedResults.Stream(
                typeof(Pages).Assembly.GetManifestResourceStream(resource)!,
                MediaFolder.TypeOf(file),
                entityTag: new EntityTagHeaderValue($"\"{Build}\"")
            );
    }
}
