using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links;

// These tests run in real time, and a guardian takes a starved controller for a stalled one.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Backbox.Tests.EndToEnd;

/// <summary>
/// A card on a real pseudo-terminal, for the built program to run. Its magnet has no lease, so only an all-off releases it.
/// </summary>
internal sealed class Cabinet : IDisposable
{
    private const string Rules = """
        flipper.left:enable()
        switch.target:on_hit(function() coil.magnet:hold() end)
        switch.hang:on_hit(function() string.rep("a", 3000):find(string.rep(".-", 12) .. "b") end)
        """;

    private readonly MachineConfig _config;
    private readonly EmulatedHardware _hardware;
    private readonly EmulatorServer _server = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _serving;
    private readonly List<BackboxProcess> _started = [];

    public Cabinet(string firmware = "2.3.0.5")
    {
        Folder = new MachineFolder(
            $$"""
            platforms: { 0: { type: opp, serial: 7, firmware: {{firmware}} } }
            switches: { button: { at: 0-0 }, target: { at: 0-8 }, hang: { at: 0-9 } }
            coils:
              flipper: { at: 0-0, hold_power: 25% }
              magnet:  { at: 0-1, hold_power: 50%, lease: false }
            flippers: { left: { button: button, coil: flipper } }
            """
        ).Write("rules/main.lua", Rules);
        _config = Folder.Load();
        _hardware = new EmulatedHardware(_config);
        Port = Path.Combine(Folder.Path, "port");
        File.CreateSymbolicLink(Port, _server.Serve(Card, _hardware.Ports[0].Endpoint).ToString());
        _serving = new Thread(() => _server.Run(_stop.Token));
        _serving.Start();
    }

    public MachineFolder Folder { get; }

    public string Port { get; }

    public bool IsAnyCoilDriven => IsDriven("magnet") || IsDriven("flipper");

    private IEmulatedDevice Card => _hardware.Ports[0].Device;

    public BackboxProcess Start(string command = "run")
    {
        _started.Add(
            new BackboxProcess([command, Folder.Path, "--port", Port, .. command == "run" ? ["--no-web"] : Array.Empty<string>()])
        );
        return _started[^1];
    }

    /// <summary>Runs the machine until the rules hold the magnet and a button holds the flipper.</summary>
    public BackboxProcess StartWithCoilsHeld()
    {
        var backbox = Start().WaitFor("is ready");
        HoldCoils(backbox);
        return backbox;
    }

    public void HoldCoils(BackboxProcess backbox)
    {
        Press(backbox, "target", "magnet");
        Press(backbox, "button", "flipper");
    }

    public void Set(string name, bool active) =>
        Ask(() => _hardware.SetActive(_config.Switches.First(each => each.Wiring.Name == name).Wiring.Index, active));

    public bool IsDriven(string coil) =>
        Ask(() => _hardware.Pin<ICoilPin>(_config.Coils.First(each => each.Wiring.Name == coil).Wiring.Index).IsDriven);

    /// <summary>Presses the button anew, and tells whether the flipper answers.</summary>
    public bool IsFlipperArmed()
    {
        Move("button", false);
        Move("button", true);
        return IsDriven("flipper");
    }

    /// <summary>Returns once the card has run for so long.</summary>
    public void RunFor(TimeSpan time)
    {
        var until = Ask(() => _server.Now) + time;
        while (Ask(() => _server.Now) < until)
        {
            Thread.Sleep(5);
        }
    }

    public void Unplug()
    {
        Ask(() => _server.Unplug(Card));
        File.Delete(Port);
    }

    public void PlugInRestarted() =>
        Ask(() =>
        {
            Card.Restart();
            File.CreateSymbolicLink(Port, _server.Replug(Card).ToString());
        });

    public void Dispose()
    {
        _started.ForEach(process => process.Dispose());
        _stop.Cancel();
        _serving.Join();
        _server.Dispose();
        _stop.Dispose();
        Folder.Dispose();
    }

    private void Press(BackboxProcess backbox, string name, string coil) =>
        backbox.WaitUntil(() =>
        {
            Move(name, false);
            Move(name, true);
            return IsDriven(coil);
        });

    /// <summary>Returns once the card has had time to see it.</summary>
    private void Move(string name, bool active)
    {
        Set(name, active);
        RunFor(30.Ms());
    }

    private void Ask(Action work) =>
        Ask(() =>
        {
            work();
            return true;
        });

    private T Ask<T>(Func<T> work)
    {
        var answer = new TaskCompletionSource<T>();
        _server.Post(() => answer.SetResult(work()));
        return answer.Task.Result;
    }
}
