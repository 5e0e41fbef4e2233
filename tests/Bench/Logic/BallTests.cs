using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Simulation;
using Backbox.Controller.Simulation.Balls;

namespace Backbox.Tests.Bench.Logic;

public class BallTests
{
    [Fact]
    public void With_only_a_hardware_description_coils_lamps_a_flipper_and_the_trough_are_tested_within_the_coil_limits()
    {
        using var builder = new Builder(
            Builder.CobraPin
                + """
                switches: { button: { at: 0-0-1 }, t1: { at: 0-0-8 }, t2: { at: 0-0-9 }, lane: { at: 0-0-10 } }
                coils:
                  flipper: { at: 0-0-0, pulse: 30ms, hold_power: 25% }
                  knocker: { at: 0-0-4, pulse: 15ms }
                  trough:  { at: 0-0-5, pulse: 20ms }
                  plunger: { at: 0-0-6, pulse: 25ms }
                lights: { inserts: { at: 0-0-0, count: 3 } }
                flippers: { left: { button: button, coil: flipper } }
                ball_devices:
                  trough:  { role: trough, switches: [t1, t2], coil: trough, to: shooter }
                  shooter: { role: plunger, switches: [lane], coil: plunger }
                """
        );
        var table = builder.Table;

        Assert.Equal(
            new Dictionary<int, int>
            {
                [0] = 1,
                [4] = 1,
                [5] = 1,
                [6] = 1,
            },
            builder.Do("step").Do("drain").Kicks()
        );

        builder.Begin("walk 200ms").Wait(100.Ms());
        foreach (var lit in new[] { 1, 2, 3 })
        {
            Assert.Equal([lit], Enumerable.Range(1, 3).Where(number => table.Light("inserts", number) != Colour.Off));
            builder.Wait(200.Ms());
        }

        builder.Do("arm left").Table.Close("button").Wait(100.Ms());
        Assert.InRange(table.MeasurePower("flipper", 320.Ms()), 0.2, 0.3);
        Assert.False(builder.Do("disarm").Table.Coil("flipper").IsDriven);

        builder.Do("cycle");
        Assert.Equal((3, 3, 2), (table.Coil("trough").Kicks, table.Coil("plunger").Kicks, table.Steel.CountIn("trough")));
        Assert.All(table.Machine.Coils.Skip(1), coil =>
            Assert.True(table.Coil(coil.Name).OnTime <= coil.Wiring.Pulse * table.Coil(coil.Name).Kicks)
        );
    }

    [Theory]
    [InlineData(nameof(Designs.Modern))]
    [InlineData(nameof(Designs.Outhole))]
    [InlineData(nameof(Designs.Entrance))]
    [InlineData(nameof(Designs.SingleBall))]
    [InlineData(nameof(Designs.TwoTroughs))]
    [InlineData(nameof(Designs.Subway))]
    public void Cycling_brings_each_ball_home_in_every_design(string design)
    {
        var devices = (string)typeof(Designs).GetField(design)!.GetValue(null)!;
        using var builder = new Builder(Designs.Yaml(devices, design == nameof(Designs.Entrance) ? "installed_balls: 3" : ""));
        var balls = builder.Table.Steel.CountIn("trough");
        builder.Do("cycle 2");
        Assert.Equal((2, balls), (builder.Table.Coil("trough").Kicks, builder.Table.Steel.CountIn("trough")));
        Assert.Contains("Ball 2 is back", builder.Heard);
    }

    [Fact]
    public void A_trough_that_cannot_lift_the_ball_is_given_up_on()
    {
        using var builder = new Builder(Designs.Yaml(Designs.Modern));
        builder.Table.Steel.Plan("trough", Enumerable.Repeat(Mishap.Dud, 10));
        Assert.Contains("\"tune trough\"", builder.Refused("cycle"));
        Assert.Equal(5, builder.Wait(10.Seconds()).Table.Coil("trough").Kicks);
    }

    [Fact]
    public void An_eject_that_is_cancelled_is_not_tried_again()
    {
        using var builder = new Builder(Designs.Yaml(Designs.Modern));
        builder.Table.Steel.Plan("trough", Enumerable.Repeat(Mishap.Dud, 10));
        builder.Begin("eject trough").Table.WaitUntil(() => builder.Table.Coil("trough").Kicks == 1);
        builder.Job.Cancel();
        Assert.Equal(1, builder.Wait(10.Seconds()).Table.Coil("trough").Kicks);
    }

    [Fact]
    public void A_ball_in_a_scoop_stays_there_until_it_is_asked_for()
    {
        using var builder = new Builder(Designs.Yaml(Designs.Modern), new SimulationOptions { BallsAt = ["scoop"] });
        Assert.Contains("counts no ball", builder.Wait(3.Seconds()).Refused("cycle"));
        Assert.Empty(builder.Kicks());
        Assert.Equal(JobOutcome.Done, builder.Do("eject scoop").Job.Outcome);
        Assert.Equal(1, builder.Table.Steel.OnPlayfield);
    }
}
