using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Connecting;

/// <summary>
/// Takes a chain from any state to one in which nothing is driven, mapped or lit. The most urgent steps come first.
/// </summary>
internal sealed class AllOff(Conversation talk, IReadOnlyList<CardInfo> cards, ChainWiring wiring)
{
    /// <summary>Half of an STM32's receive buffer.</summary>
    private const int BytesBetweenReads = 500;

    /// <summary>
    /// A write past the end of a string is dropped whole, so small pieces still darken one that is shorter than written.
    /// </summary>
    private const int BlankingPiece = 12;

    private static readonly SolenoidConfig[] AllDisabled = [.. Enumerable.Repeat(SolenoidConfig.Disabled, Wire.Solenoids)];

    private FrameWriter Writer => talk.Writer;

    private IEnumerable<int> SolenoidCards => Enumerable.Range(0, cards.Count).Where(card => cards[card].Wings.RunsSolenoids);

    /// <summary>
    /// Ends holds and disarms the machine's own rules, with frames that are safe in any state and need no answer.
    /// </summary>
    public static void WriteRelease(FrameWriter writer, int card, CardInfo info, ChainWiring wiring)
    {
        foreach (var rule in wiring.Rules.Where(_ => info.Firmware.HasMatrixRules))
        {
            foreach (var coil in rule.Coils.Select(wiring.Find).Where(coil => coil?.Card == card))
            {
                if (wiring.Find(rule.Switch) is { } trigger && (trigger.Number < Wire.DirectInputs || info.Wings.HasMatrix))
                {
                    writer.UnmapInput(card, CardInfo.Mirror(trigger.Number), coil!.Number);
                }
            }
        }

        writer.ClearKicks(card, ushort.MaxValue);
    }

    /// <param name="quietAt">When the pulses that this host is known to have started will be over.</param>
    /// <param name="sweep">Whether another host may have left mappings of its own.</param>
    public IEnumerable<Pause> Run(TimeSpan quietAt, bool sweep)
    {
        yield return OnEach(SolenoidCards, card => WriteRelease(Writer, card, cards[card], wiring));

        // A config that lands on a high output leaves it high until the next step (H2, H3). Better that none is: so wait
        // for the rules' last kicks, and for any pulse of a host that has just died.
        var runOn = wiring
            .Rules.Select(rule => new CoilRecipe(rule.Coil, rule, Firmware.UsualStm32).RuleRunOn)
            .Concat(wiring.Coils.Where(_ => sweep).Select(coil => coil.Device.MaxPulse))
            .DefaultIfEmpty()
            .Max();
        var sticks = cards.Any(card => card.Firmware.ConfigSticksUntilNext || card.Firmware.ConfigSticksUntilKick);
        yield return new Pause(sticks ? Time.Max(quietAt, talk.Now + runOn + 2.Ms()) : talk.Now);
        yield return Pause.For(Disable());
        foreach (var card in SolenoidCards)
        {
            yield return InPieces(card, sweep ? UnmapAll(card).Concat(ResetPower(card)) : ResetPower(card));
        }

        // Once more, since a stale mapping may have fired meanwhile, and no write is ever acknowledged.
        yield return Pause.For(Disable());
        for (var card = 0; card < cards.Count; card++)
        {
            yield return InPieces(card, Darken(card));
        }
    }

    public Pause StopServos() =>
        OnEach(
            wiring
                .Servos.Select(servo => servo.Card)
                .Distinct()
                .Where(card => card < cards.Count && cards[card].Firmware.HasServos),
            card =>
                wiring
                    .Servos.FindAll(servo => servo.Card == card)
                    .ForEach(servo => Writer.Fade(card, FadeRegion.Servos, servo.Number - ChainWiring.FirstServoPin, [0]))
        );

