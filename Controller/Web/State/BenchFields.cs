using Backbox.Controller.Engine.Bench;

namespace Backbox.Controller.Web.State;

/// <summary>The bench's records as the API has them.</summary>
internal static class BenchFields
{
    public static Fields Of(BenchNote note) =>
        new()
        {
            ["job"] = note.Job,
            ["kind"] = note.Kind,
            ["text"] = note.Text,
            ["choices"] = note.Choices,
            ["columns"] = note.Table?.Columns,
            ["rows"] = note.Table?.Rows,
        };

    public static Fields Of(CoilState coil) =>
        new()
        {
            ["name"] = coil.Name,
            ["address"] = coil.Address,
            ["named"] = coil.IsNamed,
            ["pulse"] = coil.Pulse,
            ["max_pulse"] = coil.MaxPulse,
            ["can_hold"] = coil.CanHold,
            ["held"] = coil.IsHeld,
            ["heat"] = Math.Ceiling(coil.Heat * 100) / 100,
        };

    public static Fields Of(SwitchState input) =>
        new()
        {
            ["name"] = input.Name,
            ["address"] = input.Address,
            ["named"] = input.IsNamed,
            ["active"] = input.IsActive,
            ["hits"] = input.Hits,
            ["shortest"] = input.Shortest,
            ["bounces"] = input.Bounces,
        };

    public static Fields Of(MatrixState matrix) =>
        new()
        {
            ["name"] = matrix.Name,
            ["rectangles"] = matrix.Rectangles,
            ["cells"] = matrix.Cells.Select(cell => new Fields
            {
                ["column"] = cell.Column,
                ["row"] = cell.Row,
                ["address"] = cell.Address,
                ["name"] = cell.Name,
                ["closed"] = cell.IsClosed,
            }),
        };

    public static Fields Of(LinkState link) =>
        new()
        {
            ["name"] = link.Platform,
            ["errors"] = link.Overall.Errors,
            ["restarts"] = link.Restarts,
            ["losses"] = link.Losses,
        };

    public static Fields Of(JobState job) =>
        new()
        {
            ["job"] = job.Id,
            ["line"] = job.Line,
            ["question"] = job.Question is { } question ? Of(question) : null,
        };

    public static Fields Of(Edge edge) =>
        new()
        {
            ["time"] = edge.At,
            ["kind"] = edge.IsCoil ? "coil" : "switch",
            ["name"] = edge.Name,
            ["on"] = edge.IsOn,
        };

    public static Fields Of(string board, LinkSample sample) =>
        Sample(board, sample.At, sample.PollsPerSecond, sample.Mean, sample.Most);

    public static Fields Of(StepSample sample) => Sample(null, sample.At, sample.PerSecond, sample.Mean, sample.Most);

    private static Fields Sample(string? board, TimeSpan at, double rate, TimeSpan mean, TimeSpan most) =>
        new()
        {
            ["board"] = board,
            ["time"] = at,
            ["per_second"] = Math.Round(rate),
            ["mean"] = mean,
            ["most"] = most,
        };
}
