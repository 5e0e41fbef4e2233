using System.Collections.Concurrent;
using Backbox.Platforms.Links.Portable;

namespace Backbox.Tests.Links;

public class ThreadedLinkTests
{
    [Fact]
    public void A_port_that_refuses_writes_closes_the_link_even_if_its_read_hangs()
    {
        using var host = new Host(portable: true);
        using var port = new HalfDeadPort();
        using var link = new ThreadedLink("COM3", port, new Closings(), host.Connector.Wake);
        link.Write([1]);
        host.WaitFor(() => !link.IsOpen);
    }

    private sealed class HalfDeadPort : IBlockingPort
    {
        private readonly BlockingCollection<int> _reads = [];

        public bool CarriesDatagrams => false;

        public int Read(byte[] buffer) => _reads.Take();

        public void Write(byte[] bytes, int count) => throw new IOException("The device is not functioning.");

        public void Dispose() => _reads.CompleteAdding();
    }
}
