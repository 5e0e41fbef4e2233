using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Backbox.Controller.Engine.Config.Files;

/// <summary>A user's file as plain text with \n line ends, and how it was saved, so that an edit can keep that.</summary>
/// <param name="LineEnd">The commonest in the file.</param>
public sealed record TextFile(string Text, Encoding Encoding, bool HasByteOrderMark, string LineEnd)
{
    public const int MaxBytes = 4 * 1024 * 1024;

    /// <summary>The fault of a file that is not there.</summary>
    public const string Missing = "does not exist";

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>UTF-32 comes first, since its little-endian mark begins like UTF-16's.</summary>
    private static readonly Encoding[] MarkedEncodings =
    [
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <summary>Returns null, with the reason as the end of a sentence about the file.</summary>
    public static TextFile? Read(string path, out string fault)
    {
        fault = "";
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (!stream.CanSeek || stream.Length > MaxBytes)
            {
                fault = $"is larger than the limit of {MaxBytes >> 20} MB; split it into several files";
                return null;
            }

            var bytes = new byte[stream.Length];
            return Decode(bytes.AsSpan(0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            fault =
                error is FileNotFoundException or DirectoryNotFoundException ? Missing
                : Directory.Exists(path) ? "is a folder, not a file"
                : $"cannot be read: {error.Message}";
            return null;
        }
    }

    public static TextFile Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes);
        var hasMark = !encoding.Preamble.IsEmpty && bytes.StartsWith(encoding.Preamble);
        var body = hasMark ? bytes[encoding.Preamble.Length..] : bytes;
        var text = encoding == Encoding.UTF8 && !Utf8.IsValid(body) ? DecodeMixed(body).Text : encoding.GetString(body);
        var (pairs, returns, feeds) = (text.AsSpan().Count("\r\n"), text.AsSpan().Count('\r'), text.AsSpan().Count('\n'));
        var lineEnd =
            2 * pairs > feeds ? "\r\n"
            : returns - pairs > feeds ? "\r"
            : "\n";
        var plain = text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');

        // DOS tools end a file with Ctrl-Z, and a mark can be doubled by saving twice.
        return new TextFile(plain.TrimStart('\ufeff').TrimEnd('\u001a'), encoding, hasMark, lineEnd);
    }

    /// <summary>
    /// Text that its code page has no room for goes into UTF-8, where it would otherwise turn into question marks.
    /// </summary>
    public byte[] ToBytes()
    {
        var text = Text.Replace("\n", LineEnd);
        var encoding = Encoding == Windows1252 && Encoding.GetString(Encoding.GetBytes(text)) != text ? Encoding.UTF8 : Encoding;
        return [.. HasByteOrderMark ? encoding.Preamble : [], .. encoding.GetBytes(text)];
    }

    private static Encoding Detect(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in MarkedEncodings)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        return bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) || DecodeMixed(bytes).IsMostlyUtf8 ? Encoding.UTF8 : Windows1252,
        };
    }

    /// <summary>A UTF-8 file that an older editor has added to holds a few bytes of a code page.</summary>
    private static (string Text, bool IsMostlyUtf8) DecodeMixed(ReadOnlySpan<byte> bytes)
    {
        var (text, balance) = (new StringBuilder(bytes.Length), 0);
        Span<char> letter = stackalloc char[2];
        while (!bytes.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            text.Append(letter[..(isValid ? rune.EncodeToUtf16(letter) : Windows1252.GetChars(bytes[..1], letter))]);
            balance +=
                !isValid ? -1
                : length > 1 ? 1
                : 0;
            bytes = bytes[(isValid ? length : 1)..];
        }

        return (text.ToString(), balance >= 0);
    }
}
