using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Commands;

/// <summary>What the commands that make a machine's folder have in common. They never overwrite a file.</summary>
internal static class NewFolder
{
    public static Argument<string> Argument() =>
        new("DIR") { Description = "The folder to make.", Validators = { result => MachineArgument.RefuseEmpty(result) } };

    /// <summary>Says what is in the way, if anything is.</summary>
    public static bool IsFree(string folder, IEnumerable<string> files)
    {
        var paths = files.Select(file => Path.Combine(folder, file)).ToList();
        var inTheWay = paths.Find(Path.Exists) ?? paths.Select(Path.GetDirectoryName).Prepend(folder).FirstOrDefault(File.Exists);
        if (inTheWay is not null)
        {
            Output.Messages.Line(Severity.Error, $"{inTheWay} exists already, so nothing was written; name another folder");
        }

        return inTheWay is null;
    }

    public static void Write(string folder, string file, string text)
    {
        var path = Path.Combine(folder, file);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var writer = new StreamWriter(new FileStream(path, FileMode.CreateNew));
        writer.Write(text);
    }
}
