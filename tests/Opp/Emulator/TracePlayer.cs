using System.Text.RegularExpressions;
using Backbox.Platforms.Opp.Emulator;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Emulator;

/// <summary>Plays one recording, in the format of Traces/README.md.</summary>
internal sealed class TracePlayer
{
    private readonly Bench _bench;
    private readonly Func<double> _stride;
    private readonly Window[] _windows;
    private TimeSpan _markedAt;

    private TracePlayer(Bench bench, Func<double> stride)
    {
        (_bench, _stride, _markedAt) = (bench, stride, bench.Now);
        _windows = [.. bench.Chain.Cards.Select(card => new Window(card))];
    }

    /// <summary>Returns a line for each check that failed. A step that is not understood throws.</summary>
    /// <param name="stride">The milliseconds from one step of the emulator to the next; by default a whole wait.</param>
    public static List<string> Play(string trace, TimeSpan start = default, Func<double>? stride = null)
    {
        var steps = trace
            .Split('\n')
            .Select((line, index) => (Line: index + 1, Fields: line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)))
            .Where(step => step.Fields is [[not '#', ..], ..])
            .ToList();
        var cards = steps.TakeWhile(step => step.Fields[0] == "card").Select(step => ReadCard(step.Fields)).ToList();
        using var bench = new Bench(start, cards);

        // These are measured by looking often.
        var samples = steps.Any(step => step.Fields[0] is "delay" or "lamp" or "matrixlamp");
        var player = new TracePlayer(bench, samples ? () => 0.1 : stride ?? (() => double.MaxValue));
        List<string> failures = [];
        foreach (var (line, fields) in steps.Skip(cards.Count))
        {
            if (!player.TryAct(fields) && player.Check(fields) is { } found)
            {
                failures.Add($"line {line}: \"{string.Join(' ', fields)}\", but found {found}");
            }
        }

