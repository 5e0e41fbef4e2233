using System.IO.Compression;
using Backbox.Controller.Engine.Recording;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>
/// The comment that ends a recorded test. It holds, as a recording, all that the test's lines do not say: the seed, the stored
/// data, what came before the test, and the moment at which each timer rang.
/// </summary>
internal static class TestAppendix
{
    private const string Opening = "--[[backbox recording";
    private const string Closing = "]]";
    private const int LineLength = 120;

    public static bool IsIn(string text) => text.Contains("\n" + Opening, StringComparison.Ordinal);

    public static string Write(RecordingHeader header, IEnumerable<Frame> frames)
    {
        using var packed = new MemoryStream();
        using (var brotli = new BrotliStream(packed, CompressionLevel.Optimal))
        {
            var encoder = new RecordingEncoder(brotli, header);
            foreach (var (number, frame) in frames.Index())
            {
                if (frame.IsStep)
                {
                    encoder.Add(new JournalEntry(EntryKind.Step, Value: frame.At.Ticks));
                }

                frame.Entries.ForEach(entry => encoder.Add(entry));
                if (number % 10_000 == 0)
                {
                    encoder.EndBlock();
                }
            }

            encoder.EndBlock();
        }

        var lines = Convert.ToBase64String(packed.ToArray()).Chunk(LineLength).Select(line => new string(line));
        return $"{Opening}\n{string.Join('\n', lines)}\n{Closing}\n";
    }

    public static RecordedRun Read(string file, string text)
    {
        var rest = text.AsSpan(text.LastIndexOf("\n" + Opening, StringComparison.Ordinal) + 1 + Opening.Length);
        try
        {
            using var brotli = new BrotliStream(
                new MemoryStream(Convert.FromBase64String(new string(rest[..Math.Max(0, rest.IndexOf(Closing))]))),
                CompressionMode.Decompress
            );
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            while (bytes.Length <= RecordingFile.LargestFile && brotli.Read(buffer) is > 0 and var count)
            {
                bytes.Write(buffer, 0, count);
            }

            // Only a whole appendix ends with its mark.
            var run = new RecordedRun([new RecordingFile($"the comment that ends {file}", bytes.ToArray())]);
            return run.Ending == EntryKind.Continued ? run : throw new FormatException();
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or InvalidDataException)
        {
            throw new RecordingException(
                $"the comment that ends {file} is damaged; write the test again with \"backbox replay\""
            );
        }
    }
}
