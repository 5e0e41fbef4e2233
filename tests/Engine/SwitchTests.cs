namespace Backbox.Tests.Engine;

public class SwitchTests
{
    private const string Yaml = """
        platforms: { 0: { type: opp, board: cobrapin_0 } }
        switches:
          settled: { at: 0-0-8, debounce: 20ms }
          ramp:    { at: 0-0-9, ignore_repeats: 500ms }
          opto:    { at: 0-0-10, normally_closed: true }
        """;

    [Fact]
    public void With_debounce_only_a_change_that_lasts_counts()
    {
        var (table, changes) = Start();
        using (table)
        {
            table.Close("settled").Wait(15.Ms()).Open("settled").Wait(3.Ms()).Close("settled").Wait(15.Ms());
            Assert.Empty(changes);

            table.Wait(10.Ms()).Open("settled").Wait(5.Ms()).Close("settled").Wait(100.Ms());
            Assert.Equal(["+settled"], changes);
        }
    }

    [Fact]
    public void Ignore_repeats_passes_the_first_hit_at_once_and_drops_those_within_its_time()
    {
        var (table, changes) = Start();
        using (table)
        {
            table.Close("ramp").Wait(3.Ms());
            Assert.Equal(["+ramp"], changes);

            table.Open("ramp").Wait(100.Ms()).Hit("ramp").Wait(200.Ms()).Hit("ramp").Wait(100.Ms()).Hit("ramp");
            Assert.Equal(["+ramp", "-ramp", "+ramp", "-ramp"], changes);
        }
    }

    [Fact]
    public void A_normally_closed_switch_is_hit_when_its_contact_opens()
    {
        var (table, changes) = Start();
        using (table)
        {
            table.Simulation.Hardware.Pin<Controller.Hardware.Emulation.ISwitchPin>(2).IsClosed = false;
            table.Wait(5.Ms());

            Assert.Equal(["+opto"], changes);
        }
    }

    private static (Table, List<string>) Start()
    {
        var (table, changes) = (Table.Start(Yaml), new List<string>());
        table.Machine.SwitchChanged += changed => changes.Add((changed.IsActive ? "+" : "-") + changed.Name);
        return (table, changes);
    }
}
