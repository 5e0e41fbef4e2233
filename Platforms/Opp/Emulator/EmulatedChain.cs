using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>All the cards on one port: one STM32, or a ring of up to 16 PSoC cards. They are powered at the first step.</summary>
internal sealed class EmulatedChain : IEmulatedDevice
{
    private readonly List<string> _abuses = [];
    private readonly ChainClock _clock;
    private readonly ITransport _transport;
    private ILink? _link;

    public EmulatedChain(params IReadOnlyList<CardSetup> cards)
    {
        var hasStm32 = cards.Any(card => card.Firmware.Family == Family.Stm32);
        if (cards.Count == 0 || cards.Count > (hasStm32 ? 1 : Wire.MaxCards))
        {
            throw new ArgumentException($"A port has one STM32 card, or 1 to {Wire.MaxCards} PSoC cards.", nameof(cards));
        }

        _clock = new ChainClock(cards[0].Firmware.Family);
        EmulatedCard[] made = [.. cards.Select((setup, position) => new EmulatedCard(setup, position, _clock, _abuses))];
        Cards = made;
        _transport = hasStm32 ? new UsbTransport(made[0], _clock) : new SerialTransport(made, _clock);
    }

    public IReadOnlyList<EmulatedCard> Cards { get; }

    public IReadOnlyList<string> Abuses => _abuses;

    /// <summary>The last words of the previous host still reach the cards.</summary>
    public void Accept(ILink link)
    {
        _transport.Run(_link);
        if (_link is not null)
        {
            _transport.TakeIn(_link);
            _link.Dispose();
        }

        _link = link;
    }

    public TimeSpan Step(TimeSpan now)
    {
        _clock.MoveTo(now);
        _transport.Run(_link);
        if (_link is not null)
        {
            _transport.TakeIn(_link);
            if (!_link.IsOpen)
            {
                _link.Dispose();
                _link = null;
            }
        }

        return _link is null ? Time.Never : _transport.NextDelivery();
    }

    public void Restart()
    {
        foreach (var card in Cards)
        {
            card.Restart();
        }
    }
}
