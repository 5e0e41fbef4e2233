using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Links.Serving;

namespace Backbox.Tests.Links;

public class CatchUpLinkTests
{
    [Theory]
    [InlineData(1, 0xff, 100, new[] { 64, 36, 0 })]
    [InlineData(20, 0xff, 40, new[] { 16, 16, 8, 0 })]
    [InlineData(20, 0x00, 2000, new[] { 64, 64, 64, 64, 64, 64, 64, 64, 0 })]
    public void A_burst_arrives_whole_unless_the_emulator_was_away(int awayMs, byte value, int count, int[] reads)
    {
        var (host, device) = MemoryLink.CreatePair("port");
        using var link = new CatchUpLink(device, () => awayMs.Ms());

        host.Write([.. Enumerable.Repeat(value, count)]);

        Assert.Equal(reads, reads.Select(_ => link.Read(new byte[64])));
    }
}