    private IEnumerable<Pause> Disable()
    {
        foreach (var card in SolenoidCards)
        {
            var (firmware, solenoids) = (cards[card].Firmware, cards[card].Wings.Solenoids);
            if (firmware.ConfigSticksUntilNext)
            {
                // This may freeze a dead host's lease at full power, so the config that frees it must not wait for a reply.
                Writer.ClearKicks(card, ushort.MaxValue);
                Writer.ConfigureSolenoids(card, AllDisabled);
                talk.Line.Flush(talk.Now);
                yield return talk.Sleep(2.Ms());
            }

            yield return talk.Tell(card, () =>
            {
                Writer.ClearKicks(card, ushort.MaxValue);
                Writer.ConfigureSolenoids(card, AllDisabled);
            });
            if (firmware.ConfigSticksUntilKick)
            {
                // The config goes again, since a kick after one that was lost would fire every coil for real.
                yield return talk.Tell(card, () =>
                {
                    Writer.ConfigureSolenoids(card, AllDisabled);
                    Writer.SetKickBits(card, solenoids, solenoids);
                });
                yield return talk.Tell(card, () => Writer.ClearKicks(card, ushort.MaxValue));
            }
            else if (firmware.Family == Family.Stm32)
            {
                yield return talk.Tell(card, () => Writer.ConfigureSolenoids(card, AllDisabled));
            }
        }
    }

    /// <summary>
    /// Mappings cannot be read back or cleared together. A pin that is no input cannot fire a coil, but can keep it held.
    /// </summary>
    private IEnumerable<Action> UnmapAll(int card)
    {
        var info = cards[card];
        var holders = wiring
            .Coils.Where(coil => coil.Card == card && coil.Device.CanHold)
            .Select(coil => coil.Number)
            .ToHashSet();
        var direct =
            from solenoid in Solenoids(card)
            from input in Enumerable.Range(0, info.Firmware.HasMapping ? Wire.DirectInputs : 0)
            where (info.Inputs & (1u << input)) != 0 || holders.Contains(solenoid)
            select (input, solenoid);
        var matrix = Enumerable
            .Range(Wire.DirectInputs, info.Wings.HasMatrix && info.Firmware.HasMatrixRules ? Wire.MatrixInputs : 0)
            .Select(input => (input, solenoid: 0));
        return direct.Concat(matrix).Select(pair => (Action)(() => Writer.UnmapInput(card, pair.input, pair.solenoid)));
    }

    private IEnumerable<Action> ResetPower(int card) =>
        Solenoids(card)
            .Where(_ => cards[card].Firmware.HasKickPower)
            .Select(solenoid => (Action)(() => Writer.SetKickPower(card, solenoid, CoilRecipe.FullPower)));

    private IEnumerable<Action> Darken(int card)
    {
        var (firmware, wings, _) = cards[card];
        if (wings.Lamps != 0)
        {
            yield return () => Writer.Incandescent(card, LampAction.SetAll, 0);
        }

        foreach (
            var wing in Enumerable
                .Range(0, Wings.Count)
                .Where(wing => firmware.HasLampFades && (byte)(wings.Lamps >> (8 * wing)) != 0)
        )
        {
            yield return () => Writer.Fade(card, FadeRegion.Lamps, 8 * wing, new byte[8]);
        }

        if (wings.HasLampMatrix && firmware.HasLampMatrix)
        {
            yield return () => Writer.Fade(card, FadeRegion.LampMatrix, 0, new byte[64]);
        }

        // A PSoC does not check pixel numbers, and its count cannot be read. A black table darkens any number of them.
        foreach (var entry in Enumerable.Range(0, wings.HasPixels && firmware.Family == Family.Psoc ? Wire.ColourTableSize : 0))
        {
            yield return () => Writer.SetColourTableEntry(card, entry, [0, 0, 0]);
        }

        // Nor can an STM32's, and older firmware writes on past the end of the string: only the machine's own pixels are touched.
        var length = wings.HasPixels && firmware.Family == Family.Stm32 ? wiring.StringLength(card) : 0;
        var mayRunOver = wiring.Lights.Exists(light => light.Card == card && light.Device.IsSpare);
        foreach (var piece in Enumerable.Range(0, length).Chunk(mayRunOver ? 1 : BlankingPiece))
        {
            yield return () => Writer.Fade(card, FadeRegion.Pixels, piece[0], new byte[piece.Length]);
        }
    }

    private IEnumerable<int> Solenoids(int card) =>
        Enumerable.Range(0, Wire.Solenoids).Where(solenoid => (cards[card].Wings.Solenoids & (1 << solenoid)) != 0);

    private Pause OnEach(IEnumerable<int> some, Action<int> write) =>
        Pause.For(some.Select(card => talk.Tell(card, () => write(card))));

    private Pause InPieces(int card, IEnumerable<Action> frames) =>
        Pause.For(
            frames
                .Chunk(BytesBetweenReads / (Wire.FrameOverhead + Wire.FadeHeader + BlankingPiece))
                .Select(piece => talk.Tell(card, () => Array.ForEach(piece, write => write())))
        );
}
