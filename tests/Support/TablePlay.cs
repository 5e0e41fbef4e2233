using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Simulation.Balls;

namespace Backbox.Tests.Support;

/// <summary>Playing a table with the simulated balls. Each move returns once everything has come to rest.</summary>
public static class TablePlay
{
    extension(Table table)
    {
        public GameFlow Game => table.Machine.Game!;

        /// <summary>The engine's view of the balls. <c>Steel</c> is where they really are.</summary>
        public BallKeeper Balls => table.Machine.Balls;

        public BallModel Steel => table.Simulation.Balls;

        public Table Settle() =>
            table.Simulation.Settle(120.Seconds())
                ? table
                : throw new TimeoutException($"The balls did not settle. The log:\n{string.Join('\n', table.Log)}");

        /// <summary>Presses the start button once for each player.</summary>
        public Table StartGame(int players = 1)
        {
            for (var player = 0; player < players; player++)
            {
                table.Hit(table.Machine.Config.Game!.StartButton!.Name);
            }

            return table.Settle();
        }

        public Table Plunge() => Move(table, table.Steel.Plunge(), "is waiting to be plunged");

        public Table Drain() => Move(table, table.Steel.Drain(), "is on the playfield");

        public Table Shoot(string device) => Move(table, table.Steel.Shoot(device), "is on the playfield");

        /// <summary>Each time that an event was raised, its arguments as text.</summary>
        public List<string> Heard(string name) =>
            [.. table.Events.Where(each => each.Name == name).Select(each => string.Join(", ", each.Arguments))];

        /// <summary>Stands in for a handler in the rules.</summary>
        public Table On(string name, Action handler)
        {
            table.Machine.Events.Raised += happened =>
            {
                if (happened.Name == name)
                {
                    handler();
                }
            };
            return table;
        }
    }

    private static Table Move(Table table, bool wasPossible, string need) =>
        wasPossible
            ? table.Settle()
            : throw new InvalidOperationException($"No ball {need}: they are at {string.Join(", ", table.Steel.Places)}");
}
