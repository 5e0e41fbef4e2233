using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Driver;
using Backbox.Platforms.Opp.Emulator;
using Backbox.Platforms.Opp.Plan;

namespace Backbox.Platforms.Opp;

/// <summary>Open Pinball Project Gen2 cards. Each entry is one port: an STM32 card, or a chain of PSoC cards.</summary>
public sealed class OppPlatform : IPlatform
{
    public string Type => "opp";

    public IReadOnlyList<Key> Keys => ChainSettings.Keys;

    public bool IsShortAddress(string address) => ChainWiring.TryParsePort(address, out _, out _);

    public IPlatformPlan Plan(IReadOnlyList<Entry> entries, MachineWiring wiring, Problems problems) =>
        new OppPlan([
            .. ChainSettings.ReadAll(entries).Select(settings => new ChainPlan(settings, wiring.On(settings.Name), problems)),
        ]);

    internal sealed class OppPlan(IReadOnlyList<ChainPlan> chains) : IPlatformPlan
    {
        public IReadOnlyList<ChainPlan> Chains => chains;

        public IDriver CreateDriver(DriverContext context) => new OppDriver(chains, context);

        public IEmulation CreateEmulation() => new OppEmulation(chains);
    }
}
