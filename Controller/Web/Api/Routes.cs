using System.Net;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Web.State;

namespace Backbox.Controller.Web.Api;

/// <summary>Turns a path under /api/ and its arguments into a command for the loop.</summary>
/// <param name="changed">Called after each command, so that the pages show its effect at once.</param>
internal sealed class Routes(Mailbox mailbox, Operator hands, Layout layout, Action changed)
{
    public const int LargestMessage = 16 * 1024;
    public const string AllOff = "all-off";

    public static readonly Reply Unknown = Reply.Refuse(HttpStatusCode.NotFound, "the API has no such path");
    public static readonly Reply TooLarge = Reply.Refuse(
        HttpStatusCode.RequestEntityTooLarge,
        $"a message may have {LargestMessage} bytes"
    );

    private static readonly TimeSpan PatienceWithLua = 10.Seconds();

    public static bool Has(string path) =>
        path.Split('/') is var parts && (parts is ["positions", _, _] or ["bench", "complete"] || Find(parts) is not null);

    /// <summary>Reaches the mailbox before it first waits, so commands are carried out in the order of the calls.</summary>
    /// <param name="accepted">Told of the command, if there is one, before the loop is.</param>
    public async Task<Reply> Call(string path, Arguments arguments, Action<Command>? accepted = null)
    {
        try
        {
            var (parts, seen) = (path.Split('/'), arguments.Number("seen"));
            if (parts is ["positions", var kind, var name])
            {
                return await Move(kind, name, arguments);
            }

            if (parts is ["bench", "complete"])
            {
                var line = Line(arguments);
                return Reply.With(new Fields { ["words"] = await mailbox.Answer(() => hands.Complete(line)) });
            }

            if (Find(parts)?.Invoke(arguments) is not { } command)
            {
                return Unknown;
            }

            if (command.Verb != Verb.AllOff)
            {
                arguments.RefuseUnread();
            }

            accepted?.Invoke(command);
            var reply = await mailbox.Answer(() => hands.WhyTooLate(command, seen) ?? hands.Apply(command));
            changed();
            return reply.Later is null ? reply : await reply.Later.WaitAsync(PatienceWithLua);
        }
        catch (RefusedException refusal)
        {
            return refusal.Reply;
        }
        catch (TimeoutException)
        {
            return Reply.With(new Fields { ["result"] = "", ["waiting"] = true });
        }
    }

    /// <summary>For what is undone when a page goes away, with nobody to answer.</summary>
    public void Post(Command command) => _ = mailbox.Ask(() => hands.Apply(command));

    private static Func<Arguments, Command>? Find(string[] path) =>
        path switch
        {
            ["coils", var name, "pulse"] => given => new(Verb.Pulse, name, given.Scalar("time")),
            ["coils", var name, "renew"] => _ => new(Verb.Renew, name),
            ["switches", var name, "hit"] => _ => new(Verb.Hit, name),
            ["switches", var name, "close"] => _ => new(Verb.Close, name),
            ["switches", var name, "open"] => _ => new(Verb.Open, name),
            ["boards", var name, "unplug"] => _ => new(Verb.Unplug, name),
            ["boards", var name, "plug"] => _ => new(Verb.Plug, name),
            ["boards", var name, "reset"] => _ => new(Verb.Reset, name),
            ["sim", "start"] => _ => new(Verb.Start),
            ["sim", "plunge"] => _ => new(Verb.Plunge),
            ["sim", "drain"] => _ => new(Verb.Drain),
            ["sim", "autoplay"] => given => new(Verb.AutoPlay, Value: given.Flag("on") == false ? "off" : "on"),
            ["initials"] => given => new(Verb.Initials, Value: given.Required("text")),
            ["lua"] => given => new(Verb.Lua, Value: Line(given)),
            ["bench", "enter"] => given => new(given.Flag("stop_game") == true ? Verb.StopGameAndEnterBench : Verb.EnterBench),
            ["bench", "leave"] => _ => new(Verb.LeaveBench),
            ["bench", "run"] => given => new(Verb.Run, Value: Line(given)),
            ["bench", "answer"] => given => new(Verb.Answer, given.Required("job"), given.Required("text")),
            ["bench", "cancel"] => given => new(Verb.Cancel, given.Required("job")),
            [AllOff] => _ => new(Verb.AllOff),
            ["settings"] => given => new(Verb.Set, given.Required("name"), given.Scalar("value")),
            ["audits", "clear"] => _ => new(Verb.ClearAudits),
            ["high-scores", "clear"] => _ => new(Verb.ClearHighScores),
            _ => null,
        };

    private static string Line(Arguments arguments) =>
        arguments.Required("line") is { Length: <= Workbench.LongestLine } line
            ? line
            : throw Arguments.Wrong($"a line may have {Workbench.LongestLine} characters");

    private async Task<Reply> Move(string kind, string name, Arguments arguments)
    {
        var position = arguments.Position("position") ?? throw Arguments.Wrong("\"position\" is missing");
        var end = arguments.Position("end_position");
        arguments.RefuseUnread();
        return await mailbox.Answer(hands.WhyNotInRealGame) is { } refusal
            ? Reply.Unless(refusal)
            : await layout.Move(kind, name, position, end);
    }
}
