namespace Backbox.Tests.Links;

public class StreamTests
{
    public static TheoryData<Medium, bool> Links =>
        new()
        {
            { Medium.Serial, false },
            { Medium.Serial, true },
            { Medium.Tcp, false },
            { Medium.Tcp, true },
        };

    [SkippableTheory, MemberData(nameof(Links))]
    public void Every_byte_value_passes_unchanged_both_ways(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        var all = Enumerable.Range(0, 256).Select(value => (byte)value).ToArray();
        for (var round = 0; round < 5; round++)
        {
            wire.Link.Write(all);
            Assert.Equal(all, wire.Host.ReceiveAtDevice(wire.Device, all.Length));
            wire.Device.Write(all);
            Assert.Equal(all, wire.Host.Receive(wire.Link, all.Length));
        }
    }

    [SkippableTheory, MemberData(nameof(Links))]
    public void Input_longer_than_the_readers_buffer_all_arrives(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        wire.Device.Write(Host.Noise(3000));
        Assert.Equal(Host.Noise(3000), wire.Host.Receive(wire.Link, 3000));
        Assert.Equal(0, wire.Link.Read([]));
        Assert.True(wire.Link.IsOpen);
    }

    [SkippableTheory, MemberData(nameof(Links))]
    public void Writes_that_the_system_cannot_take_yet_wait_their_turn(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        var sent = new List<byte>();
        wire.Host.PollFor(() =>
        {
            var piece = Host.Noise(50_000 + (sent.Count % 97));
            sent.AddRange(piece);
            wire.Link.Write(piece);
            return wire.Link.Backlog > 120_000;
        });

        Assert.True(sent.SequenceEqual(wire.Host.ReceiveAtDevice(wire.Device, sent.Count)));
        wire.Host.WaitFor(() => wire.Link.Backlog == 0);
        Assert.True(wire.Link.IsOpen);
    }

    [SkippableTheory, MemberData(nameof(Links))]
    public void A_far_end_that_never_reads_closes_the_link_and_blocks_nothing(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        var piece = new byte[50_000];
        for (var i = 0; i < 2000 && wire.Link.IsOpen; i++)
        {
            wire.Link.Write(piece);
        }

        Assert.False(wire.Link.IsOpen);
        Assert.Equal(0, wire.Link.Backlog);
        if (medium == Medium.Serial)
        {
            Assert.True(wire.Host.Open(wire.Device.Name).IsOpen);
        }
    }

    [SkippableTheory, MemberData(nameof(Links))]
    public void A_device_that_vanishes_ends_the_wait_and_closes_the_link(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        wire.Device.Dispose();
        wire.Host.WaitFor(() => wire.Link.Read(new byte[8]) == 0 && !wire.Link.IsOpen);

        wire.Link.Write([1]);
        Assert.Equal(0, wire.Link.Backlog);
    }

    [SkippableTheory, MemberData(nameof(Links))]
    public void Writing_to_a_device_that_has_vanished_throws_nothing(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        wire.Device.Dispose();
        for (var i = 0; i < 10; i++)
        {
            wire.Link.Write([1, 2, 3]);
        }

        wire.Host.WaitFor(() => wire.Link.Read(new byte[8]) == 0 && !wire.Link.IsOpen);
    }

    [SkippableTheory, MemberData(nameof(Links))]
    public void The_last_write_before_exit_gets_out(Medium medium, bool portable)
    {
        using var wire = new Wire(medium, portable);
        using var bystander = new Host();
        wire.Device.Write([9]);
        wire.Link.Write([1, 2, 3]);
        wire.Link.Write([4]);
        wire.Link.Dispose();
        wire.Host.Dispose();
        Assert.Equal([1, 2, 3, 4], bystander.ReceiveAtDevice(wire.Device, 4));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void What_a_peer_sent_before_it_closed_is_still_read(bool portable)
    {
        using var wire = new Wire(Medium.Tcp, portable);
        wire.Device.Write(Host.Noise(2500));
        wire.Device.Dispose();
        Assert.Equal(Host.Noise(2500), wire.Host.Receive(wire.Link, 2500));
        wire.Host.WaitFor(() => wire.Link.Read(new byte[8]) == 0 && !wire.Link.IsOpen);
    }

    [SkippableTheory, InlineData(Medium.Serial), InlineData(Medium.Tcp)]
    public void A_round_trip_on_the_fast_link_allocates_nothing(Medium medium)
    {
        Skip.IfNot(PseudoTerminal.IsSupported);
        using var wire = new Wire(medium, portable: false);
        var buffer = new byte[64];
        RoundTrips(20);
        var before = GC.GetAllocatedBytesForCurrentThread();
        RoundTrips(200);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);

        void RoundTrips(int count)
        {
            var deadline = Environment.TickCount64 + Host.Patience.TotalMilliseconds;
            for (var i = 0; i < count; i++)
            {
                wire.Link.Write(buffer.AsSpan(0, 1));
                while (wire.Device.Read(buffer) == 0 && Environment.TickCount64 < deadline)
                {
                    wire.Host.Connector.Wait(100.Us());
                }

                wire.Device.Write(buffer.AsSpan(0, 1));
                wire.Host.Connector.Wake();
                while (wire.Link.Read(buffer) == 0 && Environment.TickCount64 < deadline)
                {
                    wire.Host.Connector.Wait(1.Ms());
                }
            }

            Assert.True(Environment.TickCount64 < deadline);
        }
    }
}
