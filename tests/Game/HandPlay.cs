using Backbox.Controller.Simulation;

namespace Backbox.Tests.Game;

/// <summary>The switches are worked by hand, for orders of events that the ball model would seldom give.</summary>
internal static class HandPlay
{
    public static Table ByHand(string yaml, params string[] closed)
    {
        var table = new Table(new MachineFolder(yaml), new SimulationOptions { BallsAt = [] });
        Array.ForEach(closed, name => table.Close(name));
        return table.Connect();
    }

    /// <summary>Waits until the coil has fired this often since power-on.</summary>
    public static Table Kicked(this Table table, string coil, int kicks) =>
        table.WaitUntil(() => table.Coil(coil).Kicks == kicks).Wait(30.Ms());

    /// <summary>Starts a game, whose first ball opens these trough switches and comes to rest in the lane.</summary>
    public static Table ServeFirst(this Table table, params string[] opened)
    {
        table.Hit("start").Kicked("trough", 1);
        Array.ForEach(opened, name => table.Open(name));
        return table.Wait(200.Ms()).Close("lane").Wait(1.Seconds());
    }

    public static Table PlungeByHand(this Table table) => table.Open("lane").Wait(700.Ms()).Hit("target").Wait(3.Seconds());
}
