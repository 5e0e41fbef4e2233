using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Platforms.Bc2481;
using Backbox.Platforms.Bh32;
using Backbox.Platforms.Eth32;
using Backbox.Platforms.Opp;
using Backbox.Platforms.Rhio10;

namespace Backbox.Tests.Auxiliary;

/// <summary>A table with auxiliary boxes on it. Where a test has one box, it is called "box".</summary>
internal static class Rack
{
    public static IReadOnlyList<IPlatform> Platforms =>
        [new OppPlatform(), new Eth32Platform(), new Bh32Platform(), new Rhio10Platform(), new Bc2481Platform()];

    public static MachineFolder Folder(string yaml) => new(yaml) { Platforms = Platforms };

    /// <summary>Nothing has run yet.</summary>
    public static Table Build(string yaml) => new(Folder(yaml));

    public static Table Start(string yaml) => Build(yaml).AwaitBoxes();

    public static Table AwaitBoxes(this Table table) =>
        table.WaitUntil(() => table.Machine.Boards.All(board => board.IsReady), 60.Seconds()).Wait(20.Ms());

    public static Board Board(this Table table, string name = "box") => table.Machine.Boards.Single(board => board.Name == name);

    public static T Device<T>(this Table table, string name = "box") => (T)table.Cable(name).Port.Device;

    public static Table Set(this Table table, string output, double level)
    {
        Assert.Null(table.Machine.Outputs[output].Set(level));
        return table;
    }

    /// <summary>At the emulated pin.</summary>
    public static double Level(this Table table, string output) =>
        table.Simulation.Hardware.Pin<IOutputPin>(table.Machine.Outputs[output].Index).Level;

    public static Table Turn(this Table table, string analog, double level)
    {
        table.Simulation.Hardware.Pin<IAnalogPin>(table.Machine.Analogs[analog].Index).Level = level;
        return table;
    }

    public static Table Spin(this Table table, string counter, int pulses)
    {
        table.Simulation.Hardware.Pin<ICounterPin>(table.Machine.Counters[counter].Index).Pulse(pulses);
        return table;
    }

    public static ISelectorPin Panel(this Table table, string selector) =>
        table.Simulation.Hardware.Pin<ISelectorPin>(table.Machine.Selectors[selector].Index);

    /// <summary>Every hit and release from now on, such as <c>+door</c> and <c>-door</c>.</summary>
    public static List<string> Changes(this Table table)
    {
        var changes = new List<string>();
        table.Machine.SwitchChanged += changed => changes.Add($"{(changed.IsActive ? '+' : '-')}{changed.Name}");
        return changes;
    }

    /// <summary>Each write of the host's from now on.</summary>
    public static List<byte[]> Writes(this Table table, string name = "box")
    {
        var writes = new List<byte[]>();
        table.Cable(name).ToDevice = sent =>
        {
            writes.Add(sent.ToArray());
            return sent;
        };
        return writes;
    }

    /// <summary>Returns how long the all-off took.</summary>
    public static TimeSpan Stop(this Table table)
    {
        var began = table.Now;
        table.Machine.Stop();
        return table.WaitUntil(() => table.Machine.IsStopped).Now - began;
    }

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    public static string Hex(ReadOnlySpan<byte> bytes) => Convert.ToHexString(bytes);
}
