using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Bc2481.Driver;
using Backbox.Platforms.Bc2481.Emulator;
using Backbox.Platforms.Bc2481.Protocol;

namespace Backbox.Platforms.Bc2481;

/// <summary>What machine.yaml says about one line of switchers. The maker gives no timings, so all can be set.</summary>
internal sealed class Bc2481Plan : BoxPlan
{
    public static readonly TimeSpan DefaultTimeout = 250.Ms();
    public static readonly TimeSpan DefaultSpacing = 50.Ms();

    public static readonly PortTable Table = new("a BC-2481")
    {
        Selectors = new(
            "the machine numbers 1 to 16",
            [.. Enumerable.Range(1, Frame.Machines).Select(n => new Port($"{n}", n, $"machine {n}"))]
        ),
    };

    private static readonly Key<string> PortKey = SharedKeys.SerialPort with { IsRequired = true };
    private static readonly Key<bool> RepliesKey = new(
        "replies",
        Values.Flag,
        "False is for switchers that never answer; nothing is then confirmed."
    );
    private static readonly Key<TimeSpan> TimeoutKey = new(
        "timeout",
        Values.Time(10.Ms(), 5.Seconds()),
        "How long a reply may take."
    );
    private static readonly Key<int> RetriesKey = new(
        "retries",
        Values.Integer(0, 10),
        "How often an unanswered request is repeated."
    );
    private static readonly Key<TimeSpan> SpacingKey = new(
        "spacing",
        Values.Time(5.Ms(), 1.Seconds()),
        "The least time between two requests."
    );
    private static readonly Key<TimeSpan> PollKey = SharedKeys.Poll(
        100.Ms(),
        60.Seconds(),
        "How often each switcher is asked what it shows."
    );

    public Bc2481Plan(Entry entry, PortMap ports)
        : base(entry.Name, entry.Get(PortKey) is { } port ? [new SerialEndpoint(port, Frame.Baud)] : [], ports)
    {
        (HasReplies, Retries, Poll) = (entry.Get(RepliesKey, true), entry.Get(RetriesKey, 2), entry.Get(PollKey, 1.Seconds()));
        (Timeout, Spacing) = (entry.Get(TimeoutKey, DefaultTimeout), entry.Get(SpacingKey, DefaultSpacing));
        Machines = ports.IsEmpty ? [1] : [.. ports.Selectors.Select(each => each.Port.Number)];
        foreach (
            var selector in ports
                .Selectors.Select(each => (SelectorWiring)each.Device)
                .Where(each => each.Inputs.Count > Frame.Inputs)
        )
        {
            ports.Refuse(selector, $"it names {selector.Inputs.Count} inputs, but a BC-2481 has {Frame.Inputs}");
        }
    }

    public static IReadOnlyList<Key> Keys => [PortKey, RepliesKey, TimeoutKey, RetriesKey, SpacingKey, PollKey];

    public int[] Machines { get; }

    public bool HasReplies { get; }

    public int Retries { get; }

    public TimeSpan Timeout { get; }

    public TimeSpan Spacing { get; }

    public TimeSpan Poll { get; }

    public override Session Begin(Box box, Session? previous) => new Bc2481Session(box, this);

    public override (IEmulatedDevice, IBoxPins) Emulate()
    {
        var line = new EmulatedBc2481(Machines) { AnswersCommands = HasReplies, ReportsButtons = HasReplies };
        return (line, line);
    }
}
