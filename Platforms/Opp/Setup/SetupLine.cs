using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Driver;
using Backbox.Platforms.Opp.Driver.Connecting;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>A card did not do as asked, or cannot. The message says what state it is in, and the way out.</summary>
public sealed class CardException(string message) : IOException(message);

/// <summary>A port for scanning and set-up, which have nothing else to do and so may wait for their answers.</summary>
internal sealed class SetupLine(IConnector connector, IWaiter waiter, string path) : IDisposable
{
    /// <summary>So that a signal is noticed.</summary>
    private static readonly TimeSpan LongestWait = 50.Ms();

    /// <summary>For a restart, and for USB to drop the old port and bring up the new one.</summary>
    private static readonly TimeSpan RestartTime = 500.Ms();

    private static readonly TimeSpan PatienceWithRestart = 15.Seconds();

    private Conversation? _talk;
    private Discovery? _discovery;

    /// <summary>It can change when an STM32 restarts.</summary>
    public string Path { get; private set; } = path;

    public Conversation Talk => _talk!;

    /// <summary>Why the port did not open, or the latest script failed.</summary>
    public string? Fault { get; private set; }

    public IReadOnlyList<CardInfo> Cards => _discovery!.Cards;

    public List<FoundCard> FoundCards => Fault is null ? [.. Cards.Select((info, number) => new FoundCard(number, info))] : [];

    public TimeSpan NextDue => Talk.NextDue;

    public static T Await<T>(Task<T> task, IWaiter waiter)
    {
        while (!task.IsCompleted)
        {
            waiter.Wait(LongestWait);
        }

        return task.Result;
    }

    public static void WaitUntil(TimeSpan due, IWaiter waiter) => waiter.Wait(Time.Min(due - waiter.Now, LongestWait));

    public void BeginDiscovery(Family? family = null)
    {
        if (_talk is not null || TryOpen())
        {
            (_discovery, Fault) = (new Discovery(Talk, family), null);
            Talk.Begin(_discovery.Run());
        }
    }

    /// <summary>Returns whether the script goes on.</summary>
    public bool Step()
    {
        if (Fault is null)
        {
            Talk.Step(waiter.Now);
            Fault =
                !Talk.Line.Link.IsOpen ? $"{Path} has gone away"
                : Talk.Failure is { } why ? $"{Path} is open, but {why}"
                : null;
        }

        return Fault is null && !Talk.IsOver;
    }

    /// <summary>Returns false with a <see cref="Fault"/>.</summary>
    public bool TryDiscover(Family? family = null)
    {
        BeginDiscovery(family);
        return Finish();
    }

    /// <summary>Runs a script to its end even if the user has had enough, since half of one can leave a card erased.</summary>
    public void Run(IEnumerable<Pause> script)
    {
        Fault = null;
        Talk.Begin(script);
        if (!Finish())
        {
            throw new CardException(Fault!);
        }
    }

    public bool TryOpen()
    {
        var connection = Await(connector.Open(new SerialEndpoint(Path, Wire.Baud)), waiter);
        (_talk, Fault) = (
            connection.Link is null ? null : new Conversation(new Line(connection.Link)),
            connection.Fault?.Message
        );
        return _talk is not null;
    }

    /// <summary>Resets a card, and waits until its port answers again with as many cards as before.</summary>
    public void Restart(int card)
    {
        var (family, count) = (Cards[card].Family, Cards.Count);
        var others = Stm32Ports().Except([Path]).ToList();
        var first = Path;

        // Twice, since a card that missed it would go on reporting settings that it has not loaded. It hears at most one.
        Talk.Writer.Reset(card);
        Talk.Writer.Reset(card);
        Talk.Line.Flush(waiter.Now);

        // A port that is still open when its card comes back keeps its name, and the card then gets another.
        Sleep(20.Ms());
        Dispose();
        for (var giveUpAt = waiter.Now + PatienceWithRestart; waiter.Now < giveUpAt; Dispose())
        {
            Sleep(RestartTime);
            Path = first;
            if (!TryOpen() && family == Family.Stm32 && Stm32Ports().Except(others).ToList() is [var renamed])
            {
                Path = renamed;
            }

            if (TryDiscover(family) && Cards.Count == count)
            {
                return;
            }
        }

        throw new CardException($"card {card} has not come back from its restart: {Fault ?? "the chain is shorter than it was"}");
    }

    public void Sleep(TimeSpan time)
    {
        for (var until = waiter.Now + time; waiter.Now < until; WaitUntil(until, waiter))
        {
            _talk?.Step(waiter.Now);
        }
    }

    /// <summary>Closes the port. It can be opened again.</summary>
    public void Dispose()
    {
        _talk?.Line.Dispose();
        _talk = null;
    }

    private IEnumerable<string> Stm32Ports() =>
        Await(connector.ListSerialPorts(), waiter).Where(port => port.Usb == Wire.Stm32UsbId).Select(port => port.Path);

    private bool Finish()
    {
        while (Step())
        {
            WaitUntil(NextDue, waiter);
        }

        return Fault is null;
    }
}
