using System.Globalization;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>What machine.yaml says about one OPP port. What it leaves out is asked of the cards.</summary>
internal sealed record ChainSettings(string Name, Place Place)
{
    public static readonly ScalarValue<uint> SerialValue = new(
        new(ValueForm.Integer, "a card's serial number, such as 0"),
        ParseSerial
    );

    private static readonly Key<string> PortKey = new("port", Values.Text, "The serial port, such as /dev/ttyUSB0 or COM3.");

    private static readonly Key<uint> SerialKey = new(
        "serial",
        SerialValue,
        "The serial number by which the card is found, on whichever port."
    );

    private static readonly Key<BoardPreset> BoardKey = new(
        "board",
        Values.Choice([.. BoardPreset.All.Select(preset => (preset.Name, preset))]),
        "A stock board, in place of cards."
    );

    private static readonly Key<Family> FamilyKey = new("family", Values.Choice<Family>(), "The kind of processor.");

    private static readonly Key<IReadOnlyList<Firmware>> FirmwareKey = new(
        "firmware",
        Values.List(
            new ScalarValue<Firmware>(
                new ValueShape(ValueForm.Text, "a version of four numbers, such as 2.3.0.5"),
                (string text, out Firmware version) => Firmware.TryParse(text, out version) ? null : ""
            )
        ),
        "The firmware version of all cards, or a list with that of each."
    );

    private static readonly Key<IReadOnlyList<IReadOnlyList<Wing>>> CardsKey = new(
        "cards",
        Values.List(Values.List(Values.Choice<Wing>())),
        "The four wings of each card."
    );

    private static readonly Key<bool> PolarityKey = new(
        "matrix_polarity",
        Values.Choice(("wing", false), ("closed_low", true)),
        "closed_low reads 0 as closed, whatever the wing."
    );

    public static IReadOnlyList<Key> Keys => [PortKey, SerialKey, BoardKey, FamilyKey, FirmwareKey, CardsKey, PolarityKey];

    public string? Port { get; init; }

    public uint? Serial { get; init; }

    public Family? Family { get; init; }

    /// <summary>Empty if not given; one version stands for every card.</summary>
    public IReadOnlyList<Firmware> Firmwares { get; init; } = [];

    public IReadOnlyList<Wings>? Cards { get; init; }

    public bool IsMatrixReadClosedLow { get; init; }

    public string Subject => $"platform \"{Name}\"";

    public static List<ChainSettings> ReadAll(IReadOnlyList<Entry> entries)
    {
        var all = new List<ChainSettings>();
        foreach (var entry in entries)
        {
            var settings = Read(entry);
            if (all.Find(other => other.Port is not null && other.Port == settings.Port) is { } samePort)
            {
                entry.Error(PortKey, $"{samePort.Subject} is on {settings.Port} too; a chain of cards is one platform");
            }

            if (
                all.Find(other => other.Serial == settings.Serial && (other.Port ?? settings.Port) is null) is
                { Serial: not null } twin
            )
            {
                entry.Error(
                    SerialKey,
                    $"{twin.Subject} has serial {settings.Serial} too; give each card its own, or name their ports"
                );
            }

            all.Add(settings);
        }

        return all;
    }

    public Firmware? FirmwareOf(int card) =>
        Firmwares switch
        {
            [var only] => only,
            _ => card < Firmwares.Count ? Firmwares[card] : null,
        };

    /// <summary>Whether <c>matrix_polarity</c> makes an input read the other way round from its wing.</summary>
    public bool IsReadInverted(int input, CardInfo card) =>
        input >= Wire.DirectInputs && IsMatrixReadClosedLow && !card.IsMatrixClosedLow;

