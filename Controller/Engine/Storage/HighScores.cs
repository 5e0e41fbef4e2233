namespace Backbox.Controller.Engine.Storage;

/// <summary>A place in the table. Its initials are empty until they have been entered.</summary>
public sealed class HighScore(string initials, long score)
{
    public string Initials { get; internal set; } = initials;

    public long Score => score;
}

public sealed class HighScores
{
    private readonly Document _document;
    private readonly List<HighScore> _scores;
    private readonly int _length;

    internal HighScores(Document document, int length)
    {
        (_document, _length) = (document, length);
        _scores =
        [
            .. document
                .Loaded.Select(row => new HighScore(row.Name, row.Value as long? ?? 0))
                .OrderByDescending(each => each.Score),
        ];
        document.Rows = () => _scores.Select(each => new DataRow(each.Initials, each.Score));
    }

    /// <summary>Best first. Of equal scores, the older stands higher.</summary>
    public IReadOnlyList<HighScore> All => [.. _scores.Take(_length)];

    public void Clear()
    {
        _scores.Clear();
        _document.NoteChange();
    }

    /// <summary>Returns null if the score is not good enough.</summary>
    internal HighScore? Add(long score)
    {
        var place = _scores.Count(each => each.Score >= score);
        if (score <= 0 || place >= _length)
        {
            return null;
        }

        // A table that was stored longer than it is now shown keeps its length.
        var length = Math.Max(_length, _scores.Count);
        _scores.Insert(place, new HighScore("", score));
        _scores.RemoveRange(Math.Min(length, _scores.Count), Math.Max(0, _scores.Count - length));
        _document.NoteChange();
        return _scores[place];
    }

    /// <summary>From 1, or 0 if it has been pushed off the table.</summary>
    internal int RankOf(HighScore score) => _scores.IndexOf(score) is var place && place < _length ? place + 1 : 0;

    internal void Sign(HighScore score, string initials)
    {
        score.Initials = initials;
        _document.NoteChange();
    }
}
