using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Bc2481.Protocol;

namespace Backbox.Platforms.Bc2481.Setup;

/// <summary>What <c>backbox bc2481</c> does. Inputs count from 1, and 0 is off.</summary>
public sealed class Bc2481Tool(Exchange exchange)
{
    private readonly FrameReader _reader = new();
    private readonly Queue<Frame> _arrived = new();

    public static Endpoint EndpointOf(string port) => new SerialEndpoint(port, Frame.Baud);

    public IEnumerable<string> Scan()
    {
        var found = 0;
        for (var machine = 1; machine <= Frame.Machines; machine++)
        {
            if (TryAsk(new Frame(machine, Command.Type), reply => reply.Command == Command.Type, attempts: 1) is { } type)
            {
                found++;
                yield return $"{Status(machine)}, type {type.Data:x}";
            }
        }

        if (found == 0)
        {
            throw new BoxException($"no machine answers on {exchange.Endpoint}; check the power, the cable and the reply switch");
        }
    }

    public string Status(int machine) => Describe(Ask(new Frame(machine, Command.Status), reply => reply.State is not null));

    public string Select(int machine, int input) => Describe(Ask(Frame.Choose(machine, input), reply => reply.State == input));

    /// <summary>Tells of the buttons that are pressed until the time is up.</summary>
    public IEnumerable<string> Watch(TimeSpan length)
    {
        for (var end = exchange.Now + length; Next(end) is { } frame;)
        {
            if (frame.State is not null)
            {
                yield return Describe(frame);
            }
        }
    }

    private static string Describe(Frame frame) =>
        $"machine {frame.Machine}: {(frame.State == 0 ? "off" : $"input {frame.State}")}";

    private Frame Ask(Frame request, Func<Frame, bool> isReply) =>
        TryAsk(request, isReply, attempts: 3)
        ?? throw new BoxException(
            $"machine {request.Machine} on {exchange.Endpoint} does not answer; \"backbox bc2481 scan\" finds those that do"
        );

    private Frame? TryAsk(Frame request, Func<Frame, bool> isReply, int attempts)
    {
        for (var attempt = 0; attempt < attempts; attempt++)
        {
            exchange.Send(request.WriteTo(new byte[2]));
            for (var until = exchange.Now + Bc2481Plan.DefaultTimeout; Next(until) is { } frame;)
            {
                if (frame.Machine == request.Machine && isReply(frame))
                {
                    exchange.Pause(Bc2481Plan.DefaultSpacing);
                    return frame;
                }
            }
        }

        return null;
    }

    private Frame? Next(TimeSpan until)
    {
        while (_arrived.Count == 0 && exchange.Read(until) is { IsEmpty: false } bytes)
        {
            foreach (var next in bytes)
            {
                if (_reader.Add(next) is { IsFromDevice: true } frame)
                {
                    _arrived.Enqueue(frame);
                }
            }
        }

        return _arrived.TryDequeue(out var first) ? first : null;
    }
}
