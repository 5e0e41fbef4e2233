using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>What a box's outputs should be, by port. It outlives every link, which is how they are restored.</summary>
public sealed class WantedOutputs
{
    internal const int SelectorInputs = 8;

    private readonly double[] _levels = new double[PortMap.MostPorts];
    private readonly int?[] _inputs = new int?[PortMap.MostPorts];
    private bool _isShut;

    /// <summary>The ports that are on, at any level.</summary>
    public ulong On { get; private set; }

    /// <summary>
    /// The selectors that have been given an input, even the same again, since their session last took the choice.
    /// </summary>
    public ulong Chosen { get; set; }

    internal bool HasChanged { get; set; }

    public double LevelOf(int port) => _levels[port];

    /// <summary>Null while nobody has chosen, so that a switcher is left as it is found.</summary>
    public int? InputOf(int port) => _isShut ? 0 : _inputs[port];

    /// <summary>Makes a choice on the front panel the one to restore.</summary>
    public void Adopt(int port, int input) => _inputs[port] = input;

    internal void Set(int port, double level)
    {
        if (!_isShut && level != _levels[port])
        {
            (_levels[port], On, HasChanged) = (level, On.With(port, level > 0), true);
        }
    }

    internal void Select(int port, int input) => (_inputs[port], Chosen, HasChanged) = (input, Chosen.With(port), true);

    /// <summary>Everything off, whatever is asked for later.</summary>
    internal void Shut()
    {
        Array.Clear(_levels);
        (_isShut, On, Chosen, HasChanged) = (true, 0, ulong.MaxValue, true);
    }
}
