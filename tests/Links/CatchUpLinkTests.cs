using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Links.Serving;

namespace Backbox.Tests.Links;

public class CatchUpLinkTests
{
    [Theory]
    [InlineData(1, new[] { 40, 0, 0, 0, 0, 0 })]
    [InlineData(20, new[] { 16, 0, 16, 0, 8, 0 })]
    public void A_burst_arrives_whole_unless_the_emulator_was_away(int awayMs, int[] reads)
    {
        var (host, device) = MemoryLink.CreatePair("port");
        var now = awayMs.Ms();
        using var link = new CatchUpLink(device, () => now += 40.Us());

        host.Write(new byte[40]);

        Assert.Equal(reads, reads.Select(_ => link.Read(new byte[64])));
    }
}
