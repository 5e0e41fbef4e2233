using Backbox.Controller.Engine.Bench.Parts;

namespace Backbox.Controller.Engine.Bench.Commands;

internal sealed class LuaCommands(BenchParts parts)
{
    private bool _hasRun;

    public IEnumerable<BenchCommand> All =>
        parts.Options.Rules is null
            ? []
            :
            [
                BenchCommand.Of(
                    "lua [CODE...]",
                    CommandForm.Routine,
                    "A line of Lua with the rules' own calls, or a Lua prompt.",
                    Lua
                ),
            ];

    /// <summary>Ends the timers, handlers and holds that typed lines have left behind.</summary>
    public void Clear()
    {
        if (_hasRun)
        {
            _hasRun = false;
            parts.Options.Rules!.Clear();
        }
    }

    private IEnumerable<Wait> Lua(BenchJob job, Words words)
    {
        if (words.Count > 0)
        {
            yield return Wait.For(Evaluate(job, words[0], RefusalException.ThrowIf));
            yield break;
        }

        job.Say("Type Lua, such as coil.NAME:pulse(). \"exit\" goes back, and \"off\" there ends whatever is still running.");
        while (true)
        {
            yield return job.Ask("lua");
            if (job.Reply is "exit" or "quit" or "done")
            {
                yield break;
            }

            yield return Wait.For(Evaluate(job, job.Reply!, job.Warn));
        }
    }

    private IEnumerable<Wait> Evaluate(BenchJob job, string line, Action<string> failed)
    {
        RefusalException.ThrowIf(
            line.Length <= Workbench.LongestLine ? null : $"a line may have {Workbench.LongestLine} characters"
        );
        _hasRun = true;
        var outcome = parts.Options.Rules!.Evaluate(line);
        yield return Wait.Until(() => outcome() is not null);
        yield return parts.Coils.Settle(job.Warn);
        var (isError, text) = outcome()!.Value;
        if (isError || text != "")
        {
            (isError ? failed : job.Say)(text);
        }
    }
}
