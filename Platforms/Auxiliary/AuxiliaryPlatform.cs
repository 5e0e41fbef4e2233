using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Auxiliary;

/// <summary>A kind of I/O box that the game can do without. Each entry is one box with a link of its own.</summary>
public abstract class AuxiliaryPlatform : IPlatform
{
    public abstract string Type { get; }

    public abstract IReadOnlyList<Key> Keys { get; }

    public IPlatformPlan Plan(IReadOnlyList<Entry> entries, MachineWiring wiring, Problems problems)
    {
        var boxes = new List<BoxPlan>();
        foreach (var entry in entries)
        {
            var box = PlanBox(entry, wiring.On(entry.Name), problems);
            if (boxes.Find(other => other.Endpoints.Intersect(box.Endpoints).Any()) is { } twin)
            {
                entry.Error(
                    entry.Place,
                    $"platform \"{twin.Name}\" is at {twin.Endpoints.Intersect(box.Endpoints).First()} too; "
                        + "make them one platform, or correct the address"
                );
            }

            boxes.Add(box);
        }

        return new Boxes(Type, boxes);
    }

    protected abstract BoxPlan PlanBox(Entry entry, MachineWiring wiring, Problems problems);

    private sealed class Boxes(string type, IReadOnlyList<BoxPlan> boxes) : IPlatformPlan
    {
        public IDriver CreateDriver(DriverContext context) => new AuxiliaryDriver(type, boxes, context);

        public IEmulation CreateEmulation() => new AuxiliaryEmulation(boxes);
    }
}
