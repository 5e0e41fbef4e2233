using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Simulation;
using Microsoft.Extensions.Hosting;

namespace Backbox.Controller.Cli.Terminal;

/// <summary>Works a simulated machine's switches from standard input, and tells what comes of it.</summary>
internal sealed class SimKeyboard(SimulatedMachine simulation) : IHostedService
{
    /// <summary>A terminal reports no key release, so a press lasts about as long as a ball takes to cross a switch.</summary>
    private static readonly TimeSpan TapLength = 80.Ms();

    private readonly ILookup<char, Switch> _keys = simulation.Machine.Switches
        .Where(each => KeyOf(each) is not null).ToLookup(each => KeyOf(each)!.Value);

    private readonly Dictionary<Switch, Alarm> _releases = [];
    private bool _isNarrating;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        if (_keys.Count == 0)
        {
            return Task.CompletedTask;
        }

        if (!Console.IsInputRedirected)
        {
            Output.Results.Line("Tap a key to hit its switch. With Shift, it stays closed until the next time. Ctrl-C stops.");
            foreach (var row in _keys.SelectMany(key => key).Chunk(3))
            {
                Output.Results.Line(string.Concat(row.Select(each => $"  {each.Config.Key,5}  {each.Name,-20}")).TrimEnd());
            }
        }

        new Thread(ReadKeys) { IsBackground = true, Name = "keyboard" }.Start();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static char? KeyOf(Switch each) => each.Config.Key switch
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
            simulation.Machine.Gate.Fired += (coil, length) => simulation.Machine.Log.Info($"{coil.Subject} fired for {length.Text()}");
        }

        foreach (var each in _keys[char.ToLowerInvariant(key)])
        {
            if (!_releases.TryGetValue(each, out var release))
            {
                _releases[each] = release = simulation.Machine.Clock.CreateAlarm(() => simulation.Hardware.SetActive(each.Index, false));
            }

            var isActive = !char.IsUpper(key) || !simulation.Hardware.IsActive(each.Index);
            simulation.Hardware.SetActive(each.Index, isActive);
            release.SetAfter(char.IsUpper(key) ? Time.Never : TapLength);
            simulation.Machine.Log.Info($"{each} {(!char.IsUpper(key) ? "hit" : isActive ? "closed" : "opened")}");
        }
    }
}
