using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Watching;

/// <summary>Records when switches and coils go on and off, in play and at the bench.</summary>
internal sealed class Timeline
{
    private const int MostEdges = 4096;

    /// <summary>No board says when a hold ends, so a coil that is held is looked at this often.</summary>
    private static readonly TimeSpan LookSpacing = 4.Ms();

    private readonly Ring<Edge> _edges = new(MostEdges);
    private readonly Dictionary<int, Alarm> _ends = [];
    private readonly Machine _machine;
    private readonly BenchCoils _coils;

    public Timeline(Machine machine, SwitchMonitor switches, BenchCoils coils)
    {
        (_machine, _coils) = (machine, coils);
        switches.Changed += input => Add(isCoil: false, switches.NameOf(input) ?? input.Address, input.IsActive);
        machine.Gate.Fired += NoteFired;
        foreach (var coil in machine.Coils)
        {
            Follow(coil);
        }
    }

    public List<Edge> After(long number) => _edges.After(number);

    private void NoteFired(CoilWiring wiring, TimeSpan length)
    {
        var coil = _coils[wiring];
        var end = _ends.GetValueOrDefault(coil.Index) ?? Follow(coil);
        if (!end.IsSet)
        {
            Add(coil, isOn: true);
        }

        end.SetAfter(length);
    }

    private Alarm Follow(Coil coil)
    {
        var flipper = _machine.Flippers.FirstOrDefault(each =>
            each.Coil == coil
            && _machine.Config.Rules.Any(rule =>
                rule.Wiring is FlipperWiring { HoldCoil: null } single && single.Coil == coil.Wiring
            )
        );
        return _ends[coil.Index] = _machine.Clock.CreateAlarm(() =>
        {
            if ((coil.IsHeld && _machine.IsReady) || flipper is { IsArmed: true, Switch.IsContactActive: true })
            {
                _ends[coil.Index].SetAfter(LookSpacing);
            }
            else
            {
                Add(coil, isOn: false);
            }
        });
    }

    private void Add(Coil coil, bool isOn) => Add(isCoil: true, _coils.NameOf(coil) ?? coil.Name, isOn);

    private void Add(bool isCoil, string name, bool isOn) =>
        _edges.Add(new Edge(_edges.Added + 1, _machine.Clock.Now, isCoil, name, isOn));
}
