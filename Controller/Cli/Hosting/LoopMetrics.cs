using System.Diagnostics.Metrics;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>Loop and link timings, for dotnet-counters or any other listener. With none, they cost a test of a flag.</summary>
internal sealed class LoopMetrics : IDisposable
{
    private readonly Meter _meter = new("Backbox");
    private readonly Histogram<double> _stepTime;
    private readonly Histogram<double> _lateness;
    private readonly Histogram<double> _roundTrip;
    private readonly Board[] _boards;
    private readonly long[] _pollsSeen;

    public LoopMetrics(IReadOnlyList<Board> boards)
    {
        (_boards, _pollsSeen) = ([.. boards], new long[boards.Count]);
        _stepTime = _meter.CreateHistogram<double>("backbox.loop.step_time", "s", "The work of one step.");
        _lateness = _meter.CreateHistogram<double>("backbox.loop.lateness", "s", "How long after its deadline the loop woke.");
        _roundTrip = _meter.CreateHistogram<double>("backbox.link.round_trip", "s", "From a poll to its answer.");
        Count("backbox.link.polls", "Polls that were answered.", board => board.Polls);
        Count("backbox.link.errors", "Replies that were damaged, unexpected or missing.", board => board.Errors);
        Count("backbox.link.losses", "Times that the board went away.", board => board.Losses);
        Count("backbox.link.restarts", "Times that the board restarted.", board => board.Restarts);
    }

    /// <param name="lateness">Negative if a byte woke the loop before its deadline.</param>
    public void NoteStep(TimeSpan work, TimeSpan lateness)
    {
        if (_stepTime.Enabled)
        {
            _stepTime.Record(work.TotalSeconds);
        }

        if (_lateness.Enabled && lateness >= TimeSpan.Zero)
        {
            _lateness.Record(lateness.TotalSeconds);
        }

        for (var i = 0; _roundTrip.Enabled && i < _boards.Length; i++)
        {
            if (_boards[i].Polls != _pollsSeen[i])
            {
                _pollsSeen[i] = _boards[i].Polls;
                _roundTrip.Record(_boards[i].RoundTrip.TotalSeconds, Tag(_boards[i]));
            }
        }
    }

    public void Dispose() => _meter.Dispose();

    private static KeyValuePair<string, object?> Tag(Board board) => new("platform", board.Name);

    private void Count(string name, string description, Func<Board, long> read) =>
        _meter.CreateObservableCounter(
            name,
            () => _boards.Select(board => new Measurement<long>(read(board), Tag(board))),
            null,
            description
        );
}
