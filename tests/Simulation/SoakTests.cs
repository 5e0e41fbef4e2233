using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Simulation.Soak;

namespace Backbox.Tests.Simulation;

public sealed class SoakTests
{
    private static readonly Dictionary<string, string> Machines = new()
    {
        [nameof(Modern)] = Yaml(Modern, "balls: 2, max_players: 2, ball_save: 5s"),
        [nameof(Outhole)] = Yaml(Outhole, "balls: 2, max_players: 2, coin_switches: coin"),
        [nameof(Entrance)] = Yaml(Entrance, "balls: 2, max_players: 2, installed_balls: 3, ball_save: 3s"),
        [nameof(SingleBall)] = Yaml(SingleBall, "balls: 2, max_players: 2, ball_save: 3s"),
        [nameof(Subway)] = Yaml(Subway, "balls: 2, max_players: 2"),
        [nameof(ShortTrough)] = Yaml(ShortTrough, "balls: 2, max_players: 2, installed_balls: 3"),
        [nameof(TwoTroughs)] = Yaml(TwoTroughs, "balls: 2, max_players: 2"),
    };

    public static TheoryData<string> Names => [.. Machines.Keys];

    /// <summary>Set BACKBOX_SOAK_GAMES for a longer run.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Every_design_keeps_its_balls_in_order_through_bounce_and_failures(string design)
    {
        var games = int.Parse(Environment.GetEnvironmentVariable("BACKBOX_SOAK_GAMES") ?? "1");
        var results = SoakGame.PlayMany(Load(Machines[design]), firstSeed: 1, games, BusyRules.Start).ToList();
        var failures = results.Where(result => result.Failure is not null).ToList();
        Assert.True(
            failures.Count == 0,
            string.Join(
                '\n',
                failures.Select(each => $"seed {each.Seed}: {each.Failure}").Concat(failures.FirstOrDefault()?.Trail ?? [])
            )
        );
        Assert.Contains(results, result => result.Scores.Sum() > 0);
    }

    [Fact]
    public void A_seed_alone_replays_its_game()
    {
        var config = Load(Yaml(Modern, "balls: 1, max_players: 1"));
        var together = SoakGame.PlayMany(config, firstSeed: 7, games: 2, BusyRules.Start).ToList();
        var alone = SoakGame.Play(config, seed: 8, BusyRules.Start);
        Assert.Equal(together[1].Trail, alone.Trail);
        Assert.NotEqual(together[0].Trail, alone.Trail);
    }

    [Fact]
    public void A_script_that_fails_in_mid_game_fails_the_game_with_its_line()
    {
        using var folder = new MachineFolder(Yaml(Modern)).Write(
            "rules/main.lua",
            "every(9, function() display.say('Hi') end)\n" + "on('ball_launched', function() error('oops') end)"
        );
        var config = folder.Load();
        var result = SoakGame.Play(config, seed: 1, SoakGame.LuaRules(config));
        Assert.StartsWith("rules/main.lua:2: oops", result.Failure);
        Assert.Contains(result.Trail, line => line.Contains("ball_started"));
    }

    [Fact]
    public void Rules_that_fire_an_eject_coil_behind_the_back_of_a_device_that_cannot_see_it_are_caught()
    {
        var result = Play(Yaml(Entrance, "installed_balls: 2"), machine =>
            machine.Events.Raised += happened => _ = happened.Name == "ball_launched" ? machine.Coils["trough"].Pulse() : null
        );
        Assert.NotNull(result.Failure);
        Assert.Contains("ball", result.Failure);
    }

    [Fact]
    public void A_machine_with_no_game_says_so() =>
        Assert.Contains("no game section", Play(Yaml(Modern, game: null), _ => { }).Failure);

    private static MachineConfig Load(string yaml)
    {
        using var folder = new MachineFolder(yaml);
        return folder.Load();
    }

    private static SoakResult Play(string yaml, Action<Machine> rules) => SoakGame.Play(Load(yaml), seed: 1, (machine, _) =>
        {
            rules(machine);
            return null;
        });
}
