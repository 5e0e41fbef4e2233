using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Rhio10.Driver;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Setup;

/// <summary>What <c>backbox rhio10</c> does on the data port. Ports count from 1 here, as on the unit's case.</summary>
public sealed class Rhio10Tool
{
    private readonly Exchange _exchange;
    private readonly Conversation _talk;

    public Rhio10Tool(Exchange exchange)
    {
        (_exchange, _talk) = (exchange, new Conversation(exchange.Send, null));
        if (TryAsk(Request.GetState) is null || _talk.Latest is { IsSetting: true })
        {
            Ask(Request.Run);
        }

        // Its reply proves the checksum.
        Ask(Request.GetRecovery);
    }

    public static ScalarValue<Reference> Reference => Rhio10Plan.References;

    public static Endpoint EndpointOf(HostAndPort at) => new TcpEndpoint(at.Host, at.Port ?? Wire.TcpPort);

    public IEnumerable<string> Info()
    {
        var (stored, state) = (ReadStored(), ReadState());
        return
        [
            $"Rhio10 at {_exchange.Endpoint}{(_talk.Proven == Checksum.FromLength ? ", with the older checksum" : "")}",
            $"inputs on: {StoredSettings.Numbers(state.Inputs)}; "
                + $"disabled: {StoredSettings.Numbers(Wire.AllInputs & ~stored.Ports.Inputs)}",
            .. Enumerable.Range(0, Wire.Relays).Select(relay => DescribeRelay(relay, state, stored)),
            .. Enumerable.Range(0, Wire.Channels).Select(channel => DescribeChannel(channel, state, stored)),
        ];
    }

    public string SetRelay(int relay, bool isOn)
    {
        var request = Request.SetRelays(1UL << (relay - 1), isOn ? Wire.AllRelays : 0);
        Ask(request);
        var (isShown, line) = (
            request.Relays!.Value.IsShownBy(_talk.Latest!.Value),
            DescribeRelay(relay - 1, _talk.Latest.Value, ReadStored())
        );
        return isShown ? line : throw new BoxException($"it did not switch; {line}");
    }

    /// <summary>Tells of every change until the time is up.</summary>
    public IEnumerable<string> Watch(TimeSpan length)
    {
        var (end, last, changes) = (_exchange.Now + length, ReadState(), new Queue<string>());
        _talk.Saw += (state, _) =>
        {
            Tell("input ", last.Inputs, state.Inputs);
            Tell("analog ", last.ClosedChannels, state.ClosedChannels);
            Tell("relay ", last.RelaysThatAre(RelayState.On), state.RelaysThatAre(RelayState.On));
            last = state;
        };
        yield return $"inputs on: {StoredSettings.Numbers(last.Inputs)}";
        for (var nextPoll = _exchange.Now; _exchange.Now < end;)
        {
            _talk.Take(_exchange.Read(Time.Min(end, nextPoll)), _exchange.Now);
            if (_exchange.Now >= nextPoll)
            {
                // It hangs up on a host that has nothing to say.
                Ask(Request.GetState);
                nextPoll = _exchange.Now + 2.Seconds();
            }

            while (changes.TryDequeue(out var change))
            {
                yield return change;
            }
        }

        void Tell(string noun, ulong before, ulong now) =>
            (before ^ now).Bits().ToList().ForEach(port => changes.Enqueue($"{noun}{port + 1} {(now.Has(port) ? "on" : "off")}"));
    }

    /// <summary>Sets what is given, and leaves the rest. With <paramref name="clear"/>, the rest is removed.</summary>
    public Change Program(int relay, string? condition, (TimeSpan On, TimeSpan Off)? delays, bool clear)
    {
        var steps = new List<(Request, string)>();
        if (clear && ProgramOf(relay - 1).Any())
        {
            steps.Add((Request.SetProgram(relay - 1, ProgramPart.ClearAll), $"relay {relay} loses its condition and delays"));
        }

        if (condition?.Replace(" ", "").ToUpperInvariant() is { } text)
        {
            steps.Add(
                text == ""
                    ? (Request.SetProgram(relay - 1, ProgramPart.ClearCondition), $"relay {relay} loses its condition")
                    : (
                        Request.SetProgram(relay - 1, ProgramPart.Condition, Checked(text, relay - 1)),
                        $"relay {relay}, when turned on, closes only while {text}"
                    )
            );
        }

        if (delays is var (on, off) && new Timing(Tenths(on), Tenths(off)) is var timing)
        {
            steps.Add(
                timing == default
                    ? (Request.SetProgram(relay - 1, ProgramPart.ClearTiming), $"relay {relay} loses its delays")
                    : (Request.SetProgram(relay - 1, ProgramPart.Timing, $"{timing}"), $"relay {relay} {timing.Describe()}")
            );
        }

        return Stored(steps);

        static int Tenths(TimeSpan time) =>
            time.Ticks % Timing.Unit.Ticks == 0 && time <= Timing.Unit * Timing.Longest
                ? (int)(time / Timing.Unit)
                : throw new BoxException($"a delay goes in steps of 100ms up to 5000s, which {time.Text()} does not");
    }

    public Change SetRecovery(IEnumerable<int> relays, bool isOn)
    {
        var before = ReadStored().Recovery;
        var after = relays.Aggregate(before, (mask, relay) => mask.With(relay - 1, isOn));
        var what =
            $"after a loss of power, relay {StoredSettings.Numbers(before ^ after)} "
            + (isOn ? "returns to its last state" : "stays off");
        return Stored(after == before ? [] : [(Request.SetRecovery(after), what)]);
    }

