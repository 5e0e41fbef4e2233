using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Rules;
using BenchmarkDotNet.Attributes;

namespace Backbox.Tests.Benchmarks.Micro;

/// <summary>
/// Each runs the real engine and driver. Those that span time include the emulated cards' share, which is the smaller.
/// </summary>
[MemoryDiagnoser]
public class StepBenchmarks : IDisposable
{
    private const int LightsPerCard = 250;

    private const int SwitchesPerCard = 50;

    /// <summary>Time must move, or the rules use up their budget for the step and the handlers only queue.</summary>
    private const int HitsPerMillisecond = 200;

    private Table _table = null!;
    private RulesHost _rules = null!;
    private LightLayer _layer = null!;
    private int _frame;

    /// <summary>Two cards have 100 switches and 500 lights, and twenty have 1,000 and 5,000.</summary>
    [Params(2, 20)]
    public int Cards { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        var cards = Enumerable.Range(0, Cards).ToList();
        var yaml = string.Join(
            '\n',
            [
                "platforms:",
                .. cards.Select(card => $"  {card}: {{ type: opp, port: tty{card}, board: cobrapin_1 }}"),
                "switches:",
                .. cards.SelectMany(card =>
                    Enumerable.Range(32, SwitchesPerCard).Select(n => $"  s{card}_{n}: {{ at: {card}-0-{n} }}")
                ),
                "lights:",
                .. cards.Select(card => $"  strip{card}: {{ at: {card}-0-0, count: {LightsPerCard} }}"),
            ]
        );
        _table = new Table(
            new MachineFolder(yaml).Write("rules/main.lua", "local hits = 0\nswitch.s0_32:on_hit(function() hits = hits + 1 end)")
        );
        _rules = new RulesHost(_table.Machine, new RulesOptions());
        _rules.Load();
        _layer = _table.Machine.Lights.CreateLayer(0);
        LightFrame();
        _table.Connect().Wait(1.Seconds());
    }

    /// <summary>
    /// The two steps of a millisecond, with every light lit and none changing: poll each card, then read each reply.
    /// </summary>
    [Benchmark]
    public void IdleMillisecond() => _table.Wait(1.Ms());

    /// <summary>From the driver's word that a switch has closed, through a Lua handler, and the release that has none.</summary>
    [Benchmark(OperationsPerInvoke = HitsPerMillisecond)]
    public void LuaDispatch()
    {
        for (var hit = 0; hit < HitsPerMillisecond; hit++)
        {
            ((IDriverEvents)_table.Machine).SwitchRead(0, true);
            ((IDriverEvents)_table.Machine).SwitchRead(0, false);
        }

        _table.Wait(1.Ms());
    }

    /// <summary>Every light gets a new colour, and the 20 ms pass in which it is all sent.</summary>
    [Benchmark]
    public void LightFrame()
    {
        var lights = _table.Machine.Lights.All;
        _frame++;
        for (var i = 0; i < lights.Count; i++)
        {
            _layer.Set(lights[i], Colour.FromRgb(((i * 7919) + (_frame * 104729)) & 0xffffff));
        }

        _table.Wait(20.Ms());
    }

    [GlobalCleanup]
    public void Dispose()
    {
        if (_rules.RecentErrors is [var error, ..])
        {
            throw new InvalidOperationException($"The rules failed, so the figures mean nothing: {error}");
        }

        _rules.Dispose();
        _table.Dispose();
        GC.SuppressFinalize(this);
    }
}
