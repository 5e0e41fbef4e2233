using System.Text;
using Backbox.Controller.Engine.Bench;

namespace Backbox.Controller.Cli.Benching;

/// <summary>Standard input as a text file: with any byte-order mark and any line ends, and no line kept past the limit.</summary>
internal static class ScriptInput
{
    private static readonly StreamReader Reader = new(Console.OpenStandardInput(), detectEncodingFromByteOrderMarks: true);
    private static bool _followsReturn;

    public static string? ReadLine()
    {
        var line = new StringBuilder();
        for (var letter = Read(); letter >= 0; letter = Read())
        {
            var isSecondHalf = letter == '\n' && _followsReturn;
            _followsReturn = letter == '\r';
            if (letter is '\r' or '\n' && !isSecondHalf)
            {
                return line.ToString();
            }

            line.Append((char)letter, isSecondHalf || line.Length > Workbench.LongestLine ? 0 : 1);
        }

        return line.Length > 0 ? line.ToString() : null;
    }

    private static int Read()
    {
        try
        {
            return Reader.Read();
        }
        catch (IOException)
        {
            return -1;
        }
    }
}
