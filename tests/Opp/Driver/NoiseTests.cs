using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Driver;

public class NoiseTests
{
    public static TheoryData<string> Families => Machines.Families;

    [Theory]
    [MemberData(nameof(Families))]
    public void No_single_slip_in_a_reply_makes_a_switch_event_and_each_is_counted(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var (changes, board) = (table.RecordSwitches(), table.Machine.Boards[0]);
        var slips = Enumerable
            .Range(0, 8)
            .Select(bit => (Func<byte, byte[]>)(value => [(byte)(value ^ (1 << bit))]))
            .Concat(Enumerable.Range(0, 256).Select(extra => (Func<byte, byte[]>)(value => [(byte)extra, value])))
            .Append(_ => []);

        foreach (var (slip, place) in slips.SelectMany(slip => Enumerable.Range(0, 8).Select(place => (slip, place))))
        {
            var (errors, polls, seen) = (board.Errors, board.Polls, 0);
            table.WaitUntil(() => board.Polls > polls).Cable("0").ToHost = sent =>
                sent.ToArray().SelectMany(value => seen++ == place ? slip(value) : [value]).ToArray();
            table.WaitUntil(() => board.Errors > errors && board.Polls > polls + 3, 100.Ms());
        }

        Assert.Empty(changes);
        Assert.Single(table.Log, line => line.Contains("damaged or lost"));
        table.Hit("target");
        Assert.Equal(["+target", "-target"], changes);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void An_answer_from_a_card_that_is_not_there_is_an_error_and_no_event(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var changes = table.RecordSwitches();

        table.Cable("0").InjectToHost([0x23, 0x08, 0, 0, 0, 0, 0xf6]);
        table.Wait(20.Ms()).Hit("target");

        Assert.Equal(1, table.Machine.Boards[0].Errors);
        Assert.Equal(["+target", "-target"], changes);
    }

    [Theory]
    [InlineData(0x01)]
    [InlineData(0x80)]
    [InlineData(0xff)]
    public void A_fade_with_a_damaged_length_cannot_swallow_the_disarming_of_a_flipper_for_long(byte length)
    {
        using var table = Table.Start(Machines.TwoBoards.Replace("1-0-0, count", "0-0-0, count")).Arm();
        table.ExpectsAbuse = true;
        table.Cable("0").ToDevice = sent => sent is [0x20, 0x40, ..] ? (byte[])[.. sent[..4], length, .. sent[5..]] : sent;
        table.Close("button").Wait(100.Ms()).Machine.Lights.CreateLayer(0).Set(table.LightNamed("strip", 3), Colour.White);
        table.Wait(2.Ms()).Cable("0").ToDevice = null;

        table.Machine.Flippers["left"].IsEnabled = false;

        Assert.Equal(0, table.Wait(250.Ms()).MeasurePower("flipper", 1.Seconds()));
        Assert.Equal((Colour.White, Colour.Off), (table.Light("strip", 3), table.Light("strip", 4)));
        Assert.Equal(0, table.Machine.Boards[0].Losses);
    }

    [Theory]
    [MemberData(nameof(Machines.Firmwares), MemberType = typeof(Machines))]
    public void A_short_pulse_whose_config_is_lost_runs_at_the_usual_length_and_does_not_freeze_on(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware).Replace("pulse: 15ms", "pulse: 45ms"));
        table.Cable("0").ToDevice = sent =>
            sent.IndexOf<byte>([0x20, 0x14, 4, 2, 3]) is >= 0 and var at
                ? (byte[])[.. sent[..(at + 6)], (byte)~sent[at + 6], .. sent[(at + 7)..]]
                : sent;

        table.Machine.Coils["kicker"].Pulse(3.Ms());

