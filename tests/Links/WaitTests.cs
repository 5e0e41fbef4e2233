using System.Diagnostics;

namespace Backbox.Tests.Links;

public class WaitTests
{
    [Theory, InlineData(false), InlineData(true)]
    public void Another_thread_can_end_a_wait(bool portable)
    {
        using var host = new Host(portable);
        var isDone = false;
        using var timer = new Timer(
            _ =>
            {
                Volatile.Write(ref isDone, true);
                host.Connector.Wake();
            },
            null,
            20,
            Timeout.Infinite
        );
        host.WaitFor(() => Volatile.Read(ref isDone));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Wakes_before_a_wait_end_that_one_and_no_other(bool portable)
    {
        using var host = new Host(portable);
        host.Connector.Wake();
        host.Connector.Wake();
        Assert.True(TimeOf(host, Host.Patience) < Host.Patience);
        Assert.True(TimeOf(host, 40.Ms()) > 20.Ms());
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_wait_of_no_time_or_less_only_looks(bool portable)
    {
        using var host = new Host(portable);
        TimeSpan[] times = [TimeSpan.Zero, Timeout.InfiniteTimeSpan, Time.LongAgo];
        Assert.All(times, time => Assert.True(TimeOf(host, time) < Host.Patience));
    }

    [SkippableTheory, InlineData(false), InlineData(true)]
    public void A_link_that_has_gone_does_not_make_the_loop_spin(bool portable)
    {
        using var wire = new Wire(Medium.Serial, portable);
        wire.Device.Dispose();
        wire.Host.WaitFor(() => wire.Link.Read(new byte[8]) == 0 && !wire.Link.IsOpen);
        var (clock, waits) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < 100.Ms(); waits++)
        {
            wire.Host.Connector.Wait(50.Ms());
        }

        Assert.InRange(waits, 0, 8);
    }

    [SkippableTheory, InlineData(false), InlineData(true)]
    public void Each_link_is_heard_as_others_come_and_go_and_leave_it_their_descriptors(bool portable)
    {
        using var host = new Host(portable);
        var (random, open) = (new Random(1), new List<(ILink Device, ILink Link)>());
        for (var turn = 1; turn <= 30; turn++)
        {
            if (open.Count == 4)
            {
                var leaving = open[random.Next(open.Count)];
                open.Remove(leaving);
                leaving.Link.Dispose();
                leaving.Device.Dispose();
            }

            var terminal = Host.NewTerminal();
            open.Add((terminal, host.Open(terminal.Name)));
            foreach (var (device, link) in open)
            {
                var heard = new byte[1];
                device.Write([(byte)turn]);
                host.WaitFor(() => link.Read(heard) > 0);
                Assert.Equal(turn, heard[0]);
            }
        }
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Listing_the_ports_ends_a_wait(bool portable)
    {
        using var host = new Host(portable);
        Assert.All(host.Await(host.Connector.ListSerialPorts()), port => Assert.NotEmpty(port.Path));
    }

    private static TimeSpan TimeOf(Host host, TimeSpan timeout)
    {
        var clock = Stopwatch.StartNew();
        host.Connector.Wait(timeout);
        return clock.Elapsed;
    }
}
