using System.Text;
using Backbox.Platforms.Rhio10.Emulator;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Tests.Auxiliary.Rhio10;

/// <summary>The known frames come from a client that runs real units, or are spelt out from the maker's manual.</summary>
public class WireTests
{
    private const string KnownState = ":3602090512,90000,90000,91023,1000,0000,0001,1010,0000,0126";
    private const string Nak = ":0500NAK7B\r\n";

    private static readonly (string Text, string OlderLrc, Request? Request)[] Known =
    [
        (":030300A", "30", Request.GetState),
        (":17011111100000,101000000010", "2A", Request.SetRelays(0b11111, 0b101)),
        (":17010000011111,000000000111", "2B", Request.SetRelays(0b11111_00000, 1 << 9)),
        (":17010000000000,000000000011", "2B", Request.SetRelays(0, 0)),
        (KnownState, "1C", null),
        (":0500NAK7B", "41", null),
        (":030400D", "37", Request.EnterSettingMode),
        (":030410C", "36", Request.Run),
        (":0E142222,2222,224A", "70", Request.SetRecovery(0)),
        (":0F1502222,2222,2278", "42", null),
        (":251201111,0,1111,1111,1111,1111,1111,1112", "28", null),
    ];

    private readonly EmulatedRhio10 _unit = new();
    private readonly Probe _host;

    public WireTests() => _host = new Probe(_unit);

    [Fact]
    public void Known_frames_are_read_and_spelt_alike_with_either_checksum() => Assert.All(Known, known =>
        {
            foreach (
                var (form, text) in new[]
                {
                    (Checksum.FromColon, known.Text + "\r\n"),
                    (Checksum.FromLength, known.Text[..^2] + known.OlderLrc + "\r\n"),
                }
            )
            {
                var (frame, writer) = (Assert.Single(Read(Encoding.ASCII.GetBytes(text))), new FrameWriter { Checksum = form });
                Assert.Equal(form, frame.Checksum);
                Assert.Equal(
                    text,
                    Encoding.ASCII.GetString(
                        known.Request is { } request ? request.WriteWith(writer) : writer.Write(frame.Function, frame.Data)
                    )
                );
            }
        });

    [Fact]
    public void The_known_state_is_understood()
    {
        var state = State.Parse(KnownState.AsSpan()[5..^2])!.Value;
        Assert.Equal((512, 0, 1023), (state.LevelOf(0), state.LevelOf(1), state.LevelOf(3)));
        Assert.Equal(
            (0b1000_0000_0001UL, 0b10_0000_0101UL, 0UL),
            (state.Inputs, state.RelaysThatAre(RelayState.On), state.SwitchChannels)
        );
        Assert.Equal(PortSettings.Factory, PortSettings.Parse("0000,0,1111,1111,1111,1111,1111,11"));
    }

    [Fact]
    public void The_emulator_gives_the_known_replies()
    {
        (_unit.Ports.Volts[0], _unit.Ports.Volts[3]) = (2.5025, 5);
        _unit.Ports.SetInput(0, true);
        _unit.Ports.SetInput(11, true);
        _host.Type(":17011111100000,101000000010\r\n\n:17010000011111,000000000111\r\n\n", 100.Ms());
        Assert.Equal(KnownState + "\r\n", _host.Type(":030300A\r\n"));
        Assert.Equal(Known[^1].Text + "\r\n", Ask(Request.GetPorts));
        Ask(Request.EnterSettingMode);
        Assert.Equal(":0F1502222,2222,2278\r\n", _host.Type(":0E142222,2222,224A\r\n"));
    }

    [Theory]
    [InlineData(":0303030\r\n")]
    [InlineData(":040300D\r\n")]
    [InlineData(":030300a\r\n")]
    [InlineData(":0317000F\r\n")]
    [InlineData(":031700F\r\n")]
    public void The_older_checksum_a_wrong_length_and_an_unknown_code_are_refused(string text) =>
        Assert.Equal(Nak, _host.Type(text));

    [Fact]
    public void A_frame_that_is_unfinished_after_a_second_is_refused()
    {
        Assert.Equal("", _host.Type(":0303", 990.Ms()));
        Assert.Equal(Nak, _host.Type(""));
    }

    [Fact]
    public void Settings_need_setting_mode_in_which_nothing_is_switched_or_reported()
    {
        Assert.Equal("11111,1111,11", Data(Request.SetRecovery(0)));
        Ask(Request.EnterSettingMode);
        Assert.Equal("91111,1111,11", Data(new Request(Function.SetRecovery, Function.Recovery, "0000,0000,00")));
        Assert.Equal("20190", Data(Request.SetProgram(0, ProgramPart.ClearAll)));
        Assert.Matches("^1.*,0000,0000,00$", Data(Request.SetRelays(1, 1)));
        _unit.Ports.SetInput(0, true);
        Assert.Empty(_host.Wait(1.Seconds()));
    }

