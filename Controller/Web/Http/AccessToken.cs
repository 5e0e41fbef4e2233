using System.Security.Cryptography;

namespace Backbox.Controller.Web.Http;

/// <summary>
/// The secret that lets a browser in from the network. It is kept, so that a phone's bookmark outlasts a restart.
/// </summary>
internal static class AccessToken
{
    public const string FileName = "web-token";

    private const string Version = "1:";
    private const string Letters = "abcdefghijkmnpqrstuvwxyz23456789";
    private const int Length = 26;

    public static string Keep(string folder, Action<string> warn)
    {
        var (path, token) = (Path.Combine(folder, FileName), RandomNumberGenerator.GetString(Letters, Length));
        try
        {
            if (
                new FileInfo(path) is { Exists: true, Length: < 100 }
                && File.ReadAllText(path).Trim() is var kept
                && kept.Length == Version.Length + Length
                && kept.StartsWith(Version, StringComparison.Ordinal)
                && kept[Version.Length..].All(Letters.Contains)
            )
            {
                return kept[Version.Length..];
            }

            Directory.CreateDirectory(folder);
            File.Delete(path);
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            using var file = new StreamWriter(path, options);
            file.Write($"{Version}{token}\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            warn($"the pages' link will change at the next start, as {path} cannot be kept: {error.Message}");
        }

        return token;
    }
}