        return failures;
    }

    private static CardSetup ReadCard(string[] fields)
    {
        var setup = Bench.Setup(fields[2]) with { NeverLags = true, PixelCount = 0 };
        if (!fields[1].Equals(setup.Firmware.Family.ToString(), StringComparison.OrdinalIgnoreCase))
        {
            throw new FormatException($"firmware {fields[2]} is not for {fields[1]}");
        }

        Dictionary<int, SolenoidConfig> solenoids = [];
        Dictionary<int, byte> inputs = [];
        foreach (var field in fields[3..])
        {
            var (key, value) = field.Split('=') is [var left, var right] ? (left, right) : (field, "");
            switch (key)
            {
                case "wings":
                    setup = setup with { Wings = new Wings(Convert.ToUInt32(Convert.ToHexString(List(value)), 16)) };
                    break;
                case "serial":
                    setup = setup with { Serial = Convert.ToUInt32(value, 16) };
                    break;
                case "pixels":
                    setup = setup with { PixelCount = int.Parse(value) };
                    break;
                case "colour":
                    setup = setup with { StartColour = List(value) };
                    break;
                case ['s', 'o', 'l', .. var number] when List(value) is [var mode, var kick, var duty]:
                    solenoids[int.Parse(number)] = new SolenoidConfig((SolenoidMode)mode, kick, duty);
                    break;
                case ['i', 'n', 'p', .. var number]:
                    inputs[int.Parse(number)] = List(value).Single();
                    break;
                default:
                    throw new FormatException($"unknown card setting \"{field}\"");
            }
        }

        return setup with
        {
            Solenoids = solenoids,
            Inputs = inputs,
        };

        static byte[] List(string text) => [.. text.Split(',').Select(hex => Convert.ToByte(hex, 16))];
    }

    private static string? Near(double found, string expected, string tolerance) =>
        Math.Abs(found - double.Parse(expected)) <= double.Parse(tolerance) + 1e-9 ? null : $"{found:0.###}";

    private static string? Same(string found, string expected) => found == expected ? null : found;

    private static string InOrder(string list) => list == "none" ? list : string.Join(',', list.Split(',').OrderBy(int.Parse));

    private bool TryAct(string[] fields)
    {
        Action? action = fields switch
        {
            ["send", .. var bytes] => () => _bench.Write(string.Concat(bytes)),
            ["wait", var milliseconds] => () => Wait(double.Parse(milliseconds).Ms()),
            ["close", var card, var input] => () => _bench.Close(int.Parse(input), int.Parse(card)),
            ["open", var card, var input] => () => _bench.Open(int.Parse(input), int.Parse(card)),
            ["power", var card] => () => _bench.Restart(int.Parse(card)),
            ["hangup"] => _bench.HangUp,
            ["reopen"] => _bench.Reopen,
            ["discard"] => () => _bench.Take(),
            ["mark"] => Mark,
            _ => null,
        };
        action?.Invoke();
        return action is not null;
    }

    /// <summary>Returns what was found instead, or null if the check holds.</summary>
    private string? Check(string[] fields)
    {
        if (fields is ["expect", _, ..])
        {
            var received = _bench.Take() is { Length: > 0 } hex ? hex : "none";
            var pattern = Regex.Escape(string.Join(' ', fields[1..])).Replace(@"\?", "[0-9a-f]");
            return Regex.IsMatch(received, $"^{pattern}$", RegexOptions.IgnoreCase) ? null : received;
        }

        var length = _bench.Now - _markedAt;
        return fields switch
        {
            ["coil", _, _, var level] => Same(Seen().Card.Coil(Number()).IsHigh ? "on" : "off", level),
            ["driven", _, var list] => Same(Seen().Driven(), InOrder(list)),
            ["pulses", _, _, var count] => Near(Seen().Pulses(Number()), count, "0"),
            ["ontime", _, _, var ms, var by] => Near(Seen().OnTime(Number()).TotalMilliseconds, ms, by),
            ["delay", _, _, var ms, var by] => Near(
                (Seen().FirstRise[Number()] - _markedAt)?.TotalMilliseconds ?? double.NaN,
                ms,
                by
            ),
            ["duty", _, _, var share, var by] => Near(Seen().OnTime(Number()) / length, share, by),
            ["lamp", _, _, var share, var by] => Near(Seen().LampTicks[Number()] / length.Ticks, share, by),
            ["matrixlamp", _, _, var share, var by] => Near(Seen().MatrixLampTicks[Number()] / 8 / length.Ticks, share, by),
            ["servo", _, _, var us, var by] => Near(Seen().Card.ServoWidth(Number()).TotalMicroseconds, us, by),
            ["pixels", _, _, var by, _, ..] => CheckPixels(Seen().Card, Number(), double.Parse(by), string.Concat(fields[4..])),
            _ => throw new FormatException($"unknown step \"{string.Join(' ', fields)}\""),
        };

        Window Seen() => _windows[int.Parse(fields[1])];

        int Number() => int.Parse(fields[2]);
    }

    private static string? CheckPixels(EmulatedCard card, int offset, double tolerance, string hex)
    {
        var expected = Bench.Bytes(hex);
        var found = card.Pixels.ToArray().Skip(offset).Take(expected.Length).ToArray();
        var isNear =
            found.Length == expected.Length && found.Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance);
        return isNear ? null : $"[{Bench.Hex(found)}]";
    }

    private void Mark()
    {
        _markedAt = _bench.Now;
        for (var card = 0; card < _windows.Length; card++)
        {
            _windows[card] = new Window(_windows[card].Card);
        }
    }

    private void Wait(TimeSpan length)
    {
        for (var end = _bench.Now + length; _bench.Now < end;)
        {
            var before = _bench.Now;
            _bench.Wait(Math.Min(_stride(), (end - before).TotalMilliseconds));
            foreach (var window in _windows)
            {
                window.Sample(_bench.Now, _bench.Now - before);
            }
        }
    }

    /// <summary>What one card's pins have done since the mark.</summary>
    private sealed class Window(EmulatedCard card)
    {
        private readonly (TimeSpan OnTime, long Edges)[] _atMark =
        [
            .. Enumerable.Range(0, Wire.Solenoids).Select(card.Coil).Select(pin => (pin.OnTime, pin.RisingEdges)),
        ];

        public EmulatedCard Card => card;

        public TimeSpan?[] FirstRise { get; } = new TimeSpan?[Wire.Solenoids];

        public double[] LampTicks { get; } = new double[32];

        public double[] MatrixLampTicks { get; } = new double[64];

        public TimeSpan OnTime(int solenoid) => card.Coil(solenoid).OnTime - _atMark[solenoid].OnTime;

        public long Pulses(int solenoid) => card.Coil(solenoid).RisingEdges - _atMark[solenoid].Edges;

        public string Driven() =>
            string.Join(
                ',',
                Enumerable
                    .Range(0, Wire.Solenoids)
                    .Where(solenoid => OnTime(solenoid) > TimeSpan.Zero || Pulses(solenoid) > 0)
                    .Select(solenoid => $"{solenoid}")
                    .DefaultIfEmpty("none")
            );

        public void Sample(TimeSpan now, TimeSpan elapsed)
        {
            for (var solenoid = 0; solenoid < FirstRise.Length; solenoid++)
            {
                FirstRise[solenoid] ??= Pulses(solenoid) > 0 ? now : null;
            }

            for (var lamp = 0; lamp < MatrixLampTicks.Length; lamp++)
            {
                MatrixLampTicks[lamp] += card.MatrixLampLevel(lamp) * elapsed.Ticks;
            }

            for (var lamp = 0; lamp < LampTicks.Length; lamp++)
            {
                LampTicks[lamp] += card.LampLevel(lamp) * elapsed.Ticks;
            }
        }
    }
}