        Assert.InRange(table.Wait(2.Seconds()).OnTimeMs("kicker"), 3, 46);
    }

    [Theory]
    [InlineData("1.0.0.4", 0, 3)]
    [InlineData("2.3.0.5", 0, 3)]
    [InlineData("1.0.0.4", 16, 16)]
    [InlineData("2.3.0.5", 16, 16)]
    public void A_poll_that_noise_turns_into_input_settings_makes_no_phantom_switch(string firmware, int first, int last)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var (changes, garble) = (table.RecordSwitches(), new FrameWriter());
        garble.ConfigureInputs(0, [.. Enumerable.Range(0, 32).Select(input => (InputMode)(input >= first && input <= last ? 1 : 0))]);
        table.Cable("0").ToDevice = _ =>
        {
            table.Cable("0").ToDevice = null;
            return garble.Written;
        };

        table.Wait(1.Seconds()).Hit("button").Hit("target");

        Assert.Equal(["+button", "-button", "+target", "-target"], changes);
    }

    [Fact]
    public void An_all_off_gets_through_even_if_noise_gives_the_card_another_address()
    {
        using var table = Table.Start(Machines.Small("1.0.0.0"));
        table.Cable("0").ToDevice = sent =>
        {
            var isFirstConfig = sent.IndexOf<byte>([0x20, 0x06]) >= 0;
            table.Cable("0").ToDevice = isFirstConfig ? null : table.Cable("0").ToDevice;
            return isFirstConfig ? (byte[])[0xf0, 0x20, 0xff, .. sent] : sent;
        };

        table.Machine.Stop();

        Assert.True(table.WaitUntil(() => table.Machine.IsStopped).Machine.Boards[0].IsConfirmedOff);
    }

    [Theory]
    [InlineData("1.0.0.0", 3)]
    [InlineData("1.0.0.4", 3)]
    [InlineData("1.0.0.4", 10)]
    public void A_hold_of_the_cards_own_that_is_damaged_on_its_way_comes_on_all_the_same(string firmware, int damagedByte)
    {
        using var table = Table.Start(Machines.Small(firmware));
        table.Cable("0").ToDevice = sent =>
        {
            table.Cable("0").ToDevice = null;
            return (byte[])[.. sent[..damagedByte], (byte)(sent[damagedByte] ^ 8), .. sent[(damagedByte + 1)..]];
        };

        table.Machine.Coils["magnet"].Hold();

        Assert.InRange(table.Wait(200.Ms()).MeasurePower("magnet", 1.Seconds()), 0.45, 0.5);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_flippers_config_that_noise_has_garbled_is_replaced_once_the_line_is_calm(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        var garble = new FrameWriter();
        garble.ConfigureSolenoid(0, 0, SolenoidConfig.Of(SolenoidMode.OnOff, 40));
        table.Cable("0").ToDevice = sent =>
        {
            table.Cable("0").ToDevice = null;
            return (byte[])[.. garble.Written, .. sent];
        };

        MakeNoise(table).Wait(1.Seconds()).Close("button").Wait(50.Ms());

        Assert.InRange(table.MeasurePower("flipper", 1.Seconds()), 0.2, 0.26);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void After_noise_a_flipper_is_unmapped_once_and_only_for_a_few_rounds(string firmware)
    {
        using var table = MakeNoise(Table.Start(Machines.Small(firmware)).Arm());
        var gaps = new List<TimeSpan>();
        TimeSpan? unmappedAt = null;
        table.Cable("0").ToDevice = sent =>
        {
            unmappedAt ??= sent.IndexOf<byte>([0x20, 0x17, 0, 0x80]) >= 0 ? table.Now : null;
            if (unmappedAt is { } since && sent.IndexOf<byte>([0x20, 0x17, 0, 0]) >= 0)
            {
                gaps.Add(table.Now - since);
                unmappedAt = null;
            }

            return sent;
        };

        table.Wait(10.Seconds());

        Assert.InRange(Assert.Single(gaps), 1.Ms(), 20.Ms());
    }

    private static Table MakeNoise(Table table)
    {
        for (var error = 0; error < 3; error++)
        {
            table.Wait(30.Ms()).Cable("0").InjectToHost([0x55]);
        }

        return table;
    }
}
