using System.Diagnostics.CodeAnalysis;

namespace Backbox.Controller.Mpf.Converting;

internal static class Names
{
    private const int Longest = 64;

    public static string Tidy(string name) =>
        string.Concat(
            name.Take(Longest)
                .Select(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' ? letter : '_')
                .DefaultIfEmpty('_')
        );
}

/// <summary>Devices of one kind by their names in the original, where older MPF versions let the letter case differ.</summary>
internal class Names<T>
    where T : class
{
    private readonly Dictionary<string, T?> _exact = [];
    private readonly Dictionary<string, T?> _anyCase = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="device">Null for one that is defined, but left out.</param>
    public void Add(string name, T? device)
    {
        _exact[name] = device;
        _anyCase.TryAdd(name, device);
    }

    public T? Find(string? name) => name is not null && TryFind(name, out var device) ? device : null;

    public bool IsLeftOut([NotNullWhen(true)] string? name) =>
        name is not null && TryFind(name, out var device) && device is null;

    public string Suggest(string name) => Spelling.Suggest(name, _exact.Keys);

    private bool TryFind(string name, out T? device) =>
        _exact.TryGetValue(name, out device) || _anyCase.TryGetValue(name, out device);
}
