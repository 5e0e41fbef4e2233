using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Web;
using Backbox.Controller.Web.State;

namespace Backbox.Tests.Web;

public class LoopCostTests
{
    [Fact]
    public void Watching_a_game_and_copying_its_frames_allocates_nothing_on_the_loop() =>
        Assert.Equal(BytesForHits(isWatched: false), BytesForHits(isWatched: true));

    [Fact]
    public void A_reader_that_falls_behind_a_journal_loses_only_the_oldest()
    {
        var (journal, read) = (new Journal<int>(4), 0L);
        Enumerable.Range(1, 10).ToList().ForEach(journal.Add);
        Assert.Equal([8, 9, 10], journal.ReadAfter(ref read));

        journal.Add(11);
        Assert.Equal([11], journal.ReadAfter(ref read));
        Assert.Empty(journal.ReadAfter(ref read));
    }

    /// <summary>The emulators allocate, and as much in the one run as in the other.</summary>
    private static long BytesForHits(bool isWatched)
    {
        using var table = new Table(Served.NewFolder());
        var options = new WebOptions(new IPEndPoint(IPAddress.Loopback, 0), "", null!, null!);
        var observer = isWatched ? new Observer(table.Machine, new Workbench(table.Machine, new BenchOptions()), options) : null;
        var frame = new Frame(table.Machine);
        table.Connect().Wait(2.Seconds()).Hit("start").Wait(3.Seconds());
        Play();

        var before = GC.GetAllocatedBytesForCurrentThread();
        Play();
        var bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.Equal(isWatched ? 20 : 0, frame.Coils[table.Machine.Coils["sling"].Index].Fires);
        return bytes;

        void Play()
        {
            for (var hit = 0; hit < 10; hit++)
            {
                table.Hit("sling").Hit("left_button").Wait(100.Ms());
                observer?.Steps.Add(1.Ms());
                observer?.Capture(frame, Topics.Game | Topics.Devices, Topics.None);
            }
        }
    }
}
