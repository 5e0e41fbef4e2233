using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>One port's settings and devices, checked as far as they can be without the cards.</summary>
internal sealed class ChainPlan
{
    private readonly MachineWiring _devices;

    public ChainPlan(ChainSettings settings, MachineWiring wiring, Problems problems)
    {
        (Settings, _devices) = (settings, wiring);
        Wiring = new ChainWiring(wiring, problems);
        AssumedCards = Assume();
        Foreseen = new ChainCheck(this, AssumedCards, areWingsKnown: settings.Cards is not null).Problems;
        foreach (var problem in Foreseen)
        {
            problems.Add(problem);
        }
    }

    public ChainSettings Settings { get; }

    public ChainWiring Wiring { get; }

    /// <summary>The cards as machine.yaml gives them, with what it leaves out inferred from the addresses.</summary>
    public IReadOnlyList<CardInfo> AssumedCards { get; }

    /// <summary>What the user has been told already, and need not hear again when the cards answer.</summary>
    public IReadOnlyList<Problem> Foreseen { get; }

    /// <summary>This plan with more devices, checked against the cards that have answered.</summary>
    public ChainPlan With(IEnumerable<DeviceWiring> more, IReadOnlyList<CardInfo> cards, Problems problems) =>
        new(
            Settings with
            {
                Cards = [.. cards.Select(card => card.Wings)],
                Firmwares = [.. cards.Select(card => card.Firmware)],
                Family = cards[0].Family,
            },
            new MachineWiring([.. _devices.Devices, .. more]),
            problems
        );

    private CardInfo[] Assume()
    {
        var needs = Enumerable
            .Range(0, Math.Max(1, Math.Max(Wiring.CardsUsed, Settings.Firmwares.Count)))
            .Select(Wiring.NeedsOf)
            .ToList();
        var family = Settings.Family
            ?? (
                Settings.Cards is { } given ? WingLayouts.GuessFamily(given)
                : needs.Count > 1 || Unmet(Family.Psoc) < Unmet(Family.Stm32) ? Family.Psoc
                : Family.Stm32
            );
        var cards = Settings.Cards
            ?? [.. needs.Take(family == Family.Stm32 ? 1 : Wire.MaxCards).Select(each => Infer(each, family))];
        var usual = family == Family.Stm32 ? Firmware.UsualStm32 : Firmware.LatestPsoc;
        return [.. cards.Select((wings, card) => new CardInfo(Settings.FirmwareOf(card) ?? usual, wings))];

        int Unmet(Family candidate) => needs[0].Unmet(Infer(needs[0], candidate), candidate);
    }

    private Wings Infer(WingNeeds needs, Family family) => WingLayouts.Infer(needs, family, Settings.IsMatrixReadClosedLow);
}
