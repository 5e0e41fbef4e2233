namespace Backbox.Tests.Bench.Logic;

public class ManualTests
{
    [Fact]
    public void The_manual_gives_the_usage_of_every_command()
    {
        using var builder = new Builder(Builder.CobraPin);
        var manual = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "bench.md")).Replace("\\|", "|");
        Assert.All(builder.Bench.Commands, command => Assert.Contains($"`{command.Usage}`", manual));
    }
}
