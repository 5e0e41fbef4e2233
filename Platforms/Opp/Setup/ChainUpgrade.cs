using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Driver;
using Backbox.Platforms.Opp.Driver.Connecting;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>
/// A PSoC's bootloader must believe that it is alone on the line, so the other cards pass bytes through meanwhile.
/// </summary>
internal sealed class ChainUpgrade(CardTool tool, uint? newSerial)
{
    private static readonly TimeSpan StartTime = 500.Ms();

    private readonly SetupLine _line = tool.Line;
    private readonly int _number = tool.Number;
    private readonly List<CardInfo> _before = [.. tool.Line.Cards];

    private CardInfo Old => _before[_number];

    private uint? Serial => newSerial ?? Old.Serial;

    private IEnumerable<int> Others => Enumerable.Range(0, _before.Count).Where(card => card != _number);

    private string RestoreAdvice =>
        Serial is null ? "" : $", and give it back its serial number with \"backbox opp serial PORT {Serial} --card {_number}\"";

    public Change Plan(string command, Func<string?> flash)
    {
        // Early STM32 builds call themselves 1.0.1.x.
        if (Old.Firmware.From(1, 0, 1, 0))
        {
            throw new CardException(
                $"{tool.Subject} is an stm32 with firmware {Old.Firmware}; this upgrades only psoc cards. Nothing was changed"
            );
        }

        if (Others.FirstOrDefault(card => !_before[card].Firmware.HasMapping, -1) is >= 0 and var tooOld)
        {
            throw new CardException(
                $"card {tooOld} has firmware {_before[tooOld].Firmware}, which cannot pass bytes through; "
                    + "upgrade each card by itself on the port"
            );
        }

        tool.CheckSerial(newSerial, old: null);
        return new Change(
            [
                CardTool.PowerOff,
                tool.TurnOffStep(),
                .. Others.Any() ? [$"Make card {string.Join(", ", Others)} pass bytes through."] : Array.Empty<string>(),
                $"Start the bootloader of {tool.Subject}, which has firmware {Old.Firmware} and the wings {Old.Wings}.",
                $"Close the port, and run: {command}",
                "Restart the chain, and count its cards.",
                Serial is null
                    ? "The card has no serial number to restore."
                    : $"Give the card the serial number {Serial}, which flashing erases, and read it back.",
            ],
            () => Apply(flash)
        );
    }

    private string Apply(Func<string?> flash)
    {
        tool.TurnOff();
        try
        {
            _line.Run(EnterBootloader(_line.Talk));
        }
        catch (CardException failure)
        {
            throw new CardException(
                $"{failure.Message}. Nothing was flashed{(TryRecover() ? "" : "; switch the cards off and on")}"
            );
        }

        _line.Dispose();

        // With half a program in one card the ring is broken, and the cards behind it could never be told to pass bytes again.
        if (flash() is { } fault)
        {
            var others = Others.Any() ? " and the others still pass bytes through" : "";
            throw new CardException(
                $"the flasher {fault}. Card {_number} is still in its bootloader{others}. "
                    + "Leave the power on, and run the flasher by hand until it works. "
                    + $"Then switch the cards off and on{RestoreAdvice}"
            );
        }

        if (!TryRecover())
        {
            throw new CardException(
                $"the flasher has finished, but the chain does not answer with its {Spelling.Count(_before.Count, "card")}. "
                    + $"Switch the cards off and on{RestoreAdvice}"
            );
        }

        if (Serial is { } serial)
        {
            tool.TurnOff();
            tool.WriteSerial(serial);
        }

        var card = tool.Card;
        var asBefore = card.Firmware == Old.Firmware ? ", as before," : "";
        return $"Card {_number} has firmware {card.Firmware}{asBefore} and the serial number {card.SerialText}."
            + (
                card.Wings == Old.Wings
                    ? ""
                    : $" Its wings were {Old.Wings} and are now {card.Wings}; set them again with \"backbox opp wings\"."
            );
    }

    private IEnumerable<Pause> EnterBootloader(Conversation talk)
    {
        foreach (var card in Others)
        {
            // A card that passes bytes through answers nothing, so a question for it comes back as it was sent.
            talk.Writer.PassThrough(card);
            talk.Writer.GetVersion(card);
            yield return talk.Send(() => talk.Answer(card, Command.GetVersion) is not null, patienceFactor: 10);
            if (talk.Answer(card, Command.GetVersion) != 0)
            {
                yield return talk.Fail($"card {card} does not pass bytes through");
            }
        }

        talk.Writer.EnterBootloader(_number);
        talk.Line.Flush(talk.Now);
        yield return talk.Sleep(StartTime);
    }

    /// <summary>
    /// 65 <c>ff</c> restart a card that passes bytes through. It drops those that follow, so each card may need its own round.
    /// </summary>
    private bool TryRecover()
    {
        for (var round = 0; round <= _before.Count; round++)
        {
            _line.Dispose();
            _line.Sleep(StartTime);
            if (_line.TryOpen())
            {
                _line.Run([_line.Talk.Pad(Padding.FrameOfZeros, Padding.EndsPerCard * Others.Count())]);
                _line.Sleep(StartTime);
                if (_line.TryDiscover(Family.Psoc) && _line.Cards.Count == _before.Count)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