    [Fact]
    public void An_input_is_reported_unasked_unless_it_is_too_short()
    {
        _unit.Ports.SetInput(4, true);
        _host.Wait(10.Ms());
        _unit.Ports.SetInput(4, false);
        Assert.Empty(_host.Wait(100.Ms()));
        _unit.Ports.SetInput(4, true);
        Assert.Contains(",0000,1000,0000,0000,", _host.Type("", 50.Ms()));
    }

    [Theory]
    [InlineData("0001000000", "3,1,1,1,0,0,0", "0,1,1,1,0,0,0")]
    [InlineData("0000000010", "1,1,1,1,4,0,0", "1,1,1,1,1,0,0")]
    [InlineData("0001000010", "5,5,5,5,0,0,0", "1,0,1,0,0,0,0")]
    public void Delays_and_pulses_show_in_the_digit_and_at_the_contact(string timing, string digits, string contacts)
    {
        Array.ForEach([Request.EnterSettingMode, Request.SetProgram(0, ProgramPart.Timing, timing), Request.Run], request =>
            Ask(request)
        );
        var seen = Enumerable
            .Range(0, 7)
            .Select(second =>
            {
                Ask(Request.SetRelays(1, second < 4 ? 1u : 0u));
                _host.Wait(470.Ms());
                var look = ((int)_unit.Ports.Relays[0].State, _unit.Ports.Relays[0].IsClosed ? 1 : 0);
                _host.Wait(500.Ms());
                return look;
            })
            .ToList();
        Assert.Equal(
            (digits, contacts),
            (string.Join(',', seen.Select(look => look.Item1)), string.Join(',', seen.Select(look => look.Item2)))
        );
    }

    [Theory]
    [InlineData("I1&I2", false)]
    [InlineData("I2|O3", true)]
    [InlineData("!I10&O3", true)]
    [InlineData("I1|I2&I3", false)]
    [InlineData("I1&I2&I3|I4|!I5|I6&I7&I8&I9&I10|!I11|I12|O2|O3|O4|O5|O6|O7|O8|O9|O10", true)]
    [InlineData("I1&I2&I3|I4|!I5|I6&I7&I8&I9&I10|!I11|I12|O2|O3|O4|O5|O6|O7|O8|O9|O10|I1", null)]
    [InlineData("O1", null)]
    [InlineData("I01", null)]
    [InlineData("I13", null)]
    [InlineData("I1 & I2", null)]
    [InlineData("I1&", null)]
    [InlineData("!!I1", null)]
    public void A_condition_of_relay_1_is_read_from_left_to_right(string text, bool? holds) =>
        Assert.Equal(holds, Condition.Parse(text, 0)?.Holds(inputs: 0b1, relays: 0b100));

    [Fact]
    public void By_default_a_relay_comes_back_on_after_a_loss_of_power()
    {
        Ask(Request.SetRelays(1, 1));
        _unit.Restart();
        _host.Wait(20.Ms());
        Assert.True(_unit.Ports.Relays[0].IsClosed);
    }

    [Fact]
    public void It_takes_one_host_and_hangs_up_on_one_that_is_idle()
    {
        Assert.False(new Probe(_unit, _host).Link.IsOpen);
        _host.Wait(299.Seconds());
        Assert.True(_host.Link.IsOpen);
        _host.Wait(2.Seconds());
        Assert.False(_host.Link.IsOpen);
        Assert.True(new Probe(_unit, _host).Link.IsOpen);
    }

    [Fact]
    public void After_any_bytes_the_next_frame_is_read_and_no_data_upsets_a_parser() => Arbitrary.ForSeeds(500, random =>
        {
            var noise = random.Jumble([.. Known.Select(known => Encoding.ASCII.GetBytes(known.Text + "\r\n"))]);
            Assert.Equal((Function.GetState, "0", Checksum.FromColon), Read([.. noise, .. ":030300A\r\n"u8])[^1]);

            var original = random.GetItems(
                [KnownState[5..^2], "1111,0,1111,1111,1111,1111,1111,11", "0512051205120512", "0001000010", "!I1&O10"],
                1
            )[0];
            var text = string.Concat(original.Select(letter => random.Next(12) == 0 ? (char)random.Next(32, 127) : letter));
            Assert.InRange(State.Parse(text)?.LevelOf(3) ?? 0, 0, 1023);
            Assert.InRange(Thresholds.Parse(text)?.Max() ?? 0, 0, 1023);
            Assert.InRange(Timing.Parse(text)?.On ?? 0, 0, Timing.Longest);
            Assert.InRange(PortSettings.Parse(text)?.Relays ?? 0, 0UL, Wire.AllRelays);
            Assert.True(Condition.Parse(text, 0) is null || text.All("IO0123456789&|!".Contains));
        });

    private static List<(Function Function, string Data, Checksum Checksum)> Read(byte[] bytes)
    {
        var reader = new FrameReader();
        return
        [
            .. bytes
                .Where(next => reader.Add(next) == Found.Frame)
                .Select(_ => (reader.Function, reader.Data.ToString(), reader.Checksum)),
        ];
    }

    private string Ask(Request request) => _host.Type(Encoding.ASCII.GetString(request.WriteWith(new FrameWriter())));

    private string Data(Request request) => Ask(request)[5..^4];
}