    /// <summary>How the cards that answered differ from what is written here, or null if they do not.</summary>
    public string? FindDifference(IReadOnlyList<CardInfo> cards) =>
        Serial is { } serial && cards[0].SerialNumber != serial ? $"its serial number is {cards[0].SerialText}, not {serial}"
        : Family is { } family && cards[0].Family != family
            ? $"its family is {Values.Word(cards[0].Family)}, not {Values.Word(family)}"
        : Cards is not null && cards.Count != Cards.Count ? $"it has {Spelling.Count(cards.Count, "card")}, not {Cards.Count}"
        : cards
            .Select(
                (card, i) =>
                    FirmwareOf(i) is { } firmware && card.Firmware != firmware
                        ? $"card {i} has firmware {card.Firmware}, not {firmware}"
                    : Cards is not null && card.Wings.ToString() != Cards[i].ToString()
                        ? $"card {i} has the wings {card.Wings}, not {Cards[i]}"
                    : null
            )
            .FirstOrDefault(difference => difference is not null);

    private static ChainSettings Read(Entry entry)
    {
        var (preset, firmwares, family) = (entry.Get(BoardKey), entry.Get(FirmwareKey, []), entry.GetOrNull(FamilyKey));
        var settings = new ChainSettings(entry.Name, entry.Place)
        {
            Port = entry.Get(PortKey),
            Serial = entry.GetOrNull(SerialKey) ?? (entry.Has(PortKey) ? null : preset?.Serial),
            Family = family
                ?? (
                    preset is not null ? Protocol.Family.Stm32
                    : firmwares.Count > 0 ? firmwares[0].Family
                    : null
                ),
            Firmwares = firmwares,
            Cards = ReadCards(entry) ?? (preset is null ? null : [preset.Wings]),
            IsMatrixReadClosedLow = entry.Get(PolarityKey, false),
        };
        if (settings is { Port: null, Serial: null } && entry.IsSound)
        {
            entry.Error(entry.Place, "say where the cards are, with \"serial\" or \"port\"; \"backbox scan\" lists both");
        }

        if (preset is not null && (family == Protocol.Family.Psoc || settings.Cards is not [var wings] || wings != preset.Wings))
        {
            entry.Error(
                BoardKey,
                $"{preset.Name} is one stm32 card with the wings {preset.Wings}; remove \"board\" or what contradicts it"
            );
        }

        settings.CheckAgreement(entry);
        return settings;
    }

    private static List<Wings>? ReadCards(Entry entry)
    {
        var cards = entry.Get(CardsKey);
        if (cards is not null && (cards.Count is 0 or > Wire.MaxCards || cards.Any(card => card.Count != Wings.Count)))
        {
            entry.Error(
                CardsKey,
                $"list 1 to {Wire.MaxCards} cards of four wings each, such as [[solenoid, solenoid, input, unused]]"
            );
            return null;
        }

        return cards?.Select(card => new Wings(card[0], card[1], card[2], card[3])).ToList();
    }

    private static string? ParseSerial(string text, out uint serial) =>
        (
            text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
                ? uint.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, null, out serial)
                : uint.TryParse(text, NumberStyles.None, null, out serial)
        )
            ? null
            : "";

    private void CheckAgreement(Entry entry)
    {
        foreach (var firmware in Firmwares.Where(firmware => firmware.Family != Family))
        {
            entry.Error(
                FirmwareKey,
                $"{firmware} is {Values.Word(firmware.Family)} firmware, but the cards are {Values.Word(Family!.Value)}"
            );
        }

        if (Firmwares.Count > 1 && Firmwares.Count != (Cards?.Count ?? Math.Min(Firmwares.Count, Wire.MaxCards)))
        {
            entry.Error(FirmwareKey, "give one version for all cards, or one for each");
        }

        if (Family == Protocol.Family.Stm32 && Math.Max(Cards?.Count ?? 0, Firmwares.Count) > 1)
        {
            entry.Error(CardsKey, "stm32 cards cannot be chained; make each a platform of its own");
        }

        if (Cards is not null && WingLayouts.FindMisplaced(Cards, Family ?? WingLayouts.GuessFamily(Cards)) is { } fault)
        {
            entry.Error(CardsKey, fault);
        }
    }
}
