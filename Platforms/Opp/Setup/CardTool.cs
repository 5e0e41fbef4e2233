using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Driver.Connecting;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>
/// Changes what one card keeps in flash. Each change is planned first, writes nothing until applied, and is read back.
/// </summary>
public sealed class CardTool : IDisposable
{
    internal const string IgnoresSettings =
        "accepts the commands that erase and save its settings but ignores them, since its bootloader writes those";
    internal const string PowerOff =
        "Switch the coil power off first: pins float while a card restarts, and an erased card makes inputs of them.";

    private const int Attempts = 3;

    /// <summary>A card must hear nothing for 100 ms after a flash write. The rest is for the frame to get there.</summary>
    private static readonly TimeSpan FlashTime = 200.Ms();

    private readonly SetupLine _line;
    private readonly int? _card;

    /// <param name="card">Its place in the chain. It may be left out where there is only one, and for <see cref="Found"/>.</param>
    public CardTool(IConnector connector, IWaiter waiter, string port, int? card)
    {
        (_line, _card) = (new SetupLine(connector, waiter, port), card);
        if (!_line.TryDiscover())
        {
            _line.Dispose();
            throw new CardException(_line.Fault!);
        }
    }

    /// <summary>The card that was named, or else all.</summary>
    public IReadOnlyList<FoundCard> Found => _card is null ? _line.FoundCards : [_line.FoundCards[Number]];

    internal SetupLine Line => _line;

    internal int Number =>
        (_card, _line.Cards.Count) switch
        {
            (null or 0, 1) => 0,
            (_, 1) => throw new CardException($"{_line.Path} has only card 0"),
            ({ } card, var count) when card < count => card,
            (_, var count) => throw new CardException($"{_line.Path} has the cards 0 to {count - 1}; name one with --card"),
        };

    internal CardInfo Card => _line.Cards[Number];

    internal string Subject => $"card {Number} on {_line.Path}";

    private Conversation Talk => _line.Talk;

    /// <summary>A blank serial number is set by itself. Any other can be changed only with all the card's settings.</summary>
    public Change PlanSerial(CardWishes wishes)
    {
        var (serial, isAlone) = (wishes.Serial!.Value, wishes is { Wings: [], HasPixelSettings: false, Servos: [], Rules: [] });
        CheckSerial(serial, Card.Serial);
        if (!isAlone || (Card.Serial ?? serial) != serial)
        {
            return PlanSave(wishes);
        }

        var lasts =
            Card.Family == Family.Psoc
                ? "Only a firmware upgrade can clear it again."
                : "Changing it later resets the card's other settings.";
        string[] steps = [TurnOffStep(), $"Give {Subject} the serial number {serial}. {lasts}", "Read it back."];
        return new Change(Card.Serial is null ? steps : [], () =>
        {
            TurnOff();
            WriteSerial(serial);
            return $"Card {Number} has the serial number {serial}.";
        });
    }

    public Change PlanSave(CardWishes wishes)
    {
        RequireSaving();
        var (settings, serial) = (new CardSettings(Card, wishes), wishes.Serial ?? Card.Serial);
        CheckSerial(serial, Card.Serial);
        var isWiping = Card.Serial is not null && serial != Card.Serial;
        return new Change(
            [
                PowerOff,
                TurnOffStep(),
                .. isWiping
                    ? [$"Erase {Subject} and restart it, which wipes its serial number, {Card.Serial}."]
                    : Array.Empty<string>(),
                $"Erase {Subject}, and save all of this. Only wings and serial number can be read from a card, "
                    + "so any other setting that it has is lost.",
                $"  serial number: {serial?.ToString() ?? "blank"}{(serial == Card.Serial ? ", as now" : "")}",
                .. settings.Summary.Select(line => $"  {line}"),
                "Restart it, and read back its wings and serial number.",
            ],
            () => Guarded(() => Save(settings, serial))
        );
    }

    public Change PlanErase()
    {
        RequireSaving();
        var (before, wipes) = (Card, Card is { Family: Family.Stm32, Serial: not null });
        return new Change(
            [
                PowerOff,
                TurnOffStep(),
                $"Erase {Subject}: its wings {Card.Wings}, pixels, servos and power-on rules. It comes back with four input wings.",
                .. wipes
                    ? [$"That also wipes its serial number, {Card.Serial}, so a machine.yaml that names it will not find it."]
                    : Array.Empty<string>(),
                "Restart it, and read back its wings and serial number.",
            ],
            () =>
                Guarded(() =>
                {
                    Wipe();
                    return $"Card {Number} is erased.{(wipes ? $" Its serial number was {before.Serial}, and is now blank." : "")}";
                })
        );
    }

    /// <summary>Upgrades one card of a PSoC chain.</summary>
    /// <param name="serial">The serial number to give it afterwards; by default the one that it has.</param>
    /// <param name="command">How the plan names the flasher.</param>
    /// <param name="flash">Runs the flasher while the port is closed. Returns null, or how it failed.</param>
    public Change PlanUpgrade(uint? serial, string command, Func<string?> flash) =>
        new ChainUpgrade(this, serial).Plan(command, flash);

