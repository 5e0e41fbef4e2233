namespace Backbox.Controller.Rules.Checking;

/// <summary>
/// The events that can ever come. Listening for any other is no error in Lua, so a misspelt one just never fires.
/// </summary>
internal sealed class EventNames
{
    private const int LongestName = 1000;

    /// <summary>Where a script works a name out, any string in the rules may be all or part of it.</summary>
    private readonly HashSet<string> _pieces = [];

    public EventNames(IReadOnlyList<Findings> files)
    {
        var areAnyComputed = false;
        foreach (var use in files.SelectMany(file => file.Uses))
        {
            switch (use.Name.Text, use.Steps)
            {
                case ("emit", [(StepKind.Call, { } name), ..]):
                    Known.Add(name.Text);
                    break;
                case ("kit", [(_, { } part), (StepKind.Call, { } name), ..]):
                    Known.UnionWith(Vocabulary.KitEvents.GetValueOrDefault(part.Text, []).Select(ending => name.Text + ending));
                    break;
                case ("emit" or "kit", _):
                    areAnyComputed = true;
                    break;
            }
        }

        if (areAnyComputed)
        {
            _pieces.UnionWith(Vocabulary.KitEvents.Values.SelectMany(endings => endings));
            _pieces.UnionWith(
                files.SelectMany(file => file.Strings.Except(file.Awaited)).Select(text => text.Text.Split('%')[0])
            );
        }
    }

    public HashSet<string> Known { get; } = [.. Vocabulary.Events];

    public bool CanCome(string name) =>
        Known.Contains(name)
        || (
            name.Length <= LongestName
            && Enumerable
                .Range(1, name.Length)
                .Any(length => _pieces.Contains(name[..length]) || _pieces.Contains(name[^length..]))
        );
}
