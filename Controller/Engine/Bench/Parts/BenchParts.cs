using Backbox.Controller.Engine.Bench.Watching;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Parts;

/// <summary>What the commands work with.</summary>
internal sealed class BenchParts
{
    private readonly List<Servo> _servos;

    public BenchParts(Machine machine, BenchOptions options)
    {
        (Machine, Options, _servos) = (machine, options, [.. machine.Servos]);
        Ports = new PortMap(machine);
        Coils = new BenchCoils(machine, Ports);
        Lights = new BenchLights(machine, Ports);
        Switches = new SwitchMonitor(machine, Ports);
        Matrices = new MatrixWatch(machine.Clock, Ports, Switches);
        Timeline = new Timeline(machine, Switches, Coils);
        Links = new LinkMonitor(machine.Boards, machine.Clock);
        Rules = [.. machine.Flippers, .. machine.Autofires, .. machine.Kickbacks];
    }

    public Machine Machine { get; }

    public BenchOptions Options { get; }

    public PortMap Ports { get; }

    public BenchCoils Coils { get; }

    public BenchLights Lights { get; }

    public SwitchMonitor Switches { get; }

    public MatrixWatch Matrices { get; }

    public Timeline Timeline { get; }

    public LinkMonitor Links { get; }

    public IReadOnlyList<BoardRule> Rules { get; }

    /// <summary>Those of machine.yaml, and the spare pins that have been used as one.</summary>
    public IReadOnlyList<Servo> Servos => _servos;

    public bool HasSelected { get; set; }

    public TimeSpan Now => Machine.Clock.Now;

    public Servo FindServo(string word)
    {
        if (Machine.Servos.Find(word) is { } named)
        {
            return named;
        }

        var port = Ports.Find(word, PortKind.Servo)
            ?? throw Ports.Unknown(word, PortKind.Servo, Machine.Servos.ExplainUnknown(word));
        if (_servos.Find(servo => servo.Wiring == port.Device || servo.Name == port.Address) is not { } servo)
        {
            var config = ServoSection.WithDefaults(_servos.Count, port.Address, PortMap.AddressOf(port));
            Ports.Adopt([config.Wiring]);
            _servos.Add(servo = new Servo(config, Machine.Drivers.For<IServoDriver>(config.Wiring)));
        }

        return servo;
    }

    /// <summary>A selector is left as it is: it drives no load, and may be showing the bench's own screen.</summary>
    public void TurnOff()
    {
        Machine.Balls.StandDown();
        Machine.Mechanisms.GoLimp();
        Machine.Pulses.Clear();
        Machine.Gate.AllOff();
        Lights.Darken();
        _servos.FindAll(servo => servo.Position is not null).ForEach(servo => servo.Off());
        HasSelected = false;
        foreach (var bank in Machine.Mechanisms.DropBanks)
        {
            bank.CancelReset();
        }

        foreach (var output in Machine.Outputs)
        {
            output.Set(0);
        }
    }

    /// <summary>Yield this to write to machine.yaml.</summary>
    /// <param name="saved">Called if the file was changed.</param>
    /// <param name="refused">Called with the reason otherwise. By default that ends the job.</param>
    public Wait Save(BenchJob job, ConfigEdit edit, Action saved, Action<string>? refused = null)
    {
        return Wait.For(
            Script((Options.Save ?? throw new RefusalException("this machine's files cannot be changed from here"))(edit))
        );

        IEnumerable<Wait> Script(Task<EditResult> saving)
        {
            yield return Wait.Until(() => saving.IsCompleted);
            var result = saving.Exception is { } crash ? new EditResult(crash.InnerException!.Message) : saving.Result;
            if (result.Fault is not null)
            {
                (refused ?? RefusalException.ThrowIf)($"nothing was saved: {result.Fault}");
                yield break;
            }

            var values = string.Join(", ", edit.Values.Select(each => $"{each.Key}: {each.Value}"));
            job.Say($"Saved {edit.Kind} \"{edit.Name}\" with {values} in {result.File} (backup: {result.Backup}).");
            saved();
        }
    }
}
