using System.Text.RegularExpressions;

// The tests of the built program run in real time, and a guardian takes a starved controller for a stalled one.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Backbox.Tests.Bench.Program;

/// <summary><c>backbox emulate</c> serving one card, with a name on each pin that the tests work or watch.</summary>
internal sealed partial class Boards : IDisposable
{
    /// <summary>With no lease, nothing but an all-off ends its hold.</summary>
    public const string Magnet = "coils:\n  magnet: { at: 0-0-5, hold_power: 50%, lease: false }\n";

    private readonly MachineFolder _wiring;

    public Boards(string cards = "board: cobrapin_0")
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "These tests need Linux's pseudo-terminals.");
        _wiring = new MachineFolder(
            $$"""
            platforms: { 0: { type: opp, {{cards}} } }
            switches: { eight: { at: 0-0-8 } }
            coils: { four: { at: 0-0-4 }, five: { at: 0-0-5 } }
            """
        );
        Emulator = new BackboxProcess("emulate", _wiring.Path).WaitFor("Ctrl-C stops");

        // A pseudo-terminal's number is soon used again, so a program that outlives its test must not know it.
        Port = File.CreateSymbolicLink(
            Path.Combine(_wiring.Path, "port"),
            PseudoTerminalName().Match(Emulator.Output).Value
        ).FullName;
    }

    public BackboxProcess Emulator { get; }

    public string Port { get; }

    /// <summary>The builder's own folder, which starts out empty.</summary>
    public MachineFolder Folder { get; } = new();

    public string Yaml => File.ReadAllText(Path.Combine(Folder.Path, "machine.yaml"));

    /// <summary>Writes the builder's machine.yaml, and returns the arguments that open its bench.</summary>
    public string[] Bench(string devices = "")
    {
        Folder.Write("machine.yaml", $"format: 1\nplatforms: {{ 0: {{ type: opp, serial: 0 }} }}\n{devices}");
        return ["bench", Folder.Path, "--port", Port];
    }

    public void Dispose()
    {
        _wiring.Dispose();
        Emulator.Dispose();
        Folder.Dispose();
    }

    [GeneratedRegex(@"/dev/pts/\d+")]
    private static partial Regex PseudoTerminalName();
}
