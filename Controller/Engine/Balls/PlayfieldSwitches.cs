using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Balls;

public static class PlayfieldSwitches
{
    /// <summary>
    /// The switches whose hits show that a ball is on the playfield: those of its mechanisms, and those tagged <c>playfield</c>.
    /// Where none is tagged, every switch stands in that has no other use and is not tagged <c>cabinet</c>.
    /// </summary>
    public static IReadOnlyList<SwitchWiring> Of(MachineConfig config)
    {
        var (game, mechanisms) = (config.Game, config.Mechanisms);
        HashSet<SwitchWiring?> others =
        [
            game?.StartButton,
            game?.SlamSwitch,
            .. game?.TiltSwitches ?? [],
            .. game?.CoinSwitches ?? [],
            .. config.Rules.Select(rule => rule.Wiring).OfType<FlipperWiring>().Select(flipper => flipper.Switch),
            .. config.BallDevices.SelectMany(device => device.Switches),
            .. config.BallDevices.SelectMany(device => new[] { device.JamSwitch, device.EntranceSwitch, device.LaunchButton }),
            .. config
                .BallDevices.Where(device => device.IsHome || device.To[0] != "playfield")
                .Select(device => device.ConfirmSwitch),
        ];
        HashSet<SwitchWiring?> known =
        [
            .. config.Rules.Select(rule => rule.Wiring).OfType<AutofireWiring>().Select(autofire => autofire.Switch),
            .. mechanisms.DropBanks.SelectMany(bank => bank.Switches),
            .. mechanisms.Spinners.Select(spinner => spinner.Switch),
            .. mechanisms.Magnets.Select(magnet => magnet.Switch),
        ];
        var areTagged = config.Switches.Any(each => each.Label.Tags.Contains("playfield"));
        return
        [
            .. config
                .Switches.Where(each =>
                    known.Contains(each.Wiring)
                    || (areTagged ? each.Label.Tags.Contains("playfield") : !each.Label.Tags.Contains("cabinet"))
                )
                .Select(each => each.Wiring)
                .Where(wiring => !others.Contains(wiring)),
        ];
    }
}
