using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Model;

/// <summary>Flips, loses and inserts bytes in both directions, and cuts a host off in the middle of its writing.</summary>
internal sealed class BadLine
{
    private readonly Random _random;
    private readonly bool _isUsb;
    private int _bytesToLive = int.MaxValue;

    public BadLine(VirtualCable cable, Random random, bool isUsb)
    {
        (_random, _isUsb) = (random, isUsb);
        cable.ToDevice = sent => Damage(Cut(Rewrite is null ? sent : Rewrite(sent)), isWrite: true);
        cable.ToHost = sent => Damage(sent, isWrite: false);
    }

    /// <summary>The chance that any one byte from the host is damaged.</summary>
    public double WriteNoise { get; set; }

    public double ReplyNoise { get; set; }

    /// <summary>How many more bytes may be damaged.</summary>
    public int SlipsLeft { get; set; }

    /// <summary>Makes a worse driver out of the real one.</summary>
    public Tap? Rewrite { get; set; }

    public int WritesDamaged { get; private set; }

    /// <summary>The host has written its last byte.</summary>
    public bool IsCut => _bytesToLive <= 0;

    public void CutAfter(int bytes) => _bytesToLive = Math.Min(_bytesToLive, bytes);

    public void Mend() => _bytesToLive = int.MaxValue;

    /// <summary>A serial line can end at any byte. USB delivers a packet whole or not at all.</summary>
    private ReadOnlySpan<byte> Cut(ReadOnlySpan<byte> sent)
    {
        var kept = Math.Clamp(_bytesToLive, 0, sent.Length);
        _bytesToLive -= _bytesToLive == int.MaxValue ? 0 : sent.Length;
        return sent[..(_isUsb && kept < sent.Length ? kept / Wire.UsbPacket * Wire.UsbPacket : kept)];
    }

    private ReadOnlySpan<byte> Damage(ReadOnlySpan<byte> sent, bool isWrite)
    {
        var chance = isWrite ? WriteNoise : ReplyNoise;
        for (var i = 0; chance > 0 && SlipsLeft > 0 && i < sent.Length; i++)
        {
            if (_random.NextDouble() < chance)
            {
                SlipsLeft--;
                WritesDamaged += isWrite ? 1 : 0;
                byte[] instead = _random.Next(4) switch
                {
                    0 => [],
                    1 => [(byte)_random.Next(256), sent[i]],
                    _ => [(byte)(sent[i] ^ (1 << _random.Next(8)))],
                };
                sent = (byte[])[.. sent[..i], .. instead, .. sent[(i + 1)..]];
                i += instead.Length - 1;
            }
        }

        return sent;
    }
}
