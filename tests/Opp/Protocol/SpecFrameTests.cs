using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Protocol;

public sealed class SpecFrameTests
{
    private static readonly Wings ExampleWings = new(Wing.Pixels, Wing.Input, Wing.Solenoid, Wing.Solenoid);

    private static readonly Dictionary<string, byte[]> Frames = File.ReadLines(
            Path.Combine(AppContext.BaseDirectory, "Protocol", "spec-frames.txt")
        )
        .Where(line => line is [not '#', ..])
        .Select(line => line.Split(','))
        .ToDictionary(fields => fields[0], fields => Convert.FromHexString(fields[1].Replace(" ", "")));

    private static readonly Dictionary<string, Action<FrameWriter>> Requests = new()
    {
        ["7.1-get-serial-request"] = writer => writer.GetSerialNumber(2),
        ["7.2-get-product-request"] = writer => writer.GetProductId(0),
        ["7.4-set-serial"] = writer => writer.SetSerialNumber(0, 32),
        ["7.5-reset"] = writer => writer.Reset(4),
        ["7.6-go-boot"] = writer => writer.EnterBootloader(0),
        ["7.8-kick"] = writer => writer.SetKickBits(2, set: 0x0009, mask: 0x2009),
        ["7.9-read-inputs-request"] = writer => writer.ReadInputs(0),
        ["7.11-save"] = writer => writer.Save(0),
        ["7.12-erase"] = writer => writer.Erase(0),
        ["7.13-get-wings-request"] = writer => writer.GetWings(1),
        ["7.14-set-wings"] = writer => writer.SetWings(1, ExampleWings),
        ["7.15-pixel-command-offset-0"] = writer => writer.SetPixelModes(0, PixelMode.BlinkFast, 0, 0x7ff0),
        ["7.15-pixel-command-offset-4"] = writer => writer.SetPixelModes(0, PixelMode.BlinkFast, 4, 0x07ff),
        ["7.16-pixel-colour-offset-0"] = writer => writer.SetPixelColours(0, 5, 0, 0x7ff0),
        ["7.16-pixel-colour-offset-4"] = writer => writer.SetPixelColours(0, 5, 4, 0x07ff),
        ["7.17-colour-table-entry"] = writer => writer.SetColourTableEntry(0, 12, [0xff, 0x80, 0x40]),
        ["7.19-incandescent-on"] = writer => writer.Incandescent(0, LampAction.On, 0x0055000f),
        ["7.19-incandescent-set"] = writer => writer.Incandescent(0, LampAction.SetOn | LampAction.SetBlinkFast, 0xff000000),
        ["7.20-configure-solenoid"] = writer => writer.ConfigureSolenoid(0, 3, SolenoidConfig.Of(SolenoidMode.UseSwitch, 48, 4)),
        ["7.21-configure-input"] = writer => writer.ConfigureInput(0, 8, InputMode.FallingEdge),
        ["7.22-set-pixel"] = writer => writer.SetPixel(0, 2, PixelMode.BlinkSlow, 4),
        ["7.23-map-input"] = writer => writer.MapInput(0, 3, 5),
        ["7.23-unmap-input"] = writer => writer.UnmapInput(2, 11, 7),
        ["7.24-pass-through"] = writer => writer.PassThrough(1),
        ["7.26-fade-immediate"] = writer => writer.Fade(0, FadeRegion.Pixels, 9, [0xff, 0xff, 0xff]),
        ["7.26-fade-one-second"] = writer => writer.Fade(0, FadeRegion.Pixels, 13, [0xff], 1000),
    };

    private static readonly Dictionary<string, Reply> Replies = new()
    {
        ["7.1-get-serial-reply"] = new(ReplyKind.Frame, 2, Command.GetSerialNumber, 0x01234567),
        ["7.2-get-product-reply"] = new(ReplyKind.Frame, 0, Command.GetProductId, ExampleWings.Packed),
        ["7.9-read-inputs-reply"] = new(ReplyKind.Frame, 0, Command.ReadInputs, 0x0499330b),
        ["7.13-get-wings-reply"] = new(ReplyKind.Frame, 1, Command.GetWings, ExampleWings.Packed),
        ["7.25-read-matrix-reply"] = new(ReplyKind.Frame, 0, Command.ReadMatrix, 0xff000f0000000000),
    };

