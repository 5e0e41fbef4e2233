using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;
using Backbox.Platforms.Opp.Setup;
using static Backbox.Tests.Bench.Setup.Shelf;

namespace Backbox.Tests.Bench.Setup;

public class CardToolTests
{
    private static readonly CardWishes NewWings = new() { Wings = ["input", "solenoid", "solenoid", "lamp"] };

    [Theory]
    [InlineData("2.3.0.5")]
    [InlineData("2.4.0.0")]
    [InlineData("1.0.0.4")]
    public void A_blank_serial_number_is_set_without_touching_the_settings(string firmware)
    {
        using var shelf = With(
            Shelf.Setup(firmware) with
            {
                Solenoids = new Dictionary<int, SolenoidConfig> { [1] = new(SolenoidMode.UseSwitch, 20, 0) },
            }
        );
        shelf.Apply(tool => tool.PlanSerial(new CardWishes { Serial = 7 }));
        Assert.Equal(7u, shelf.AfterPowerCycle()[0].Serial);
        Assert.Equal(20, Fire(shelf, input: 1, solenoid: 1).TotalMilliseconds, tolerance: 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_stm32s_serial_number_is_changed_and_its_wings_stay(bool restartDropsUsb)
    {
        using var shelf = With(Shelf.Setup("2.3.0.5", serial: 1) with { RestartDropsUsb = restartDropsUsb });
        Assert.Contains(
            "any other setting that it has is lost",
            shelf.Apply(tool => tool.PlanSerial(new CardWishes { Serial = 2 }))
        );
        shelf.Card.Restart();
        shelf.Pass(10.Ms());
        Assert.Equal((2u, Coils), (shelf.Card.Flash.Serial, shelf.Card.Wings));
    }

    [Fact]
    public void An_stm32_is_followed_when_it_comes_back_under_another_name_and_its_neighbour_is_left_alone()
    {
        using var shelf = new Shelf(
            (Port, Wire.Stm32UsbId, [Shelf.Setup("2.3.0.5", serial: 1)]),
            ("other", Wire.Stm32UsbId, [Shelf.Setup("2.3.0.5")])
        );
        shelf.Connector["other"].ToDevice = _ => throw new InvalidOperationException("The neighbour was written to.");
        shelf.Meanwhile = () =>
            shelf.Cable.Endpoint = new SerialEndpoint(shelf.Card.Restarts == 0 ? Port : $"port{shelf.Card.Restarts}", Wire.Baud);
        Assert.Contains("card 0 on port2 reports", shelf.Apply(tool => tool.PlanSerial(new CardWishes { Serial = 2 })));
    }

    [Theory]
    [InlineData("2.3.0.5")]
    [InlineData("2.0.0.0")]
    [InlineData("1.0.0.4")]
    [InlineData("1.0.0.0")]
    public void New_wings_last_and_keep_the_serial_number_and_a_coil_that_was_on_is_off_before_the_erase(string firmware)
    {
        using var shelf = With(Shelf.Setup(firmware, serial: 3));
        shelf.Send(writer => writer.Inventory());
        shelf.Send(writer =>
        {
            writer.ConfigureSolenoid(0, 1, SolenoidConfig.Of(SolenoidMode.OnOff, 10));
            writer.Kick(0, 1);
        });
        var wasOnAtErase = new List<bool>();
        shelf.Cable.ToDevice = bytes =>
        {
            wasOnAtErase.AddRange(bytes is [0x20, 0x0c, _] ? [shelf.Card.Coil(1).IsDriven] : []);
            return bytes;
        };

        shelf.Apply(tool => tool.PlanSave(NewWings));

        Assert.Equal([false, false], wasOnAtErase);
        var card = shelf.AfterPowerCycle()[0];
        Assert.Equal(NewWings.Wings, card.Wings);
        Assert.Equal(3u, card.Serial);
    }

    [Fact]
    public void Planning_writes_nothing()
    {
        using var shelf = With(Shelf.Setup("1.0.0.4"));
        using var tool = shelf.Open();
        shelf.Cable.ToDevice = _ => throw new InvalidOperationException("Something was written.");
        Change[] plans =
        [
            tool.PlanSave(NewWings),
            tool.PlanErase(),
            tool.PlanSerial(new CardWishes { Serial = 1 }),
            tool.PlanUpgrade(null, "", () => null),
        ];
        Assert.All(plans, plan => Assert.NotEmpty(plan.Steps));
    }

    [Fact]
    public void One_card_of_a_chain_is_changed_and_the_others_stay()
    {
        using var shelf = With(Shelf.Setup("1.0.0.4"), Shelf.Setup("1.0.0.4"), Shelf.Setup("1.0.0.0"));
        Assert.Contains(
            "name one with --card",
            Assert.Throws<CardException>(() => shelf.Apply(tool => tool.PlanSave(NewWings))).Message
        );
        shelf.Apply(tool => tool.PlanSave(NewWings), card: 1);
        Assert.Equal([0, 1, 0], shelf.Cards.Select(card => card.Restarts));
        Assert.Equal(["solenoid", "input", "solenoid"], shelf.AfterPowerCycle().Select(card => card.Wings[0]));
    }

    [Theory]
    [InlineData("2.3.0.5", 0x0c)]
    [InlineData("2.3.0.5", 0x0e)]
    [InlineData("2.3.0.5", 0x06)]
    [InlineData("2.3.0.5", 0x0b)]
    [InlineData("2.3.0.5", 0x04)]
    [InlineData("1.0.0.4", 0x0c)]
    [InlineData("1.0.0.4", 0x0b)]
    public void A_frame_that_is_damaged_on_the_way_does_not_spoil_a_save(string firmware, byte command)
    {
        using var shelf = With(Shelf.Setup(firmware, serial: 3));
        var (hasErased, isDamaged) = (false, false);
        shelf.Cable.ToDevice = bytes =>
        {
            var sent = bytes.ToArray();
            hasErased |= sent is [0x20, 0x0c, _];
            if (hasErased && !isDamaged && sent is [0x20, var first, ..] && first == command)
            {
                sent[Wire.DataLength((Command)command)!.Value + 2] ^= 1;
                isDamaged = true;
            }

            return sent;
        };

        shelf.Apply(tool => tool.PlanSave(NewWings with { Rules = [new SavedRule(4, 15.Ms())] }));

        Assert.True(isDamaged);
        Assert.Equal(15, Fire(shelf, input: 8, solenoid: 4).TotalMilliseconds, tolerance: 1);
        Assert.Equal(3u, shelf.AfterPowerCycle()[0].Serial);
    }

    [Fact]
    public void A_cable_that_is_pulled_after_the_erase_leaves_the_old_wings_and_number_in_the_message()
    {
        using var shelf = With(Shelf.Setup("2.3.0.5", serial: 3));
        shelf.Meanwhile = () => (shelf.Card.Flash.Serial == 3 ? null : (Action)shelf.Cable.Unplug)?.Invoke();
        var message = Assert.Throws<CardException>(() => shelf.Apply(tool => tool.PlanSave(NewWings))).Message;
        Assert.Contains("It had the wings [solenoid, input, lamp, input] and the serial number 3", message);
    }

    [Fact]
    public void Pixels_servos_and_rules_are_saved_together_and_work_with_no_host()
    {
        using var shelf = With(Shelf.Setup("2.3.0.5", CardSettings.BlankWings));
        shelf.Apply(tool =>
            tool.PlanSave(
                new CardWishes
                {
                    Wings = ["pixels_solenoid", "solenoid", "matrix_strobe_low", "matrix_return"],
                    Pixels = 2,
                    PixelType = "grbw",
                    StartColour = new Colour(9, 0, 0),
                    Servos = [Parse(SavedServo.Value, "10:1.25ms"), Parse(SavedServo.Value, "11")],
                    Rules = [Parse(SavedRule.Value, "4:30ms:25%"), Parse(SavedRule.Value, "2:12ms@40")],
                }
            )
        );
        var card = shelf.Card;
        card.Restart();

        Assert.Equal([0, 9, 0, 0, 0, 9, 0, 0], card.Pixels.ToArray());
        Assert.Equal((1250.Us(), TimeSpan.Zero), (card.ServoWidth(2), card.ServoWidth(3)));
        Assert.Equal(12, Fire(shelf, CardInfo.Mirror(40), solenoid: 2).TotalMilliseconds, tolerance: 1);
        Assert.Equal(30 + (0.25 * 970), Fire(shelf, input: 8, solenoid: 4).TotalMilliseconds, tolerance: 6);
        Assert.Equal(TimeSpan.Zero, Fire(shelf, input: 9, solenoid: 5));
    }

    [Fact]
    public void White_as_the_start_colour_is_not_taken_for_the_test_pattern()
    {
        using var shelf = With(Shelf.Setup("2.3.0.5", Coils.With(0, Wing.Pixels)));
        shelf.Apply(tool =>
            tool.PlanSave(
                new CardWishes
                {
                    Pixels = 2,
                    StartColour = Colour.White,
                    IsClocked = true,
                }
            )
        );
        Assert.Equal([254, 255, 255, 254, 255, 255], shelf.Card.Pixels.ToArray());
        Assert.True(shelf.Card.HasClockedPixels);
    }

    [Fact]
    public void A_psocs_pixel_count_and_colour_table_are_saved()
    {
        using var shelf = With(Shelf.Setup("1.0.0.4", Coils.With(2, Wing.Pixels)));
        shelf.Apply(tool => tool.PlanSave(new CardWishes { Pixels = 2, Colours = [(5, new Colour(1, 2, 3))] }));
        shelf.Send(writer => writer.SetPixel(0, 1, PixelMode.Steady, 5));
        Assert.Equal([2, 1, 3], shelf.Card.Pixels[3..].ToArray());
    }

    [Theory]
    [InlineData("2.3.0.5", null)]
    [InlineData("1.0.0.4", 3u)]
    public void An_erase_leaves_four_input_wings_and_says_beforehand_if_the_serial_number_goes(string firmware, uint? serial)
    {
        using var shelf = With(Shelf.Setup(firmware, serial: 3));
        Assert.Equal(serial is null, shelf.Apply(tool => tool.PlanErase()).Contains("also wipes its serial number, 3"));
        Assert.Equal((serial, CardSettings.BlankWings), (shelf.AfterPowerCycle()[0].Serial, shelf.Card.Wings));
    }

    [Fact]
    public void A_reset_restarts_only_its_card()
    {
        using var shelf = With(Shelf.Setup("1.0.0.4"), Shelf.Setup("1.0.0.4"));
        using var tool = shelf.Open(card: 1);
        tool.Reset();
        Assert.Equal([0, 1], shelf.Cards.Select(card => card.Restarts));
    }

    [Theory]
    [InlineData("2.4.0.0", "wings input input input solenoid", "ignores them")]
    [InlineData("2.4.0.0", "erase", "ignores them")]
    [InlineData("2.4.0.0", "serial 4", "ignores them")]
    [InlineData("2.3.0.5", "serial 4294967295", "what a blank stm32 card reads")]
    [InlineData("1.0.0.4", "serial 4", "only new firmware clears")]
    [InlineData("1.0.0.4", "wings input input matrix_strobe matrix_return", "must be wing 3")]
    [InlineData("1.0.0.4", "wings input input pixels input", "--pixels")]
    [InlineData("2.3.0.5", "wings input input matrix_strobe input", "needs both")]
    [InlineData("2.3.0.5", "wings pixels_solenoid input input input", "plain solenoid wing")]
    [InlineData("2.0.1.0", "wings input input matrix_strobe_low matrix_return", "needs firmware 2.1.0.0")]
    [InlineData("2.3.0.5", "pixels 30", "drive no pixels")]
    [InlineData("2.2.0.0", "servo 8", "needs firmware 2.2.0.2")]
    [InlineData("2.3.0.5", "rule 4:10ms", "no solenoid 4")]
    [InlineData("2.3.0.5", "rule 1:10ms@9", "only from its own input, 1")]
    [InlineData("2.3.0.5", "rule 1:10ms@40", "have none")]
    [InlineData("2.3.0.5", "rule 1:10ms:2%", "as weakly")]
    [InlineData("2.3.0.5", "upgrade", "only psoc cards")]
    public void What_a_card_cannot_do_is_refused_before_anything_is_written(string firmware, string request, string reason)
    {
        using var shelf = With(Shelf.Setup(firmware, serial: 3));
        using var tool = shelf.Open();
        var words = request.Split(' ');
        Assert.Contains(
            reason,
            Assert
                .Throws<CardException>(() =>
                    words[0] switch
                    {
                        "erase" => tool.PlanErase(),
                        "upgrade" => tool.PlanUpgrade(null, "", () => null),
                        "serial" => tool.PlanSerial(new CardWishes { Serial = uint.Parse(words[1]) }),
                        "wings" => tool.PlanSave(new CardWishes { Wings = words[1..] }),
                        "pixels" => tool.PlanSave(new CardWishes { Pixels = int.Parse(words[1]) }),
                        "servo" => tool.PlanSave(new CardWishes { Servos = [Parse(SavedServo.Value, words[1])] }),
                        _ => tool.PlanSave(new CardWishes { Rules = [Parse(SavedRule.Value, words[1])] }),
                    }
                )
                .Message
        );
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(4, 0)]
    [InlineData(4, 2)]
    [InlineData(16, 15)]
    [InlineData(16, 1)]
    public void An_upgrade_gives_the_flasher_a_line_to_one_bootloader_and_restores_the_serial_number(int count, int target)
    {
        using var shelf = With([.. Enumerable.Range(1, count).Select(serial => Shelf.Setup("1.0.0.0", serial: (uint)serial))]);

        shelf.Apply(tool => tool.PlanUpgrade(null, "flash", Flash), target);

        Assert.Equal(
            Enumerable.Range(1, count).Select(serial => (uint?)serial),
            shelf.AfterPowerCycle().Select(card => card.Serial)
        );

        string? Flash()
        {
            Assert.Equal([target], Enumerable.Range(0, count).Where(card => shelf.Cards[card].IsInBootloader));
            shelf.Cards[target].Flash.Serial = 0;
            shelf.Cards[target].Restart();

            // With all the others passing bytes through, the one card seems to be alone.
            Assert.Single(OppScan.Run(shelf.Connector, shelf, [Port]).Ports[0].Cards);
            return null;
        }
    }

    [Fact]
    public void After_a_flasher_that_failed_the_chain_is_left_ready_for_another_try()
    {
        using var shelf = With(Shelf.Setup("1.0.0.4"), Shelf.Setup("1.0.0.4", serial: 8));
        var message = Assert
            .Throws<CardException>(() => shelf.Apply(tool => tool.PlanUpgrade(null, "", () => "ended badly"), card: 1))
            .Message;
        Assert.Contains("backbox opp serial PORT 8 --card 1", message);
        Assert.Equal((0, true), (shelf.Card.Restarts, shelf.Cards[1].IsInBootloader));
    }

    [Fact]
    public void No_bootloader_is_started_unless_every_other_card_passes_bytes_through()
    {
        using var shelf = With(Shelf.Setup("1.0.0.4"), Shelf.Setup("1.0.0.4"), Shelf.Setup("1.0.0.4"));
        shelf.Cable.ToDevice = bytes => bytes is [0x22, 0x18, ..] ? bytes[3..] : bytes;
        var message = Assert
            .Throws<CardException>(() =>
                shelf.Apply(tool => tool.PlanUpgrade(null, "", () => throw new InvalidOperationException()), card: 1)
            )
            .Message;
        Assert.Contains("card 2 does not pass bytes through", message);
        using var tool = shelf.Open();
        Assert.Equal(3, tool.Found.Count);
    }

    private static T Parse<T>(Controller.Hardware.Config.ScalarValue<T> kind, string text) =>
        kind.Parse(text, out var value) is { } fault ? throw new FormatException(fault) : value;

    /// <summary>
    /// Holds a switch for a second, and returns for how long a coil was driven by the time it is long open again.
    /// </summary>
    private static TimeSpan Fire(Shelf shelf, int input, int solenoid)
    {
        var before = shelf.Card.Coil(solenoid).OnTime;
        shelf.Pass(100.Ms());
        shelf.Card.SetSwitch(input, true);
        shelf.Pass(1.Seconds());
        shelf.Card.SetSwitch(input, false);
        shelf.Pass(1.Seconds());
        return shelf.Card.Coil(solenoid).OnTime - before;
    }
}