    public string Reset()
    {
        _line.Restart(Number);
        return $"Card {Number} has restarted with its saved settings. Its saved rules, if it has any, are live.";
    }

    public void Dispose() => _line.Dispose();

    internal string TurnOffStep() => $"Turn every output on {_line.Path} off.";

    /// <summary>An erase freezes the outputs as they are (H13), and so does any flash write for a moment.</summary>
    internal void TurnOff() =>
        _line.Run(
            new AllOff(Talk, _line.Cards, new ChainWiring(new MachineWiring([]), new Problems())).Run(Time.LongAgo, sweep: true)
        );

    /// <param name="old">What the card will have when the new one is written.</param>
    internal void CheckSerial(uint? serial, uint? old)
    {
        var fault =
            serial is not { } number || serial == old ? null
            : (Card with { SerialNumber = number }).Serial is null
                ? $"{serial} is what a blank {Values.Word(Card.Family)} card reads, so it cannot be its serial number"
            : old is null ? null
            : Card.Family == Family.Psoc
                ? $"{Subject} has the serial number {old}, and only new firmware clears a psoc's: "
                    + "see \"backbox opp upgrade --serial\""
            : Card.Firmware.IgnoresStoredSettings
                ? $"its serial number is {old} already, and firmware {Card.Firmware} {IgnoresSettings}"
            : null;
        if (fault is not null)
        {
            throw new CardException($"{fault}. Nothing was changed");
        }
    }

    /// <summary>A write that succeeds gets no reply, so the number is read back.</summary>
    internal void WriteSerial(uint serial)
    {
        for (var attempt = 0; attempt < Attempts && Card.Serial is null; attempt++)
        {
            _line.Run(WriteFlash(card => Talk.Writer.SetSerialNumber(card, serial)));
            if (!_line.TryDiscover(Card.Family))
            {
                throw new CardException(_line.Fault!);
            }
        }

        if (Card.Serial != serial)
        {
            throw new CardException($"{Subject} did not take the serial number {serial}; it reads {Card.SerialText}");
        }
    }

    private static string Describe(CardInfo card) => $"the wings {card.Wings} and the serial number {card.SerialText}";

    private void RequireSaving()
    {
        if (Card.Firmware.IgnoresStoredSettings)
        {
            throw new CardException(
                $"{Subject} has firmware {Card.Firmware}, which {IgnoresSettings}. Use the tool that came with that firmware"
            );
        }
    }

    /// <summary>What is lost with an erase must not be lost with the command too.</summary>
    private string Guarded(Func<string> change)
    {
        var before = Card;
        try
        {
            return change();
        }
        catch (CardException failure)
        {
            throw new CardException(
                $"{failure.Message.TrimEnd('.')}. The card may be erased now: keep the coil power off, "
                    + $"look at it with \"backbox scan\", and try again. It had {Describe(before)}"
            );
        }
    }

    private string Save(CardSettings settings, uint? serial)
    {
        if (Card.Serial is not null && Card.Serial != serial)
        {
            Wipe();
        }

        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            TurnOff();

            // An STM32 saves the serial number that it started with or has been given since.
            if (serial is not null)
            {
                WriteSerial(serial.Value);
            }

            _line.Run(Rewrite(settings));
            _line.Restart(Number);
            if (Card.Wings == settings.Wings && Card.Serial == serial)
            {
                return $"Saved. After its restart, {Subject} reports {Describe(Card)}.";
            }
        }

        throw new CardException($"{Subject} did not keep its settings: it reports {Describe(Card)}");
    }

    private void Wipe()
    {
        TurnOff();
        _line.Run(Erase());
        _line.Restart(Number);
        if (Card.Wings != CardSettings.BlankWings || Card is { Family: Family.Stm32, Serial: not null })
        {
            throw new CardException($"{Subject} is not blank after its erase");
        }
    }

    /// <summary>
    /// Twice, since no write is acknowledged, and a save with no erase before it is lost or corrupts the store.
    /// </summary>
    private IEnumerable<Pause> Erase() => Enumerable.Range(0, 2).SelectMany(_ => WriteFlash(Talk.Writer.Erase));

    private IEnumerable<Pause> Rewrite(CardSettings settings)
    {
        var (card, writer) = (Number, Talk.Writer);
        yield return Pause.For(Erase());
        yield return Talk.Ask(
            () =>
            {
                writer.SetWings(card, settings.Wings);
                writer.GetWings(card);
            },
            () => Talk.Answer(card, Command.GetWings) == settings.Wings.Packed,
            $"card {card} does not take the wings"
        );

        // These cannot be read back, so each goes twice.
        foreach (var frame in settings.Frames(writer, card).SelectMany(frame => new[] { frame, frame }))
        {
            yield return Talk.Tell(card, frame);
        }

        yield return Pause.For(WriteFlash(writer.Save));
    }

    /// <summary>The frame goes alone, with no read behind it, down a line that has just been seen to be in step.</summary>
    private IEnumerable<Pause> WriteFlash(Action<int> write)
    {
        yield return Talk.Tell(Number, () => { });
        yield return Talk.Sleep(5.Ms());
        write(Number);
        Talk.Line.Flush(Talk.Now);
        yield return Talk.Sleep(FlashTime);
    }
}
