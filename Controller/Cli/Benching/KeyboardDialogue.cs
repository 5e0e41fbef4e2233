using System.Diagnostics;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Bench;

namespace Backbox.Controller.Cli.Benching;

/// <summary>
/// Works the bench from a terminal, key by key. What the bench says appears above the line that is being typed.
/// </summary>
internal sealed class KeyboardDialogue : Dialogue
{
    private static readonly TimeSpan FrameTime = 100.Ms();

    private readonly LineEditor _editor = new();
    private readonly List<string> _commands = [];
    private readonly List<string> _answers = [];
    private LiveView? _view;
    private bool _hasAsked;

    public KeyboardDialogue(BenchSession session)
        : base(session) => new Thread(ReadKeys) { IsBackground = true, Name = "keyboard" }.Start();

    public static bool IsPossible =>
        !Console.IsInputRedirected && !Console.IsOutputRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public override JobOutcome Run(string line)
    {
        _hasAsked = false;
        if (Session.Bench.FindCommand(line)?.Form == CommandForm.View && Lines.Count == 0)
        {
            ShowLive(line);
        }

        // After a live view, this leaves its last picture on the screen.
        return base.Run(line);
    }

    public override void Print(BenchNote note)
    {
        if (_view is not null)
        {
            _view.Remark(Render(note, Output.Results));
            return;
        }

        _editor.Erase();
        base.Print(note);
        _editor.Draw();
    }

    public override void End()
    {
        _editor.Hide();
        base.End();
    }

    protected override void Prompt(BenchNote? question)
    {
        _hasAsked |= question is not null;
        _editor.Show(PromptFor(question), question is { Choices: not [] } ? _answers : _commands, line => question switch
            {
                null => Session.Ask(() => Session.Bench.Complete(line)),
                { Choices: [] } => Session.Ask(() => Session.Bench.Complete($"{question.Text} {line}")),
                _ => [.. question.Choices.Where(choice => choice.StartsWith(line, StringComparison.OrdinalIgnoreCase))],
            });
    }

    protected override void Withdraw() => _editor.Hide();

    /// <summary>A line is echoed when it is used, so that pasted ones stand above their own results.</summary>
    protected override string? TakeLine(BenchNote? question)
    {
        _editor.Hide();
        var line = Lines.Dequeue();
        Output.Results.Line(PromptFor(question) + line);
        return line;
    }

    /// <summary>While a job runs, Esc, a bare Enter and <c>off</c> stop it. Other lines wait their turn.</summary>
    protected override void HandleDuring(BenchJob job, object? item, bool isAsked)
    {
        var isBareEnter = item is ConsoleKeyInfo { Key: ConsoleKey.Enter } && _editor.Text == "" && !isAsked;
        var isOff = item is ConsoleKeyInfo { Key: ConsoleKey.Enter } && _editor.Text.Trim() == "off";
        if (isBareEnter && (_hasAsked || Session.Bench.FindCommand(job.Line)?.Form == CommandForm.Action))
        {
            // Enter fires a coil in several routines, so a key that repeats must not pile up answers.
            return;
        }

        if (isBareEnter || isOff || item is ConsoleKeyInfo { Key: ConsoleKey.Escape })
        {
            Lines.Clear();
            _editor.Clear();
            Session.Do(isOff ? Session.Bench.AllOff : job.Cancel);
            Print(new BenchNote(0, NoteKind.Info, isOff ? "Stopped. Everything is off." : "Stopped."));
            return;
        }

        Handle(item);
    }

    protected override void Handle(object? item)
    {
        if (item is not ConsoleKeyInfo key)
        {
            base.Handle(item);
        }
        else if (_editor.Press(key, out var line))
        {
            Lines.Enqueue(line);
        }
    }

    private static string PromptFor(BenchNote? question) =>
        question switch
        {
            null => "bench> ",
            { Choices: [] } => $"{question.Text}> ",
            _ => "? ",
        };

    /// <summary>
    /// Commands that are over in a moment can be given below the picture, such as <c>pulse</c> and <c>clear</c>.
    /// </summary>
    private void ShowLive(string line)
    {
        try
        {
            for (var isOver = false; !isOver;)
            {
                var picture = new List<string>();
                if (!TryLook(line, picture))
                {
                    return;
                }

                _view ??= new LiveView();
                _view.Draw(picture);
                Prompt(null);
                _editor.Draw();
                isOver = WatchKeys();
            }
        }
        finally
        {
            _editor.Hide();
            _view?.Dispose();
            _view = null;
        }
    }

    /// <summary>Returns false if the view was refused.</summary>
    private bool TryLook(string line, List<string> picture)
    {
        var job = Session.Ask(() => Session.Bench.Run(line));
        while (Session.Take(Time.Never) is var item)
        {
            if (item is not BenchNote note || note.Job != job.Id)
            {
                Handle(item);
            }
            else if (note.Kind == NoteKind.Ended)
            {
                break;
            }
            else
            {
                picture.AddRange(Render(note, Output.Results));
            }
        }

        return job.Outcome == JobOutcome.Done;
    }

    /// <summary>Lets one frame's time go by. Returns true if the view is to end.</summary>
    private bool WatchKeys()
    {
        for (var clock = Stopwatch.StartNew(); Lines.Count == 0 && Session.Take(FrameTime - clock.Elapsed) is { } item;)
        {
            if (item is ConsoleKeyInfo { Key: ConsoleKey.Escape })
            {
                return true;
            }

            Handle(item);
        }

        if (!Lines.TryPeek(out var line))
        {
            return false;
        }

        var isAside = line is not null && Session.Bench.FindCommand(line) is { Form: CommandForm.Action } or { Name: "clear" };
        if (isAside || line?.Trim() is "" or "q")
        {
            Lines.Dequeue();
            Session.Ask(() => Session.Bench.Run(isAside ? line! : ""));
        }

        return !isAside;
    }

    private void ReadKeys()
    {
        try
        {
            while (true)
            {
                Session.Post(Console.ReadKey(intercept: true));
            }
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // The terminal has gone, and nobody is left to turn things off.
            Session.Loop.Stop();
        }
    }
}
