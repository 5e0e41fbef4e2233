using Backbox.Controller.Engine.Config;
using Backbox.Controller.Web.State;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;

namespace Backbox.Controller.Web.Http;

/// <summary>Serves the machine's media/, and nothing else of its folder.</summary>
internal sealed class MediaFolder(string machineFolder)
{
    public const string OwnDisplay = "display.html";

    /// <summary>
    /// Decoded sound takes some ten times the room of its file. Larger ones are fetched when they are first played.
    /// </summary>
    private const long MostPreloadedBytes = 16 * 1024 * 1024;
    private const long LargestPreloaded = 1024 * 1024;
    private const int MostListed = 2000;

    private static readonly string[] Playfields =
    [
        "playfield.svg",
        "playfield.png",
        "playfield.jpg",
        "playfield.jpeg",
        "playfield.webp",
    ];

    private static readonly FileExtensionContentTypeProvider Types = new()
    {
        Mappings =
        {
            [".ogg"] = "audio/ogg",
            [".opus"] = "audio/ogg",
            [".flac"] = "audio/flac",
            [".avif"] = "image/avif",
        },
    };

    public static string TypeOf(string file) =>
        Types.TryGetContentType(file, out var type)
            ? type.StartsWith("text/", StringComparison.Ordinal)
                ? $"{type}; charset=utf-8"
                : type
            : "application/octet-stream";

    public IResult? Find(string name) =>
        MediaFiles.Find(machineFolder, name) is { } file
            ? TypedResults.PhysicalFile(
                file.FullName,
                TypeOf(name),
                lastModified: file.LastWriteTimeUtc,
                enableRangeProcessing: true
            )
            : null;

    /// <summary>The files that the pages look for by themselves.</summary>
    public Fields Describe()
    {
        var room = MostPreloadedBytes;
        return new Fields
        {
            ["playfield"] = Playfields.FirstOrDefault(Has),
            ["display_style"] = Has("display.css") ? "display.css" : null,
            ["sounds"] = MediaFiles
                .List(machineFolder)
                .Take(MostListed)
                .Where(name => TypeOf(name).StartsWith("audio/", StringComparison.Ordinal))
                .Where(name =>
                    MediaFiles.Find(machineFolder, name) is { Length: <= LargestPreloaded } file && (room -= file.Length) >= 0
                )
                .ToList(),
        };
    }

    private bool Has(string name) => MediaFiles.Find(machineFolder, name) is not null;
}
