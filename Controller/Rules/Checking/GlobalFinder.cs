namespace Backbox.Controller.Rules.Checking;

internal enum StepKind
{
    Field,
    Method,
    Call,
}

/// <param name="Token">The field's or method's name, or the call's first argument. Null unless it is a literal.</param>
internal readonly record struct Step(StepKind Kind, Token? Token);

/// <summary>A global and all that follows it, such as <c>light.strip[i]:set("red")</c>.</summary>
internal sealed record GlobalUse(Token Name, List<Step> Steps)
{
    public bool IsAssigned { get; set; }

    /// <summary>It is in no function, so it is reached as the file loads.</summary>
    public bool IsTopLevel { get; init; }
}

/// <param name="Strings">Every plain string in the file.</param>
/// <param name="Awaited">Those that name an event to listen for.</param>
internal sealed record Findings(List<GlobalUse> Uses, List<Token> Strings, List<Token> Awaited);

/// <summary>
/// Walks Lua's grammar, keeping track of locals, to find each use of a global. Lua must have compiled the text first: that rules
/// out bad syntax and deep nesting.
/// </summary>
internal sealed class GlobalFinder
{
    private static readonly HashSet<string> BlockEnds = ["end", "else", "elseif", "until"];
    private static readonly HashSet<string> Prefixes = ["not", "-", "#", "~"];
    private static readonly HashSet<string> Constants = ["nil", "true", "false", "..."];

    private static readonly HashSet<string> Operators =
    [
        "+",
        "-",
        "*",
        "/",
        "//",
        "%",
        "^",
        "..",
        "==",
        "~=",
        "<",
        "<=",
        ">",
        ">=",
        "and",
        "or",
        "&",
        "|",
        "~",
        "<<",
        ">>",
    ];

    private static readonly HashSet<string> EventOptions = ["start_on", "stop_on", "light_on", "reset_on"];

    private readonly LuaLexer _lexer;
    private readonly List<string> _locals = [];
    private readonly Findings _found = new([], [], []);
    private int _functionDepth;
    private Token _token;
    private Token _ahead;

    private GlobalFinder(string text)
    {
        _lexer = new LuaLexer(text);
        (_token, _ahead) = (_lexer.Next(), _lexer.Next());
    }

    public static Findings Find(string text)
    {
        var finder = new GlobalFinder(text);
        finder.Block([]);
        return finder._found;
    }

    private Token Take()
    {
        var taken = _token;
        if (taken.IsPlainString)
        {
            _found.Strings.Add(taken);
        }

        (_token, _ahead) = (_ahead, _lexer.Next());
        return taken;
    }

    private bool Accept(string text) => _token.Is(text) && Take().Is(text);

    private bool IsAt(HashSet<string> texts) => _token.Kind != TokenKind.String && texts.Contains(_token.Text);

    /// <summary>Reads statements, and returns the word that ended them.</summary>
    private Token Block(List<string> locals)
    {
        var outer = _locals.Count;
        _locals.AddRange(locals);
        while (_token.Kind != TokenKind.End && !IsAt(BlockEnds))
        {
            Statement();
        }

        var end = Take();
        if (end.Is("until"))
        {
            Expression();
        }

        _locals.RemoveRange(outer, _locals.Count - outer);
        return end;
    }

    private void Statement()
    {
        if (Accept("if") || Accept("while"))
        {
            Branches();
        }
        else if (Accept("do") || Accept("repeat"))
        {
            Block([]);
        }
        else if (Accept("for"))
        {
            var names = Names();
            Take();
            Expressions();
            Take();
            Block(names);
        }
        else if (Accept("function"))
        {
            FunctionStatement();
        }
        else if (Accept("local"))
        {
            Local();
        }
        else if (Accept("return"))
        {
            _ = _token.Kind == TokenKind.End || IsAt(BlockEnds) || _token.Is(";") ? null : Expressions();
        }
        else if (_token.Is("goto") || _token.Is("::"))
        {
            var isLabel = Take().Is("::");
            Take();
            _ = isLabel && Accept("::");
        }
        else if (!Accept(";") && !Accept("break"))
        {
            CallOrAssignment();
        }
    }

    private void Branches()
    {
        Token end;
        do
        {
            Expression();
            Take();
            end = Block([]);
        } while (end.Is("elseif"));
        if (end.Is("else"))
        {
            Block([]);
        }
    }

