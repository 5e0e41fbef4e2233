using Backbox.Platforms.Links.Linux;

namespace Backbox.Tests.Links;

public sealed class EpollTests : IDisposable
{
    private readonly List<int> _opened = [];

    public EpollTests() => Skip.IfNot(Libc.IsUsable, "epoll is Linux's.");

    public void Dispose() => _opened.ForEach(Libc.Close);

    [SkippableFact]
    public void It_sees_what_ppoll_sees_however_the_interests_change()
    {
        int[] events = [.. Enumerable.Range(0, 5).Select(_ => Keep(Libc.OpenEvent()))];
        PollEvents[] interests = [PollEvents.Input, PollEvents.Input, PollEvents.Input | PollEvents.Output];
        using var epoll = new Epoll(events.Length);
        var random = new Random(1);
        for (var turn = 0; turn < 500; turn++)
        {
            var some = events[random.Next(events.Length)];
            _ = random.Next(2) == 0 ? Signal(some) : Libc.Read(some, new byte[8]);
            PollEntry[] entries =
            [
                .. events.Select(each => new PollEntry
                {
                    Descriptor = random.Next(4) == 0 ? -1 : each,
                    Wanted = interests[random.Next(interests.Length)],
                }),
            ];
            PollEntry[] expected = [.. entries];

            Assert.Equal(Libc.Poll(expected, TimeSpan.Zero), epoll.Poll(entries, TimeSpan.Zero));
            Assert.Equal(expected, entries);
        }

        Assert.Equal(Environment.OSVersion.Version >= new Version(5, 11), epoll.IsWorking);
    }

    [SkippableFact]
    public void A_kernel_that_refuses_costs_no_event()
    {
        // A plain file is the one thing that every kernel's epoll refuses.
        using var file = File.OpenHandle(typeof(EpollTests).Assembly.Location);
        var signalled = Keep(Libc.OpenEvent());
        Signal(signalled);
        PollEntry[] entries =
        [
            new() { Descriptor = (int)file.DangerousGetHandle(), Wanted = PollEvents.None },
            new() { Descriptor = signalled, Wanted = PollEvents.Input },
        ];
        using var epoll = new Epoll(entries.Length);

        Assert.Equal(1, epoll.Poll(entries, Host.Patience));

        Assert.Equal([PollEvents.None, PollEvents.Input], entries.Select(entry => entry.Seen));
        Assert.False(epoll.IsWorking);
    }

    private static int Signal(int descriptor) => Libc.Write(descriptor, [1, 0, 0, 0, 0, 0, 0, 0]);

    private int Keep(int descriptor)
    {
        _opened.Add(descriptor);
        return descriptor;
    }
}
