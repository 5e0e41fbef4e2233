using Backbox.Controller.Engine;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Simulation;

namespace Backbox.Tests.Auxiliary;

/// <summary>Each kind of box and link, with one thing to turn on and one to hear of, for the tests that all must pass.</summary>
internal sealed class Specimen(string kind)
{
    private static readonly Dictionary<string, string> Machines = new()
    {
        ["eth32"] =
            Io("type: eth32, host: 127.0.0.1:17152", "1-3", "0-0")
            + "\nanalogs: { knob: { at: box-2 } }\ncounters: { spins: { at: box-0 } }",
        ["bh32"] = Io("type: bh32, host: 127.0.0.1:12022", "a1", "d1"),
        ["bh32 on a serial line"] = Io("type: bh32, port: /nowhere/bh32", "b8", "c3"),
        ["rhio10"] = Io("type: rhio10, host: 127.0.0.1:16001", "3", "1") + "\nanalogs: { knob: { at: box-2 } }",
        ["bc2481"] = "platforms:\n  box: { type: bc2481, port: /nowhere/video }\nselectors: { load: { at: box-2 } }",
    };

    public static TheoryData<string> Kinds => [.. Machines.Keys];

    public string Yaml => Machines.GetValueOrDefault(kind, kind);

    public string WithOpp => Yaml.Replace("platforms:\n", "platforms:\n  0: { type: opp, serial: 0 }\n");

    private bool IsSelector => Yaml.Contains("selectors");

    public static string Io(string platform, string output, string input) =>
        $"platforms:\n  box: {{ {platform} }}\noutputs: {{ load: {{ at: box-{output} }} }}\nswitches: {{ door: {{ at: "
        + $"box-{input} }} }}";

    public void TurnOn(Machine machine)
    {
        if (IsSelector)
        {
            machine.Selectors["load"].Select(5);
        }
        else
        {
            Assert.Null(machine.Outputs["load"].Set(1));
        }
    }

    public bool IsOn(EmulatedHardware hardware) =>
        IsSelector ? hardware.Pin<ISelectorPin>(0).Input == 5 : hardware.Pin<IOutputPin>(0).Level == 1;

    public bool IsOff(EmulatedHardware hardware) =>
        IsSelector ? hardware.Pin<ISelectorPin>(0).Input == 0 : hardware.Pin<IOutputPin>(0).Level == 0;

    public void WorkInput(EmulatedHardware hardware)
    {
        if (IsSelector)
        {
            hardware.Pin<ISelectorPin>(0).Press(7);
        }
        else
        {
            hardware.SetActive(0, true);
        }
    }

    public bool HasHeardInput(Machine machine) =>
        IsSelector ? machine.Selectors["load"].Input == 7 : machine.Switches["door"].IsActive;
}
