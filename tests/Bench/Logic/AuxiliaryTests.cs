using Backbox.Controller.Hardware.Emulation;
using Backbox.Platforms.Bc2481;
using Backbox.Platforms.Eth32;
using Backbox.Platforms.Opp;
using Backbox.Platforms.Rhio10;

namespace Backbox.Tests.Bench.Logic;

public sealed class AuxiliaryTests : IDisposable
{
    private const string Yaml =
        Builder.CobraPin
        + """
              io:     { type: eth32,  host: 127.0.0.1 }
              relays: { type: rhio10, host: 127.0.0.2 }
              video:  { type: bc2481, port: switcher }
            switches:  { door: { at: relays-1 } }
            lights:    { beacon: { at: relays-4, type: lamp } }
            outputs:   { topper: { at: relays-3 }, fan: { at: io-2-4, pwm: true } }
            analogs:   { plunger: { at: io-3, range: [0, 100] } }
            counters:  { spins: { at: io-0 } }
            selectors: { screen: { at: video-1, inputs: [game, camera] } }
            """;

    private readonly Builder _builder = new(
        new MachineFolder(Yaml)
        {
            Platforms = [new OppPlatform(), new Eth32Platform(), new Rhio10Platform(), new Bc2481Platform()],
        },
        isBench: true
    );

    [Fact]
    public void Outputs_and_lamps_are_set_by_name_or_address_and_end_with_off()
    {
        _builder.Do("output topper on").Do("output io-2-4 40%").Do("light relays-4").Wait(1.Seconds());
        Assert.Equal((1, Colour.White), (Pin<IOutputPin>(0).Level, _builder.Table.Light("beacon")));
        Assert.Equal(0.4, Pin<IOutputPin>(1).Level, tolerance: 0.01);
        Assert.Contains("only be on or off", _builder.Refused("output topper 50%"));
        Assert.Contains("{ at: relays-5 }", _builder.Refused("output relays-5 on"));
        _builder.Do("off").Wait(1.Seconds());
        Assert.Equal((0, 0, Colour.Off), (Pin<IOutputPin>(0).Level, Pin<IOutputPin>(1).Level, _builder.Table.Light("beacon")));
    }

    [Fact]
    public void Analogs_counters_selectors_and_switches_are_read_and_listed()
    {
        Pin<IAnalogPin>(0).Level = 1;
        Pin<ICounterPin>(0).Pulse(12);
        _builder.Do("close door").Do("select screen camera").Wait(1.Seconds());
        Assert.Equal(2, Pin<ISelectorPin>(0).Input);
        Assert.Contains(
            "plunger | analog | io-3 | 100 (100% of full scale)\nspins | counter | io-0 | 12\nscreen | selector | "
                + "video-1 | camera",
            _builder.Do("read").Heard
        );
        Assert.Contains("spins | counter | io-0 | 0", _builder.Do("clear").Do("list counters").Heard);
        Assert.Contains("door | relays-1 | ACTIVE", _builder.Do("switches").Heard);
    }

    [Fact]
    public void A_box_that_is_away_refuses_only_what_is_on_it()
    {
        _builder.Table.Cable("relays").Unplug();
        Assert.Contains("platform \"relays\" is not ready", _builder.Wait(1.Seconds()).Refused("output topper on"));
        Assert.Equal([4], _builder.Do("pulse 0-4").Kicks().Keys);
    }

    public void Dispose() => _builder.Dispose();

    private T Pin<T>(int index)
        where T : class => _builder.Table.Simulation.Hardware.Pin<T>(index);
}