    public Change SetEnabled(IEnumerable<int> inputs, IEnumerable<int> relays, bool isEnabled)
    {
        var before = ReadStored().Ports;
        var after = before with { Inputs = Turn(before.Inputs, inputs), Relays = Turn(before.Relays, relays) };
        var what =
            $"{(isEnabled ? "enable" : "disable")} inputs: {StoredSettings.Numbers(before.Inputs ^ after.Inputs)}; "
            + $"relays: {StoredSettings.Numbers(before.Relays ^ after.Relays)}";
        return Stored(after == before ? [] : [(Request.SetPorts(after), what)]);

        ulong Turn(ulong mask, IEnumerable<int> ports) => ports.Aggregate(mask, (sum, port) => sum.With(port - 1, isEnabled));
    }

    /// <param name="threshold">Puts it in switch mode; null, in level mode.</param>
    public Change SetAnalog(int channel, int? threshold, Reference? reference)
    {
        var (stored, steps) = (ReadStored(), new List<(Request, string)>());
        var ports = stored.Ports with
        {
            SwitchChannels = stored.Ports.SwitchChannels.With(channel - 1, threshold is not null),
            Reference = reference ?? stored.Ports.Reference,
        };
        if (ports != stored.Ports)
        {
            steps.Add(
                (
                    Request.SetPorts(ports),
                    $"analog {channel} is in {(threshold is null ? "level" : "switch")} mode, "
                        + $"with the {Word(ports.Reference)} reference"
                )
            );
        }

        if (threshold is { } level && (level != stored.Thresholds[channel - 1] || !stored.Ports.SwitchChannels.Has(channel - 1)))
        {
            var levels = Enumerable
                .Range(0, Wire.Channels)
                .Select(each => each == channel - 1 ? level : stored.ThresholdOf(each));
            steps.Add((Request.SetThresholds(levels), $"analog {channel} switches at {level}"));
        }

        return Stored(steps);
    }

    private static string Word(Reference reference) => Rhio10Plan.References.Shape.Choices![(int)reference];

    private static string Checked(string text, int relay) =>
        Condition.Parse(text, relay) switch
        {
            null => throw new BoxException(
                $"\"{Spelling.Shorten(text)}\" is not a condition: write up to 21 of I1 to I12 and O1 to O10 "
                    + "(but not the relay itself), each with ! in front if wanted, joined by & or |"
            ),
            { MixesOperators: true } => throw new BoxException(
                "the maker does not say whether & or | comes first, so use only one of them"
            ),
            _ => text,
        };

    private static string DescribeChannel(int channel, State state, StoredSettings stored) =>
        $"analog {channel + 1}: {state.LevelOf(channel)} of {Wire.FullScale}, reference {Word(stored.Ports.Reference)}, "
        + (
            stored.Ports.SwitchChannels.Has(channel)
                ? $"switch at {stored.Thresholds[channel]}, {(state.ClosedChannels.Has(channel) ? "on" : "off")}"
                : "level mode"
        );

    private string DescribeRelay(int relay, State state, StoredSettings stored) =>
        $"relay {relay + 1}: "
        + string.Join(
            ", ",
            ProgramOf(relay)
                .Prepend(stored.Ports.Relays.Has(relay) ? Values.Word(state.Relay(relay)).Replace('_', ' ') : "disabled")
                .Concat(stored.Recovery.Has(relay) ? ["recovers after a loss of power"] : [])
        );

    private IEnumerable<string> ProgramOf(int relay)
    {
        if (Request.ProgramIn(Ask(Request.GetProgram(relay, ProgramPart.Condition))) is { } condition)
        {
            yield return $"only while {condition}";
        }

        if (Request.ProgramIn(Ask(Request.GetProgram(relay, ProgramPart.Timing))) is { } timing)
        {
            yield return Timing.Parse(timing)?.Describe() ?? $"delays {timing}";
        }
    }

    private Change Stored(List<(Request Request, string What)> steps) => new([.. steps.Select(step => step.What)], () =>
        {
            try
            {
                TryAsk(Request.EnterSettingMode, repeats: 0);
                var replies = steps.Select(step => (step.What, Reply: TryAsk(step.Request, repeats: 0), step.Request)).ToList();
                var refused = replies.Find(each => each.Reply is { } reply && !each.Request.IsAcceptedBy(reply));
                return refused.What is not null ? throw new BoxException($"it refused this: {refused.What}")
                    : replies.TrueForAll(each => each.Reply is not null) ? "Stored."
                    : "It said nothing in setting mode; see \"backbox rhio10 info\" for what it has stored.";
            }
            finally
            {
                // In setting mode it switches nothing and reports nothing.
                _exchange.CleanUp(() => Ask(Request.Run));
            }
        });

    private State ReadState()
    {
        Ask(Request.GetState);
        return _talk.Latest!.Value;
    }

    private StoredSettings ReadStored() =>
        StoredSettings.From([.. StoredSettings.Questions.Select(Ask)])
        ?? throw new BoxException("its stored settings make no sense");

    private string Ask(Request request) =>
        TryAsk(request) ?? throw new BoxException($"{_exchange.Endpoint} does not answer as a Rhio10 would; check the address");

    private string? TryAsk(Request request, int repeats = 1)
    {
        for (_talk.Ask(request, _exchange.Now, repeats); _talk.IsBusy; _talk.Step(_exchange.Now))
        {
            _talk.Take(_exchange.Read(_talk.Deadline), _exchange.Now);
        }

        return _talk.Reply;
    }
}
