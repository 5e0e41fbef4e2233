namespace Backbox.Controller.Rules.Checking;

internal enum TokenKind
{
    /// <summary>A name or a keyword.</summary>
    Word,
    Number,
    String,
    Symbol,
    End,
}

/// <param name="Text">As written; for a string, what lies between its quotes.</param>
internal readonly record struct Token(TokenKind Kind, string Text, int Line, int Column)
{
    /// <summary>A string with no escapes, whose value is therefore its text.</summary>
    public bool IsPlainString => Kind == TokenKind.String && !Text.Contains('\\') && !Text.Contains('\n');

    public bool Is(string text) => Kind != TokenKind.String && Text == text;
}

/// <summary>Splits Lua into tokens with their places, which Lua's own compiler does not give. It accepts any text.</summary>
internal sealed class LuaLexer(string text)
{
    private static readonly string[] LongSymbols = ["...", "..", "==", "~=", "<=", ">=", "<<", ">>", "//", "::"];

    private int _at;
    private int _line = 1;
    private int _lineStart;

    public Token Next()
    {
        SkipSpaceAndComments();
        var (start, line, column) = (_at, _line, _at - _lineStart + 1);
        var (kind, margin) = Scan();
        return new Token(kind, _at - start >= 2 * margin ? text[(start + margin)..(_at - margin)] : "", line, column);
    }

    private char Peek(int ahead = 0) => _at + ahead < text.Length ? text[_at + ahead] : '\0';

    private void MoveTo(int end)
    {
        for (end = Math.Min(end, text.Length); _at < end; _at++)
        {
            (_line, _lineStart) = text[_at] == '\n' ? (_line + 1, _at + 1) : (_line, _lineStart);
        }
    }

    private void SkipSpaceAndComments()
    {
        while (Peek() is ' ' or (>= '\t' and <= '\r') || (Peek() == '-' && Peek(1) == '-'))
        {
            var isComment = Peek() == '-';
            MoveTo(_at + (isComment ? 2 : 1));
            if (isComment && SkipLongBracket() == 0)
            {
                MoveTo(text.IndexOf('\n', _at) is >= 0 and var end ? end : text.Length);
            }
        }
    }

    /// <summary>Returns the length of each of its brackets, or 0 if there is none here.</summary>
    private int SkipLongBracket()
    {
        var level = 0;
        while (Peek() == '[' && Peek(level + 1) == '=')
        {
            level++;
        }

        if (Peek() != '[' || Peek(level + 1) != '[')
        {
            return 0;
        }

        var end = text.IndexOf($"]{new string('=', level)}]", _at, StringComparison.Ordinal);
        MoveTo(end < 0 ? text.Length : end + level + 2);
        return level + 2;
    }

    /// <summary>Moves past one token. The margin is the length of a string's quotes.</summary>
    private (TokenKind Kind, int Margin) Scan()
    {
        var first = Peek();
        if (_at == text.Length)
        {
            return (TokenKind.End, 0);
        }

        if (first is '"' or '\'')
        {
            for (_at++; _at < text.Length && Peek() != first;)
            {
                MoveTo(_at + (Peek() == '\\' ? 2 : 1));
            }

            MoveTo(_at + 1);
            return (TokenKind.String, 1);
        }

        if (SkipLongBracket() is > 0 and var bracket)
        {
            return (TokenKind.String, bracket);
        }

        var isNumber = char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(Peek(1)));
        if (isNumber || char.IsAsciiLetter(first) || first == '_')
        {
            var exponent = first == '0' && Peek(1) is 'x' or 'X' ? 'p' : 'e';
            while (
                char.IsAsciiLetterOrDigit(Peek())
                || Peek() == '_'
                || (isNumber && (Peek() == '.' || (Peek() is '+' or '-' && char.ToLowerInvariant(Peek(-1)) == exponent)))
            )
            {
                _at++;
            }

            return (isNumber ? TokenKind.Number : TokenKind.Word, 0);
        }

        _at += Array.Find(LongSymbols, symbol => text.AsSpan(_at).StartsWith(symbol))?.Length ?? 1;
        return (TokenKind.Symbol, 0);
    }
}
