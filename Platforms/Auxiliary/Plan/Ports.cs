using Backbox.Controller.Hardware.Config;

namespace Backbox.Platforms.Auxiliary.Plan;

/// <summary>Something on a box that a device can be wired to.</summary>
/// <param name="Name">The part of an address after the platform's name, in lower case.</param>
/// <param name="Number">The platform's own number for it, from 0 to 63. A row of lights takes consecutive ones.</param>
/// <param name="Terminal">What it takes up on the box. No two devices may share one.</param>
public sealed record Port(string Name, int Number, string Terminal)
{
    public bool CanDim { get; init; }

    /// <summary>It is worth a word when it changes with no switch on it, because it does not float.</summary>
    public bool IsWatched { get; init; }
}

/// <param name="Summary">All of them in a few words, for the message about an address that is none of them.</param>
public sealed record PortList(string Summary, IReadOnlyList<Port> Ports)
{
    public Port? Find(string name) => Ports.FirstOrDefault(port => port.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Reads the name of one of these ports, and gives its number.</summary>
    public ScalarValue<int> AsValue() => new(new ValueShape(ValueForm.Text, $"one of {Summary}"), (string text, out int number) =>
        {
            number = Find(text)?.Number ?? -1;
            return number < 0 ? "" : null;
        });
}

/// <summary>The ports of a box, by the kind of device that they take. Null if it takes none of a kind.</summary>
/// <param name="Model">With its article: <c>an ETH32</c>.</param>
public sealed record PortTable(string Model)
{
    public PortList? Switches { get; init; }

    /// <summary>For outputs and lights alike.</summary>
    public PortList? Outputs { get; init; }

    public PortList? Analogs { get; init; }

    public PortList? Counters { get; init; }

    public PortList? Selectors { get; init; }
}
