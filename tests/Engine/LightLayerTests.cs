namespace Backbox.Tests.Engine;

public class LightLayerTests
{
    private const string Yaml = """
        platforms: { 0: { type: opp, board: cobrapin_0 } }
        lights: { a: { at: 0-0-0 }, b: { after: a } }

        """;

    private static readonly Colour Red = new(255, 0, 0);
    private static readonly Colour Blue = new(0, 0, 255);

    [Fact]
    public void A_higher_layer_covers_a_lower_one_even_with_black_until_it_is_cleared()
    {
        using var table = Table.Start(Yaml);
        var (high, low, light) = (
            table.Machine.Lights.CreateLayer(200),
            table.Machine.Lights.CreateLayer(100),
            table.Machine.Lights.All[0]
        );

        high.Set(light, Colour.Off);
        low.Set(light, Red);
        Assert.Equal(Colour.Off, table.Wait(30.Ms()).Light("a"));

        low.Set(light, Blue);
        high.ClearAll();
        Assert.Equal(Blue, table.Wait(30.Ms()).Light("a"));
    }

    [Fact]
    public void Lights_of_one_period_blink_in_step_whenever_they_began()
    {
        using var table = Table.Start(Yaml);
        var layer = table.Machine.Lights.CreateLayer(0);
        layer.Blink(table.Machine.Lights.All[0], Red, 200.Ms());
        table.Wait(70.Ms());
        layer.Blink(table.Machine.Lights.All[1], Red, 200.Ms());

        var looks = Enumerable.Range(0, 100).Select(_ => (A: table.Wait(20.Ms()).Light("a"), B: table.Light("b"))).ToList();

        Assert.All(looks, look => Assert.Equal(look.A, look.B));
        Assert.InRange(looks.Count(look => look.A == Red), 49, 51);
    }

    [Fact]
    public void A_flash_that_is_set_and_faded_in_one_step_is_seen()
    {
        using var table = Table.Start(Yaml);
        var (layer, light) = (table.Machine.Lights.CreateLayer(0), table.Machine.Lights.All[0]);

        layer.Set(light, Red);
        layer.Set(light, Colour.Off, 400.Ms());

        Assert.InRange(table.Wait(200.Ms()).Light("a").Red, 120, 150);
        Assert.Equal(Colour.Off, table.Wait(230.Ms()).Light("a"));
    }

    [Fact]
    public void Gamma_and_the_brightness_cap_shape_the_bytes()
    {
        using var table = Table.Start(Yaml + "lighting: { gamma: 2, brightness: 50% }");

        table.Machine.Lights.CreateLayer(0).Set(table.Machine.Lights.All[0], new Colour(255, 128, 1));

        Assert.Equal(new Colour(128, 32, 1), table.Wait(30.Ms()).Light("a"));
    }
}
