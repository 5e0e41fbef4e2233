using System.Text;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Tests.Auxiliary;

/// <summary>A bare link to an emulated box, in virtual time.</summary>
internal sealed class Probe
{
    private readonly IEmulatedDevice _device;
    private readonly Probe _clock;
    private TimeSpan _now;

    /// <param name="beside">Another host of the same box, whose time this one shares.</param>
    public Probe(IEmulatedDevice device, Probe? beside = null)
    {
        (Link, var far) = MemoryLink.CreatePair("probe");
        (_device, _clock) = (device, beside ?? this);
        device.Accept(far);
        device.Step(_clock._now);
    }

    public MemoryLink Link { get; }

    /// <summary>Sends the bytes, and returns all that comes back, in hexadecimal without spaces.</summary>
    public string Ask(string hex)
    {
        Link.Write(Rack.Bytes(hex));
        return Rack.Hex(Wait(30.Ms()));
    }

    /// <summary>Asserts on the answer. Spaces do not count.</summary>
    public Probe Expect(string hex, string answer)
    {
        Assert.Equal(answer.Replace(" ", ""), Ask(hex));
        return this;
    }

    public string Type(string text, TimeSpan? time = null)
    {
        Link.Write(Encoding.Latin1.GetBytes(text));
        return Encoding.Latin1.GetString(Wait(time ?? 30.Ms()));
    }

    public byte[] Wait(TimeSpan time)
    {
        var end = _clock._now + time;
        for (var next = _device.Step(_clock._now); _clock._now < end; next = _device.Step(_clock._now))
        {
            _clock._now = Time.Min(end, Time.Max(next, _clock._now + 1.Us()));
        }

        var (arrived, buffer) = (new List<byte>(), new byte[4096]);
        while (Link.Read(buffer) is > 0 and var count)
        {
            arrived.AddRange(buffer.AsSpan(0, count));
        }

        return [.. arrived];
    }
}

/// <summary>Lets a set-up tool talk to an emulated box in virtual time.</summary>
internal sealed class Desk : IWaiter
{
    private readonly VirtualConnector _connector;
    private readonly List<(TimeSpan At, Action Act)> _planned = [];

    public Desk(IEmulatedDevice device, Endpoint endpoint) =>
        _connector = new VirtualConnector([new EmulatedPort(["box"], endpoint, device)]);

    public TimeSpan Now { get; private set; }

    public bool IsCancelled { get; set; }

    public VirtualCable Cable => _connector["box"];

    public Exchange Open() => new(Cable.Endpoint, _connector, this);

    public void After(TimeSpan delay, Action act) => _planned.Add((Now + delay, act));

    public void Wait(TimeSpan longest)
    {
        var next = _planned.Select(each => each.At).Append(_connector.Step(Now)).Append(Now + longest).Min();
        Now = _connector.HasInput ? Now : Time.Max(next, Now + 1.Us());
        _connector.Step(Now);
        _planned.FindAll(each => each.At <= Now).ForEach(each => each.Act());
        _planned.RemoveAll(each => each.At <= Now);
    }
}

/// <summary>Seeded inputs for the parsers.</summary>
internal static class Arbitrary
{
    public static void ForSeeds(int count, Action<Random> check) =>
        CsCheck.Check.Sample(CsCheck.Gen.Int, seed => check(new Random(seed)), seed: "0000000000000", iter: count, threads: 1);

    public static byte[] Bytes(this Random random, int most)
    {
        var bytes = new byte[random.Next(most + 1)];
        random.NextBytes(bytes);
        return bytes;
    }

    /// <summary>Mostly the given pieces, whole, cut or damaged, since pure noise seldom gets past a header.</summary>
    public static byte[] Jumble(this Random random, IReadOnlyList<byte[]> pieces) =>
        [
            .. Enumerable
                .Range(0, random.Next(1, 20))
                .Select(_ => pieces[random.Next(pieces.Count)])
                .SelectMany(piece =>
                    random.Next(4) switch
                    {
                        0 => random.Bytes(20),
                        1 => piece[..random.Next(piece.Length)],
                        2 => [.. piece.Select(each => random.Next(8) == 0 ? (byte)random.Next(256) : each)],
                        _ => piece,
                    }
                ),
        ];

    public static IEnumerable<byte[]> Split(this Random random, byte[] bytes)
    {
        for (var at = 0; at < bytes.Length;)
        {
            var end = Math.Min(bytes.Length, at + random.Next(1, 24));
            yield return bytes[at..end];
            at = end;
        }
    }
}
