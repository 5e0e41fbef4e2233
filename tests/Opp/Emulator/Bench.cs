using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Opp.Emulator;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Emulator;

/// <summary>A chain of cards with a bare host on its wire, in virtual time.</summary>
internal sealed class Bench : IDisposable
{
    private readonly List<byte> _received = [];
    private MemoryLink _host;

    public Bench(TimeSpan start, params IReadOnlyList<CardSetup> cards)
    {
        (Now, Chain) = (start, new EmulatedChain(cards));
        _host = Connect();
        Chain.Step(Now);
    }

    public EmulatedChain Chain { get; }

    public EmulatedCard Card => Chain.Cards[0];

    public TimeSpan Now { get; private set; }

    /// <summary>When the chain last asked for its next step.</summary>
    public TimeSpan Due { get; private set; } = Time.Never;

    public bool IsConnected => _host.IsOpen;

    public static CardSetup Setup(string version, string wings = "01 01 02 02") =>
        Firmware.TryParse(version, out var firmware)
            ? new CardSetup(firmware, new Wings(Convert.ToUInt32(wings.Replace(" ", ""), 16)))
            : throw new FormatException($"\"{version}\" is not a version");

    public static Bench With(string version, string wings = "01 01 02 02") => With(Setup(version, wings));

    /// <summary>Powered, settled and past the inventory.</summary>
    public static Bench With(params IReadOnlyList<CardSetup> cards)
    {
        var bench = new Bench(TimeSpan.Zero, cards);
        bench.Wait(10).Write("f0 ff").Wait(10).Take();
        return bench;
    }

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    public static string Hex(ReadOnlySpan<byte> bytes) => string.Join(' ', bytes.ToArray().Select(value => $"{value:x2}"));

    /// <summary>Gives each frame its CRC.</summary>
    public static string Frames(params IEnumerable<string> frames) =>
        string.Join(' ', frames.Select(frame => $"{frame} {Crc8.Of(Bytes(frame)):x2}"));

    public static string Repeat(string hex, int count) => string.Join(' ', Enumerable.Repeat(hex, count));

    public Bench Write(string hex)
    {
        _host.Write(Bytes(hex));
        return Wait(0);
    }

    /// <summary>Writes the frames in one piece, each with its CRC, and waits until they have had time to act.</summary>
    public Bench Send(params IEnumerable<string> frames)
    {
        var hex = Frames(frames);
        return Write(hex)
            .Wait(Card.Firmware.Family == Family.Stm32 ? 1 : 1 + ((Bytes(hex).Length + (2 * Chain.Cards.Count)) / 10));
    }

    /// <summary>The data of the reply to a read, or nothing if there was none.</summary>
    public string Read(string command, int card = 0)
    {
        Take();
        var filler = Repeat("a5", Wire.DataLength((Command)Bytes(command)[0])!.Value);
        var reply = Send($"2{card:x} {command} {filler}").Wait(2).Take();
        return reply.Length == 0 ? "" : reply[6..^3];
    }

    public Bench Wait(double milliseconds)
    {
        Now += milliseconds.Ms();
        Due = Chain.Step(Now);
        Span<byte> buffer = stackalloc byte[256];
        while (_host.Read(buffer) is > 0 and var count)
        {
            _received.AddRange(buffer[..count]);
        }

        return this;
    }

    public Bench Close(int input, int card = 0) => Move(card, input, closed: true);

    public Bench Open(int input, int card = 0) => Move(card, input, closed: false);

    public Bench Restart(int card = 0)
    {
        Chain.Cards[card].Restart();
        return this;
    }

    /// <summary>What the host has received since it last looked.</summary>
    public string Take()
    {
        var hex = Hex([.. _received]);
        _received.Clear();
        return hex;
    }

    /// <summary>Waits, and gives the share of that time for which the solenoid was on.</summary>
    public double Duty(int solenoid, int milliseconds = 272)
    {
        var before = Card.Coil(solenoid).OnTime;
        Wait(milliseconds);
        return (Card.Coil(solenoid).OnTime - before) / milliseconds.Ms();
    }

    public void HangUp() => _host.Dispose();

    public void Reopen() => _host = Connect();

    public void Dispose() => _host.Dispose();

    private Bench Move(int card, int input, bool closed)
    {
        Chain.Cards[card].SetSwitch(input, closed);
        return this;
    }

    private MemoryLink Connect()
    {
        var (host, device) = MemoryLink.CreatePair("bench");
        Chain.Accept(device);
        return host;
    }
}