    public static TheoryData<string> Names(bool replies) =>
        [.. Frames.Keys.Where(name => name.EndsWith("-reply", StringComparison.Ordinal) == replies)];

    [Theory]
    [MemberData(nameof(Names), false)]
    public void The_writer_gives_the_documents_request(string name) => Assert.Equal(Frames[name], Written(Requests[name]));

    [Theory]
    [MemberData(nameof(Names), true)]
    public void The_parser_reads_the_documents_reply(string name) =>
        Assert.Equal([Replies[name]], ReplyParserTests.Parse(Frames[name]));

    [Fact]
    public void Frames_that_the_document_lacks_or_garbles_are_those_that_the_firmware_took()
    {
        Check("f0 ff", writer => writer.Inventory());
        Check("22 02 00 00 00 00 02", writer => writer.GetVersion(2));
        Check("21 08 a5 5a a5 5a 6e", writer => writer.ReadInputs(1, 0xa55aa55a));
        Check("20 19 00 00 00 00 00 00 00 00 33", writer => writer.ReadMatrix(0));
        Check("20 07 00 01 00 01 d1", writer => writer.Kick(0, 0));
        Check("20 07 00 00 ff ff 99", writer => writer.ClearKicks(0, 0xffff));
        Check("20 1b 07 01 3d", writer => writer.SetKickPower(0, 1, 8));
        Check("20 40 10 0c 00 03 00 00 40 80 ff 85", writer => writer.Fade(0, FadeRegion.Lamps, 12, [0x40, 0x80, 0xff]));
        Check("20 40 20 3f 00 01 00 00 ff af", writer => writer.Fade(0, FadeRegion.LampMatrix, 63, [0xff]));
        Check("20 40 30 00 00 01 03 e8 c8 9a", writer => writer.Fade(0, FadeRegion.Servos, 0, [0xc8], 1000));
        Check($"20 06 {string.Concat(Enumerable.Repeat("020000", 16))} 01", writer =>
            writer.ConfigureSolenoids(0, [.. Enumerable.Repeat(SolenoidConfig.Disabled, 16)])
        );
        Check($"20 12 000000 102030 aabbcc {new string('0', 29 * 6)} 06 b0", writer =>
            writer.SetColourTable(0, [0, 0, 0, 0x10, 0x20, 0x30, 0xaa, 0xbb, 0xcc, .. new byte[29 * 3]], 6)
        );

        static void Check(string hex, Action<FrameWriter> write) =>
            Assert.Equal(Convert.FromHexString(hex.Replace(" ", "")), Written(write));
    }

    [Fact]
    public void The_long_set_up_frames_have_their_fields_in_place()
    {
        InputMode[] modes = [InputMode.FallingEdge, .. new InputMode[30], InputMode.RisingEdge];
        var inputs = Written(writer => writer.ConfigureInputs(0, modes));
        Assert.Equal([0x20, 0x09, 1, .. new byte[30], 2], inputs[..^1]);
        var rgbw = Written(writer => writer.SetUpPixels(0, 32, [1, 2, 3, 4]));
        Assert.Equal([0x20, 0x12, 4, 32, 1, 2, 3, 4, .. new byte[91]], rgbw[..^1]);
        var clocked = Written(writer => writer.SetUpPixels(0, 256, [1, 2, 3], isClocked: true));
        Assert.Equal([0x20, 0x12, 3, 0, 1, 2, 3, 0xa5, .. new byte[91]], clocked[..^1]);
    }

    private static byte[] Written(Action<FrameWriter> write)
    {
        var writer = new FrameWriter();
        write(writer);
        return writer.Written.ToArray();
    }
}
