using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Connecting;

/// <summary>Brings a port's cards into step from any state and asks what they are. It changes no output.</summary>
/// <param name="family">Null if it is not known.</param>
internal sealed class Discovery(Conversation talk, Family? family)
{
    /// <summary>A real serial line would take six seconds over the flood, and no card on one needs it.</summary>
    private static readonly TimeSpan LongestFlood = 400.Ms();

    private int? _count;

    public List<CardInfo> Cards { get; } = [];

    public IEnumerable<Pause> Run()
    {
        yield return Pause.For(Resynchronise());
        for (var card = 0; card < _count; card++)
        {
            yield return Pause.For(Identify(card));
        }

        talk.Line.IsUsb = Cards[0].Family == Family.Stm32;
    }

    /// <summary>
    /// Tries the quickest cure first. An STM32 never needs the run of <c>ff</c>, nor a PSoC the flood of zeros.
    /// </summary>
    private IEnumerable<Pause> Resynchronise()
    {
        (int Zeros, int Ends, Family? OnlyFor)[] cures =
        [
            (Padding.FrameOfZeros, 0, null),
            (Padding.FrameOfZeros, Padding.EndsPerCard, Family.Psoc),
            (Padding.FloodOfZeros, 0, Family.Stm32),
            (Padding.FrameOfZeros, Padding.EndsPerCard * Wire.MaxCards, Family.Psoc),
            (Padding.FrameOfZeros, 0, null),
        ];
        foreach (var (zeros, ends, _) in cures.Where(cure => cure.OnlyFor is null || family is null || cure.OnlyFor == family))
        {
            yield return talk.Pad(zeros, ends, LongestFlood * (ends > 0 ? 5 : 1));
            talk.Line.NoteAnswered(zeros == Padding.FloodOfZeros ? talk.Now : Time.Never);

            // An inventory has no CRC, so it must come back the same twice.
            yield return TakeInventory();
            var first = CountInReply();
            if (first > 0)
            {
                yield return TakeInventory();
                if (CountInReply() == first)
                {
                    _count = first;
                    yield break;
                }
            }
        }

        yield return talk.Fail(
            CountInReply() == 0
                ? "what is sent comes back untouched, so no card is in the loop. Check the cards' power and the ribbon cables"
            : talk.HeardJunk
                ? "it answers with junk. ModemManager or the cytherm kernel module may be probing it (stop the one, "
                    + "blacklist the other), or it is not an OPP card"
            : "nothing answers. Check the cards' power, the cable and, on a chain, the jumper on the last card"
        );
    }

    private Pause TakeInventory()
    {
        talk.Writer.Inventory();
        return talk.Send(() => CountInReply() is not null);
    }

    private int? CountInReply() =>
        talk.Replies.Where(reply => reply.Kind == ReplyKind.Inventory).Select(reply => (int?)reply.Data).LastOrDefault();

    private IEnumerable<Pause> Identify(int card)
    {
        yield return talk.Ask(
            () =>
            {
                talk.Writer.GetVersion(card);
                talk.Writer.GetWings(card);
                talk.Writer.GetSerialNumber(card);
            },
            () => Read(card) is not null,
            $"card {card} does not say what it is"
        );
        Cards.Add(Read(card)!);
    }

    /// <summary>A version of zero is the request itself, come back unanswered.</summary>
    private CardInfo? Read(int card) =>
        (talk.Answer(card, Command.GetVersion), talk.Answer(card, Command.GetWings), talk.Answer(card, Command.GetSerialNumber))
            is ( > 0 and var version, { } wings, { } serial)
            ? new CardInfo(new Firmware((uint)version!), new Wings((uint)wings), (uint)serial)
            : null;
}
