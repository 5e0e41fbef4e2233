using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Watching;

/// <summary>Sums up each board's polls, round trips and errors.</summary>
internal sealed class LinkMonitor
{
    public static readonly TimeSpan SampleTime = 500.Ms();

    private const int SamplesKept = 120;

    private readonly Clock _clock;
    private readonly Link[] _links;
    private readonly Alarm _sample;

    public LinkMonitor(IReadOnlyList<Board> boards, Clock clock)
    {
        (_clock, _links) = (clock, [.. boards.Select(board => new Link(board, clock))]);
        _sample = clock.CreateAlarm(Sample);
        _sample.SetAfter(SampleTime);
    }

    /// <summary>Every board that is ready has been polled for long enough to give a rate.</summary>
    public bool HasSettled =>
        Array.TrueForAll(_links, link => !link.Board.IsReady || _clock.Now - link.Overall.Began >= 2 * SampleTime);

    public void Clear() => Array.ForEach(_links, link => link.Overall.Restart());

    public List<LinkSample> History(string platform) =>
        Array.Find(_links, link => link.Board.Name == platform)?.Samples.After(0) ?? [];

    public List<LinkState> States() =>
        [
            .. _links.Select(link => new LinkState(
                link.Board.Name,
                link.Board.Type,
                link.Board.IsReady,
                link.Board.Status,
                link.Latest,
                link.Overall.Sum(),
                link.Board.Restarts,
                link.Board.Losses
            )),
        ];

    private void Sample()
    {
        _sample.SetAfter(SampleTime);
        foreach (var link in _links)
        {
            link.Samples.Add(link.Latest = link.Current.Sum());
            link.Current.Restart();
        }
    }

    private sealed class Link
    {
        public Link(Board board, Clock clock)
        {
            (Board, Current, Overall) = (board, new Tally(board, clock), new Tally(board, clock));
            board.Timed += Overall.Add;
            board.Timed += Current.Add;
            board.Timed += BeginAtFirstAnswer;

            void BeginAtFirstAnswer(TimeSpan roundTrip)
            {
                board.Timed -= BeginAtFirstAnswer;
                Overall.Restart();
            }
        }

        public Board Board { get; }

        public Tally Current { get; }

        public Tally Overall { get; }

        public LinkSample Latest { get; set; }

        public Ring<LinkSample> Samples { get; } = new(SamplesKept);
    }

    private sealed class Tally(Board board, Clock clock)
    {
        private (long Polls, long Errors) _before;
        private (long Count, TimeSpan Least, TimeSpan Total, TimeSpan Most) _trips;

        public TimeSpan Began { get; private set; }

        public void Restart() => (Began, _before, _trips) = (clock.Now, (board.Polls, board.Errors), default);

        public void Add(TimeSpan trip) =>
            _trips = (
                _trips.Count + 1,
                _trips.Count == 0 ? trip : Time.Min(_trips.Least, trip),
                _trips.Total + trip,
                Time.Max(_trips.Most, trip)
            );

        public LinkSample Sum() =>
            new(
                clock.Now,
                clock.Now > Began ? (board.Polls - _before.Polls) / (clock.Now - Began).TotalSeconds : 0,
                _trips.Least,
                _trips.Total / Math.Max(1, _trips.Count),
                _trips.Most,
                board.Errors - _before.Errors
            );
    }
}
