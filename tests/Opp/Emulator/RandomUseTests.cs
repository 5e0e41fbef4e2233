using Backbox.Platforms.Opp.Protocol;
using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

public sealed class RandomUseTests
{
    private static readonly int[] Switches = [0, 1, 2, 3, 8, 9, 32, 41, 95];

    public static TheoryData<string> Versions => ["0.3.0.1", "1.0.0.0", "1.0.0.4", "2.2.0.3", "2.3.0.0", "2.3.0.5", "2.4.0.0"];

    [Theory]
    [MemberData(nameof(Versions))]
    public void Skipping_idle_passes_changes_nothing(string version)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            Assert.Equal(Outcome(seed, EveryPass), Outcome(seed, (bench, milliseconds) => bench.Wait(milliseconds)));
        }

        // Pin 7 is an output, so its switch does nothing but keep the next pass from being skipped.
        static void EveryPass(Bench bench, double milliseconds)
        {
            for (var waited = 0.05; waited < milliseconds + 0.01; waited += 0.05)
            {
                bench.Close(7).Open(7).Wait(0.05);
            }
        }

        string Outcome(int seed, Action<Bench, double> wait)
        {
            using var bench = Misused(version, seed, wait);
            var coils = Enumerable.Range(0, 8).Select(bench.Card.Coil);
            return $"{bench.Take()} {string.Concat(coils.Select(coil => (coil.OnTime, coil.RisingEdges, coil.Kicks)))}";
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void The_all_off_sequence_leaves_nothing_driven(string version)
    {
        const string Clear = "20 07 00 00 ff ff";
        var disable = $"20 06 {Repeat("02 00 00", 16)}";
        var hadCoilOn = 0;
        for (var seed = 0; seed < 30; seed++)
        {
            using var bench = Misused(version, seed, (bench, milliseconds) => bench.Wait(milliseconds));
            var coils = Enumerable.Range(0, 16).Select(bench.Card.Coil).ToList();
            bench.Wait(50).Send(Clear, disable).Wait(5);
            hadCoilOn += coils.Any(coil => coil.IsHigh) ? 1 : 0;
            bench.Send(bench.Card.Firmware.ConfigSticksUntilKick ? "20 07 00 ff 00 ff" : disable).Wait(5).Send(Clear);
            Assert.DoesNotContain(coils, coil => coil.IsDriven);
            Assert.Empty(bench.Chain.Abuses);
        }

        Assert.Equal(version is "0.3.0.1" or "1.0.0.0" or "2.3.0.0" or "2.3.0.5", hadCoilOn > 0);
    }

    [Theory]
    [InlineData("0.1.1.0", "01 03 06 02")]
    [InlineData("1.0.0.4", "01 07 05 04")]
    [InlineData("2.1.0.0", "0b 0c 0a 05")]
    [InlineData("2.3.0.5", "08 01 03 02")]
    [InlineData("2.4.0.0", "06 0d 04 05")]
    public void Whatever_a_card_is_sent_it_is_whole_again_after_a_power_cycle(string version, string wings)
    {
        var random = new Random(1);
        for (var round = 0; round < 300; round++)
        {
            using var bench = With(version, wings);
            for (var frame = 0; frame < 10; frame++)
            {
                var command = random.Next(12) == 0 ? 0x40 : random.Next(0x1d);
                var length = Wire.DataLength((Command)command);
                var data = Enumerable.Range(0, length ?? 12).Select(_ => (byte)(random.Next(256) >> random.Next(12)));
                bench.Send($"20 {command:x2} {Hex([.. data])}").Wait(random.Next(30));
            }

            bench.Wait(50).Restart().Take();
            Assert.Equal("f0 20 ff", bench.Write("f0 ff").Wait(5).Take());
        }
    }

    /// <summary>A card after a host has configured, mapped and kicked its eight solenoids at random.</summary>
    private static Bench Misused(string version, int seed, Action<Bench, double> wait)
    {
        var random = new Random(seed);
        var bench = With(version, version[0] == '2' ? "01 01 0a 05" : "01 01 05 04");
        for (var step = 0; step < 80; step++)
        {
            var (solenoid, input) = (random.Next(8), Switches[random.Next(Switches.Length)]);
            _ = random.Next(8) switch
            {
                0 or 1 => Say($"20 14 {solenoid:x2} {random.Next(64):x2} {random.Next(40):x2} {random.Next(256):x2}"),
                2 => Say($"20 07 00 {1 << solenoid:x2} 00 {random.Next(256):x2}"),
                3 => Say($"20 17 {input:x2} {(random.Next(3) == 0 ? 8 : 0)}{solenoid}"),
                4 when bench.Card.Firmware.HasKickPower => Say($"20 1b {random.Next(32):x2} {solenoid:x2}"),
                5 => Say("20 08 00 00 00 00", $"20 19 {Repeat("00", 8)}"),
                _ => bench.Card.IsClosed(input) ? bench.Open(input) : bench.Close(input),
            };
            wait(bench, random.Next(1, 100) / 10.0);
        }

        return bench;

        Bench Say(params string[] frames) => bench.Write(Frames(frames));
    }
}
