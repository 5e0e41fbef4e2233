using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>What moves on the playfield besides the ball devices, and what the start and the end of a ball do to it.</summary>
public sealed class MechanismSet
{
    private readonly BoardRule[] _everyBall;
    private readonly DeviceSet<BoardRule> _kickbacks;

    internal MechanismSet(
        MechanismsConfig config,
        DeviceSet<BoardRule> flippers,
        DeviceSet<BoardRule> autofires,
        DeviceSet<BoardRule> kickbacks,
        PlayParts parts
    )
    {
        (Flippers, Kickers, _everyBall, _kickbacks) = (
            [.. flippers],
            [.. autofires, .. kickbacks],
            [.. flippers, .. autofires],
            kickbacks
        );
        DropBanks = new("drop_bank", config.DropBanks.Select((each, index) => new DropBank(index, each, parts)));
        Diverters = new("diverter", config.Diverters.Select((each, index) => new Diverter(index, each, parts)));
        Magnets = new("magnet", config.Magnets.Select((each, index) => new Magnet(index, each, parts)));
        Spinners = new("spinner", config.Spinners.Select((each, index) => new Spinner(index, each, parts)));
        foreach (var kickback in kickbacks)
        {
            parts.OnHit(kickback.Switch.Config.Wiring, () =>
            {
                if (kickback.IsArmed)
                {
                    parts.Events.Post("kickback_fired", kickback);
                }
            });
        }
    }

    public DeviceSet<DropBank> DropBanks { get; }

    public DeviceSet<Diverter> Diverters { get; }

    public DeviceSet<Magnet> Magnets { get; }

    public DeviceSet<Spinner> Spinners { get; }

    internal BoardRule[] Flippers { get; }

    /// <summary>Autofires and kickbacks.</summary>
    internal BoardRule[] Kickers { get; }

    internal void StartBall()
    {
        Array.ForEach(_everyBall, rule => rule.IsEnabled = true);
        foreach (var bank in DropBanks)
        {
            bank.StartBall();
        }
    }

    /// <summary>Lets go of everything that could keep a ball from the drain.</summary>
    internal void GoLimp()
    {
        foreach (var rule in _everyBall.Concat(_kickbacks))
        {
            rule.IsEnabled = false;
        }

        foreach (var diverter in Diverters)
        {
            diverter.Close();
        }

        foreach (var magnet in Magnets)
        {
            magnet.IsEnabled = false;
            magnet.Release();
        }
    }

    internal void Resume()
    {
        foreach (var bank in DropBanks)
        {
            bank.Resume();
        }

        foreach (var diverter in Diverters)
        {
            diverter.Unlatch();
        }
    }
}
