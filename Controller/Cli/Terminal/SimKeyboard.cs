using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Simulation;
using Microsoft.Extensions.Hosting;

namespace Backbox.Controller.Cli.Terminal;

/// <summary>Works a simulated machine's switches from standard input, and tells what comes of it.</summary>
internal sealed class SimKeyboard(SimulatedMachine simulation) : IHostedService
{
    private readonly ILookup<char, Switch> _keys = simulation
        .Machine.Switches.Where(each => KeyOf(each) is not null)
        .ToLookup(each => KeyOf(each)!.Value);

    private bool _isNarrating;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        if (_keys.Count == 0)
        {
            return Task.CompletedTask;
        }

        if (!Console.IsInputRedirected)
        {
            Output.Results.Line(
                "A key hits its switch, and with Shift holds it. Enter plunges, Backspace drains, and Ctrl-C stops."
            );
            foreach (var row in _keys.SelectMany(key => key).Chunk(3))
            {
                Output.Results.Line(string.Concat(row.Select(each => $"  {each.Config.Key,5}  {each.Name,-20}")).TrimEnd());
            }
        }

        new Thread(ReadKeys) { IsBackground = true, Name = "keyboard" }.Start();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static char? KeyOf(Switch each) =>
        each.Config.Key switch
        {
            [var letter] => letter,
            "space" => ' ',
            "enter" => '\r',
            _ => null,
        };

    private void ReadKeys()
    {
        try
        {
            while ((Console.IsInputRedirected ? Console.In.Read() : Console.ReadKey(intercept: true).KeyChar) is >= 0 and var key)
            {
                simulation.Machine.Mailbox.TryPost(() => Press((char)key));
            }
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // The terminal has gone, and the machine does not need it.
        }
    }

    private void Press(char key)
    {
        if (!_isNarrating)
        {
            _isNarrating = true;
            simulation.Machine.Gate.Fired += (coil, length) => Tell($"{coil.Subject} fired for {length.Text()}");
        }

        if (key is '\r' or '\n' && !_keys.Contains('\r'))
        {
            Tell(simulation.Balls.Plunge() ? "plunged" : "no ball is at a plunger");
        }
        else if (key is '\b' or '\u007f')
        {
            Tell(simulation.Balls.Drain() ? "drained" : "no ball is on the playfield");
        }

        foreach (var each in _keys[key == '\n' ? '\r' : char.ToLowerInvariant(key)])
        {
            Tell($"{each} {Work(each, isHeld: char.IsUpper(key))}");
        }
    }

    /// <summary>Returns what became of it.</summary>
    private string Work(Switch worked, bool isHeld)
    {
        // A terminal reports no key release, so holding is a toggle.
        if (isHeld)
        {
            simulation.Hardware.SetActive(worked.Index, !simulation.Hardware.IsActive(worked.Index));
            return simulation.Hardware.IsActive(worked.Index) ? "closed" : "opened";
        }

        simulation.Balls.Hit(worked.Name);
        return "hit";
    }

    private void Tell(string what) => simulation.Machine.Log.Info(what);
}
