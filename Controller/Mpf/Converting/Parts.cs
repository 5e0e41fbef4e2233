using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>Switches or coils, as other devices name them. In Backbox each belongs to one device at most.</summary>
internal class Parts(string kind) : Names<Item>
{
    private readonly Dictionary<string, string> _owners = [];

    /// <summary>The name as the new machine spells it. An unknown one stays as it is, for <c>check</c> to point at.</summary>
    public Located<string>? Named(Block device, string key) => device.Text(key) is { } name ? Spelt(name) : null;

    public List<string> AllNamed(Block device, string key) => [.. device.List(key).Select(name => Spelt(name).Value).Distinct()];

    /// <summary>Why a device that needs these parts cannot be carried over, or null if it can.</summary>
    public string? FindObstacle(params IEnumerable<string?> names) =>
        FindMissing(names)
        ?? names
            .OfType<string>()
            .Where(_owners.ContainsKey)
            .Select(name => $"whose {kind} {name} belongs to {_owners[name]} already")
            .FirstOrDefault();

    /// <summary>The same for parts that it may share.</summary>
    public string? FindMissing(params IEnumerable<string?> names) =>
        names.Any(IsLeftOut) ? $"with a {kind} that is not carried over" : null;

    public void Claim(Block owner, params IEnumerable<string?> names)
    {
        foreach (var name in names.OfType<string>())
        {
            _owners.TryAdd(name, owner.Subject);
        }
    }

    /// <summary>For a name that nothing in the new machine would repeat, so that <c>check</c> cannot report it.</summary>
    public Item? FindOrReport(Located<string> name, string subject, Notes notes)
    {
        if (IsLeftOut(name.Value))
        {
            notes.LeftOut(name.Place, $"{subject}, as its {kind} is not carried over");
        }
        else if (Find(name.Value) is null)
        {
            notes.Fault(name.Place, $"{subject}: there is no {kind} \"{Spelling.Shorten(name.Value)}\"{Suggest(name.Value)}");
        }

        return Find(name.Value);
    }

    private Located<string> Spelt(Located<string> name) => name with { Value = Find(name.Value)?.Name ?? name.Value };
}