    private void FunctionStatement()
    {
        var use = Use(Take());
        var isMethod = false;
        while (_token.Is(".") || _token.Is(":"))
        {
            isMethod = Take().Is(":");
            use?.Steps.Add(new Step(StepKind.Field, _token));
            Take();
        }

        use?.IsAssigned = true;
        FunctionBody(isMethod);
    }

    private void FunctionBody(bool isMethod = false)
    {
        Take();
        var parameters = _token.Is(")") ? [] : Names();
        Take();
        _functionDepth++;
        Block(isMethod ? ["self", .. parameters] : parameters);
        _functionDepth--;
    }

    private void Local()
    {
        if (Accept("function"))
        {
            _locals.Add(Take().Text);
            FunctionBody();
            return;
        }

        var names = Names();
        _ = Accept("=") ? Expressions() : null;
        _locals.AddRange(names);
    }

    private List<string> Names()
    {
        var names = new List<string>();
        do
        {
            names.Add(Take().Text);
            if (Accept("<"))
            {
                Take();
                Accept(">");
            }
        } while (Accept(","));
        return names;
    }

    private void CallOrAssignment()
    {
        List<GlobalUse?> targets = [Chain()];
        while (Accept(","))
        {
            targets.Add(Chain());
        }

        if (Accept("="))
        {
            targets.ForEach(target => target?.IsAssigned = true);
            Expressions();
        }
    }

    /// <summary>Returns the first, if it is a plain string.</summary>
    private Token? Expressions(bool isFirstAwaited = false)
    {
        var first = Expression(isFirstAwaited);
        while (Accept(","))
        {
            Expression();
        }

        return first;
    }

    /// <summary>Returns its token, if it is just a plain string.</summary>
    /// <param name="isAwaited">It stands where an event's name, or a list of them, belongs.</param>
    private Token? Expression(bool isAwaited = false)
    {
        var literal = Literal(isAwaited);
        for (; IsAt(Operators); literal = null)
        {
            Take();
            Operand();
        }

        return literal;
    }

    private void Operand(bool isAwaited = false)
    {
        while (IsAt(Prefixes))
        {
            Take();
        }

        if (_token.Kind is TokenKind.String or TokenKind.Number || IsAt(Constants))
        {
            Take();
        }
        else if (Accept("function"))
        {
            FunctionBody();
        }
        else if (Accept("{"))
        {
            Fields(isAwaited);
        }
        else
        {
            Chain();
        }
    }

    private void Fields(bool areAwaited)
    {
        while (_token.Kind != TokenKind.End && !Accept("}"))
        {
            var isAwaited = areAwaited;
            if (Accept("["))
            {
                Expression();
                Take();
            }
            else if (_ahead.Is("="))
            {
                isAwaited = EventOptions.Contains(Take().Text);
            }

            Accept("=");
            Expression(isAwaited);
            _ = Accept(",") || Accept(";");
        }
    }

    private GlobalUse? Chain()
    {
        var use = _token.Is("(") ? null : Use(Take());
        while (NextStep(listens: use is { Name.Text: "on" or "wait_for" or "expect_event", Steps: [] }) is { } step)
        {
            use?.Steps.Add(step);
        }

        return use;
    }

    private Step? NextStep(bool listens)
    {
        if (_token.Is(".") || _token.Is(":"))
        {
            return new Step(Take().Is(".") ? StepKind.Field : StepKind.Method, Take());
        }

        if (_token.Is("[") || _token.Is("("))
        {
            var step = new Step(Take().Is("[") ? StepKind.Field : StepKind.Call, _token.Is(")") ? null : Expressions(listens));
            Take();
            return step;
        }

        return _token.Kind == TokenKind.String || _token.Is("{") ? new Step(StepKind.Call, Literal(listens)) : null;
    }

    /// <summary>Reads an operand, and returns its token if it is a plain string.</summary>
    private Token? Literal(bool isAwaited)
    {
        Token? literal = _token.IsPlainString ? _token : null;
        Operand(isAwaited);
        if (isAwaited && literal is { } name && !IsAt(Operators))
        {
            _found.Awaited.Add(name);
        }

        return literal;
    }

    private GlobalUse? Use(Token name)
    {
        if (_locals.Contains(name.Text) || _locals.Contains("_ENV"))
        {
            return null;
        }

        _found.Uses.Add(new GlobalUse(name, []) { IsTopLevel = _functionDepth == 0 });
        return _found.Uses[^1];
    }
}
