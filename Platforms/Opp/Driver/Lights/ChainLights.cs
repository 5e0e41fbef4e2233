using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Driver.Running;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Lights;

/// <summary>
/// A chain's lights and servos, sent in turn and a little at a time, so that no poll or coil waits for long behind them.
/// </summary>
internal sealed class ChainLights
{
    private const int ServoStepMicroseconds = 10;
    private static readonly TimeSpan RepaintSpacing = 500.Ms();

    private readonly Line _line;
    private readonly Delivery _delivery;
    private readonly List<ILightOutput> _outputs = [];
    private readonly Dictionary<int, (LightWiring Wiring, ILightOutput Output, int First)> _lights = [];
    private readonly Dictionary<int, (ILightOutput Output, int Channel)> _servos = [];

    /// <summary>Bytes after each round. On a serial line this lets the lamps of 16 cards keep up with their 40 ms tick.</summary>
    private readonly int _room;
    private TimeSpan _repaintedAt = Time.LongAgo;
    private bool _mayHaveChanges = true;
    private int _turn;

    public ChainLights(Line line, Delivery delivery, ChainWiring wiring, ChainCheck check, IReadOnlyList<CardInfo> cards)
    {
        (_line, _delivery, _room) = (line, delivery, line.IsUsb ? Wire.UsbPacket + 1 : Math.Max(8, 4 * cards.Count));
        foreach (
            var group in wiring
                .Lights.Where(each => check.IsUsable(each.Device))
                .GroupBy(each =>
                    (
                        each.Card,
                        each.Device.LightKind,
                        IsApart: line.IsUsb && each.Device is { IsSpare: true, LightKind: LightKind.Pixel }
                    )
                )
        )
        {
            // A frame that runs past the end of the string is dropped whole, so a spare byte shares its frame with no other.
            var used = Used(group.SelectMany(each => Enumerable.Range(each.Number, each.Device.Channels.Length)));
            _outputs.Add(
                group.Key.IsApart
                    ? new FadeChannels(group.Key.Card, FadeRegion.Pixels, used) { MostValues = 1 }
                    : CreateOutput(group.Key.Card, cards[group.Key.Card].Firmware, group.Key.LightKind, used)
            );
            foreach (var (light, _, first) in group)
            {
                _lights[light.Index] = (light, _outputs[^1], first);
            }
        }

        foreach (var group in wiring.Servos.Where(each => check.IsUsable(each.Device)).GroupBy(each => each.Card))
        {
            _outputs.Add(
                new FadeChannels(
                    group.Key,
                    FadeRegion.Servos,
                    Used(group.Select(each => each.Number - ChainWiring.FirstServoPin))
                )
            );
            foreach (var (servo, _, pin) in group)
            {
                _servos[servo.Index] = (_outputs[^1], pin - ChainWiring.FirstServoPin);
            }
        }
    }

    /// <summary>With a <paramref name="fade"/>, returns false if the card cannot do it; nothing has changed then.</summary>
    public bool Paint(int index, Colour colour, TimeSpan fade, TimeSpan now)
    {
        if (!_lights.TryGetValue(index, out var light))
        {
            return false;
        }

        Span<byte> bytes = stackalloc byte[light.Wiring.Channels.Length];
        light.Wiring.Encode(colour, bytes);
        _mayHaveChanges = true;
        if (fade > TimeSpan.Zero)
        {
            return light.Output.TryFade(light.First, bytes, fade, now);
        }

        light.Output.Set(light.First, bytes, now);
        return true;
    }

    public void SetServo(int index, TimeSpan width, TimeSpan now)
    {
        if (_servos.TryGetValue(index, out var servo))
        {
            servo.Output.Set(servo.Channel, [(byte)Math.Round(width.TotalMicroseconds / ServoStepMicroseconds)], now);
            _mayHaveChanges = true;
        }
    }

    public void Transmit(TimeSpan now)
    {
        if (_delivery.LastErrorAt > _repaintedAt && now - _repaintedAt > RepaintSpacing)
        {
            Repaint(now);
        }

        for (var idle = 0; _mayHaveChanges && _line.Writer.Length < _room; _mayHaveChanges = idle < _outputs.Count)
        {
            _turn = (_turn + 1) % Math.Max(1, _outputs.Count);
            idle = _outputs.Count > 0 && _outputs[_turn].HasChanges ? 0 : idle + 1;
            if (idle == 0)
            {
                _outputs[_turn].WriteSome(_line.Writer, now);
            }
        }

        _line.Flush(now);
    }

    public void Repaint(TimeSpan now)
    {
        (_repaintedAt, _mayHaveChanges) = (now, true);
        foreach (var output in _outputs)
        {
            output.Repaint();
        }
    }

    private static bool[] Used(IEnumerable<int> channels)
    {
        var set = channels.ToHashSet();
        return [.. Enumerable.Range(0, set.Max() + 1).Select(set.Contains)];
    }

    private static ILightOutput CreateOutput(int card, Firmware firmware, LightKind kind, bool[] used) =>
        kind switch
        {
            LightKind.Pixel when firmware.Family == Family.Psoc => new ColourTable(card, used.Length),
            LightKind.Pixel => new FadeChannels(card, FadeRegion.Pixels, used),
            LightKind.Lamp when firmware.HasLampFades => new FadeChannels(card, FadeRegion.Lamps, used),
            LightKind.Lamp => new LampMask(card),
            _ => new FadeChannels(card, FadeRegion.LampMatrix, used),
        };
}
