using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Parts;

/// <summary>
/// The machine's coils and its spare solenoids. A spare one becomes a coil with the default limits, behind the same gate.
/// </summary>
internal sealed class BenchCoils
{
    /// <summary>For the pulse to reach the board, and for a board that it upsets to show it.</summary>
    private static readonly TimeSpan Margin = 30.Ms();

    private static readonly TimeSpan LongestRestWaitedFor = 1.Seconds();

    private readonly Machine _machine;
    private readonly PortMap _ports;
    private readonly List<Coil> _coils;
    private readonly Dictionary<Coil, TimeSpan> _savedPulses = [];
    private TimeSpan _firingUntil = Time.LongAgo;

    public BenchCoils(Machine machine, PortMap ports)
    {
        (_machine, _ports, _coils) = (machine, ports, [.. machine.Coils]);
        machine.Gate.Fired += (_, length) => _firingUntil = Time.Max(_firingUntil, machine.Clock.Now + length);
    }

    public bool IsAnyHeld => _coils.Exists(coil => coil.IsHeld);

    public Coil this[CoilWiring wiring] => _coils[wiring.Index];

    public Coil Find(string word) =>
        _machine.Coils.Find(word)
        ?? On(
            _ports.Find(word, PortKind.Solenoid)
                ?? throw _ports.Unknown(word, PortKind.Solenoid, _machine.Coils.ExplainUnknown(word))
        );

    public Coil On(BoardPort port)
    {
        if (Known(port) is not { } coil)
        {
            var config = CoilSection.WithDefaults(_coils.Count, port.Address, PortMap.AddressOf(port));
            _ports.Adopt([config.Wiring]);
            _coils.Add(coil = _machine.Gate.Add(config));
        }

        return coil;
    }

    /// <summary>Its name in machine.yaml, if it has one by now.</summary>
    public string? NameOf(Coil coil) =>
        coil.Index < _machine.Coils.Count ? coil.Name : _ports.GivenName(PortKind.Solenoid, coil.Name);

    public string Describe(Coil coil) => NameOf(coil) is { } name ? $"{name} ({coil.Wiring.At})" : coil.Name;

    /// <summary>What machine.yaml says now.</summary>
    public TimeSpan PulseOf(Coil coil) => _savedPulses.GetValueOrDefault(coil, coil.Wiring.Pulse);

    public void NoteSaved(Coil coil, TimeSpan pulse) => _savedPulses[coil] = pulse;

    public string? WhyTooLong(Coil coil, TimeSpan length) =>
        length <= coil.Wiring.MaxPulse
            ? null
            : $"{length.Text()} is over the max_pulse of {coil} ({coil.Wiring.MaxPulse.Text()}). If the coil needs that much, "
                + $"{WayOut(coil, $"max_pulse: {length.Text()}")}";

    /// <summary>Returns null, or why it did not fire.</summary>
    public string? TryPulse(Coil coil, TimeSpan length)
    {
        _ports.RequireAllReady();
        return WhyTooLong(coil, length) ?? coil.Pulse(length);
    }

    public void Hold(Coil coil)
    {
        _ports.RequireAllReady();
        RefusalException.ThrowIf(
            coil.Wiring.CanHold
                ? coil.Hold()
                : $"{coil} was not held: it has no hold_power. If the coil is made to be held, {WayOut(coil, "hold_power: 25%")}"
        );
    }

    /// <summary>Yield this to let what has been fired run its course, and a coil have its rest if that is short.</summary>
    /// <param name="unsure">Told if a pulse may not have reached its board, so that nobody looks for a fault in the coil.</param>
    public Wait Settle(Action<string> unsure, Coil? coil = null)
    {
        return Wait.For(Script(_machine.Boards.Sum(board => board.UnsurePulses)));

        IEnumerable<Wait> Script(long unsureBefore)
        {
            var restsUntil = Time.Min(coil?.RestsUntil ?? Time.LongAgo, _firingUntil + LongestRestWaitedFor);
            yield return new Wait(Time.Max(_firingUntil + Margin, restsUntil) - _machine.Clock.Now);

            // A board that answers has taken in all that was sent before.
            var polls = _machine
                .Boards.Where(board => board is { IsEssential: true, IsReady: true })
                .ToDictionary(board => board, board => board.Polls);
            yield return Wait.Until(() => polls.All(each => !each.Key.IsReady || each.Key.Polls > each.Value + 1));
            if (_machine.Boards.Sum(board => board.UnsurePulses) > unsureBefore)
            {
                unsure("the line was disturbed just then, so the coil may not have fired; try again, and see \"link\"");
            }
        }
    }

    public List<CoilState> States() =>
        [
            .. _machine.Coils.Select(coil => StateOf(coil.Wiring, coil)),
            .. _ports
                .Of(PortKind.Solenoid)
                .Where(port => port.Device is null)
                .Select(port => StateOf(CoilSection.WithDefaults(0, port.Address, PortMap.AddressOf(port)).Wiring, Known(port))),
        ];

    private CoilState StateOf(CoilWiring wiring, Coil? coil)
    {
        var name = coil is null ? _ports.GivenName(PortKind.Solenoid, wiring.Name) : NameOf(coil);
        var pulse = coil is null ? wiring.Pulse : PulseOf(coil);
        return new CoilState(
            name ?? wiring.Name,
            $"{wiring.At}",
            name is not null,
            pulse,
            wiring.MaxPulse,
            wiring.CanHold,
            coil?.IsHeld == true,
            coil?.Heat ?? 0
        );
    }

    private Coil? Known(BoardPort port) =>
        port.Device is { } named
            ? _coils[named.Index]
            : _coils.Skip(_machine.Coils.Count).FirstOrDefault(coil => coil.Name == port.Address);

    private string WayOut(Coil coil, string key) =>
        NameOf(coil) is null
            ? $"add it under \"coils:\" in machine.yaml as \"NAME: {{ at: {coil.Name}, {key} }}\", and start again"
            : $"give it \"{key}\" in machine.yaml, and start again";
}
