using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>
/// .NET compiles code when it is first used, and again, better, once it has been used often. Hits on a small emulated machine
/// get both done while the real boards are being set up, and not in the first game. It touches no port and no file.
/// </summary>
internal static class WarmUp
{
    /// <summary>Well over the CallCountThreshold in Cli.csproj, since the first go uncounted.</summary>
    private const int Hits = 550;

    private const string Wiring = """
        format: 1
        platforms: { 0: { type: opp, port: emulated } }
        switches: { target: { at: 0-0-8 }, button: { at: 0-0-9 } }
        coils: { knocker: { at: 0-0-8, pulse: 2ms }, flipper: { at: 0-0-9, hold_power: 25% } }
        flippers: { left: { button: button, coil: flipper } }
        """;

    private const string Script = """
        flipper.left:enable()
        switch.target:on_hit(function() coil.knocker:pulse() end)
        """;

    /// <summary>Nothing waits for it, and play goes on whatever becomes of it.</summary>
    public static void Start() => _ = Task.Run(() =>
        {
            using var simulation = CreateMachine();
            Play(simulation);
        });

    public static SimulatedMachine CreateMachine() =>
        new(
            MachineLoader.Load(
                Path.Combine(AppContext.BaseDirectory, MachineLoader.FileName),
                KnownPlatforms.All,
                new Problems(),
                new Dictionary<string, string> { [MachineLoader.FileName] = Wiring }
            )
        );

    public static void Play(SimulatedMachine simulation)
    {
        var files = ScriptFiles.None with { Texts = new Dictionary<string, string> { [ScriptFiles.Main] = Script } };
        using var rules = new RulesHost(simulation.Machine, new RulesOptions());
        using var recorder = new Recorder(simulation.Machine, new RecorderOptions(Folder: null, Seed: 0, files.Texts));
        rules.Load(files);
        simulation.RunUntil(1.Seconds(), () => simulation.Machine.IsReady);
        for (var edge = 0; edge < 2 * Hits; edge++)
        {
            simulation.Hardware.SetActive(simulation.Machine.Switches["target"].Index, edge % 2 == 0);
            simulation.RunFor(20.Ms());
            rules.CollectInSlack();
        }
    }
}
