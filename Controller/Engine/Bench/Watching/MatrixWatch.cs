using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Watching;

/// <summary>
/// Looks for rectangles in a switch matrix. With a diode missing, shorted or reversed, current runs backwards through three
/// closed switches, and the fourth corner reads closed too.
/// </summary>
internal sealed class MatrixWatch
{
    /// <summary>A matrix full of closed contacts has hundreds, and the first few tell the story.</summary>
    private const int MostRectangles = 4;

    /// <summary>Two scans of a matrix.</summary>
    private static readonly TimeSpan Together = 10.Ms();

    private readonly Clock _clock;
    private readonly PortMap _ports;
    private readonly SwitchMonitor _switches;
    private readonly Alarm _look;
    private readonly HashSet<string> _told = [];

    public MatrixWatch(Clock clock, PortMap ports, SwitchMonitor switches)
    {
        (_clock, _ports, _switches, _look) = (clock, ports, switches, clock.CreateAlarm(Look));
        switches.Changed += _ =>
        {
            if (IsWatching && !_look.IsSet)
            {
                _look.SetAfter(Together);
            }
        };
    }

    /// <summary>Gives the warning, once for each rectangle until <see cref="Clear"/>.</summary>
    public event Action<string>? RectangleClosed;

    /// <summary>In play, several balls close rectangles honestly.</summary>
    public bool IsWatching { get; set; }

    private IEnumerable<IGrouping<string, BoardPort>> Matrices =>
        _ports.Of(PortKind.Input).Where(port => port.Cell is not null).GroupBy(port => $"{port.Platform}-{port.Card}");

    public static string Explain(IEnumerable<string> corners) =>
        $"{string.Join(", ", corners)} are all closed and form a rectangle in the matrix. If one of them is not really closed, "
        + "a diode on one of the others is missing, shorted or reversed";

    public void Clear() => _told.Clear();

    public List<MatrixState> States() =>
        [
            .. Matrices.Select(matrix => new MatrixState(
                matrix.Key,
                [
                    .. matrix.Select(port => new CellState(
                        port.Cell!.Value.Column,
                        port.Cell.Value.Row,
                        port.Number,
                        port.Address,
                        _ports.NameOf(port),
                        _ports.IsClosed(port),
                        _switches.Of(port).Hits
                    )),
                ],
                [.. Rectangles(matrix).Take(MostRectangles).Select(corners => corners.Select(port => port.Address).ToList())]
            )),
        ];

    private IEnumerable<BoardPort[]> Rectangles(IEnumerable<BoardPort> matrix)
    {
        var closed = matrix.Where(_ports.IsClosed).ToDictionary(port => port.Cell!.Value);
        return from first in closed.Keys
               from last in closed.Keys
               where first.Column < last.Column && first.Row < last.Row
               let corners = new[] { first, first with { Row = last.Row }, last with { Row = first.Row }, last }
               where corners.All(closed.ContainsKey)
               select corners.Select(cell => closed[cell]).ToArray();
    }

    private void Look()
    {
        var fresh = Matrices
            .SelectMany(Rectangles)
            .FirstOrDefault(corners => corners.Any(HasJustClosed) && !_told.Contains(KeyOf(corners)));
        if (fresh is not null)
        {
            _told.Add(KeyOf(fresh));
            var suspects = fresh.Where(HasJustClosed).Select(Describe).ToList() is [var one, var other]
                ? $". {one} and {other} closed at the same moment, so the ghost is one of those"
                : "";
            RectangleClosed?.Invoke(Explain(fresh.Select(Describe)) + suspects);
        }

        static string KeyOf(BoardPort[] corners) => $"{corners[0].Address} {corners[^1].Address}";
    }

    private bool HasJustClosed(BoardPort port) => _clock.Now - _switches.Of(port).ChangedAt <= 2 * Together;

    private string Describe(BoardPort port) => _ports.NameOf(port) is { } name ? $"{name} ({port.Address})" : port.Address;
}
