using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>Ball devices and the other things that move. Each function takes the device's index first.</summary>
internal static class MechanismBindings
{
    public static IEnumerable<DeviceKind> Kinds =>
        [
            new("ball_device", machine => machine.Balls.Devices, BindBallDevices),
            Kind("drop_bank", mechanisms => mechanisms.DropBanks, BindDropBanks),
            Kind("diverter", mechanisms => mechanisms.Diverters, BindDiverters),
            Kind("magnet", mechanisms => mechanisms.Magnets, BindMagnets),
            Kind("spinner", mechanisms => mechanisms.Spinners, BindSpinners),
        ];

    private static DeviceKind Kind(string name, Func<MechanismSet, IEnumerable<Device>> devices, Action<Interpreter> bind) =>
        new(name, machine => devices(machine.Mechanisms), bind);

    private static void BindBallDevices(Interpreter rules)
    {
        var devices = rules.Machine.Balls.Devices;
        rules.Bind("ball_device_count", lua => lua.Push(devices[lua.Index(1)].Count));
        rules.Bind("ball_device_locked", lua => lua.Push(devices[lua.Index(1)].LockedCount));
        rules.Bind("ball_device_capacity", lua => lua.Push(devices[lua.Index(1)].Config.Capacity));
        rules.Bind("ball_device_stuck", lua => lua.Push(devices[lua.Index(1)].IsStuck));
        rules.BindRequest("ball_device_lock", lua => GameBindings.Explain(devices[lua.Index(1)].Lock(lua.Boolean(2))));
        rules.BindRequest("ball_device_eject", lua =>
            GameBindings.Explain(devices[lua.Index(1)].Eject(lua.IsNil(2) ? null : lua.Text(2)))
        );
        rules.BindRequest("ball_device_release", lua =>
            devices[lua.Index(1)].Release(lua.Index(2)) > 0 ? null : "no ball is locked"
        );
    }

    private static void BindDropBanks(Interpreter rules)
    {
        var banks = rules.Machine.Mechanisms.DropBanks;
        rules.Bind("drop_bank_targets", lua => lua.PushValue(banks[lua.Index(1)].Targets));
        rules.Bind("drop_bank_down_count", lua => lua.Push(banks[lua.Index(1)].DownCount));
        rules.Bind("drop_bank_is_down", lua => lua.Push(banks[lua.Index(1)].IsDown));
        rules.BindAction("drop_bank_reset", lua => banks[lua.Index(1)].Reset());
        rules.BindRequest("drop_bank_knock_down", lua =>
            banks[lua.Index(1)].KnockDown() ? null : $"{banks[lua.Index(1)]} has no coil to knock it down"
        );
    }

    private static void BindDiverters(Interpreter rules)
    {
        var diverters = rules.Machine.Mechanisms.Diverters;
        rules.Bind("diverter_is_open", lua => lua.Push(diverters[lua.Index(1)].IsOpen));
        rules.Bind("diverter_open", lua =>
            rules.PushRefusal(lua, diverters[lua.Index(1)].Open(lua.IsNil(2) ? null : lua.Time(2)))
        );
        rules.BindAction("diverter_close", lua => diverters[lua.Index(1)].Close());
    }

    private static void BindMagnets(Interpreter rules)
    {
        var magnets = rules.Machine.Mechanisms.Magnets;
        rules.Bind("magnet_enabled", lua => lua.Push(magnets[lua.Index(1)].IsEnabled));
        rules.Bind("magnet_grabbing", lua => lua.Push(magnets[lua.Index(1)].IsGrabbing));
        rules.BindRequest("magnet_grab", lua => magnets[lua.Index(1)].Grab(lua.IsNil(2) ? null : lua.Time(2)));
        rules.BindAction("magnet_enable", lua => magnets[lua.Index(1)].IsEnabled = true);
        rules.BindAction("magnet_disable", lua => magnets[lua.Index(1)].IsEnabled = false);
        rules.BindAction("magnet_release", lua => magnets[lua.Index(1)].Release());
        rules.BindAction("magnet_fling", lua => magnets[lua.Index(1)].Fling());
    }

    private static void BindSpinners(Interpreter rules)
    {
        var spinners = rules.Machine.Mechanisms.Spinners;
        rules.Bind("spinner_switch", lua => lua.PushValue(spinners[lua.Index(1)].Switch));
        rules.Bind("spinner_spinning", lua => lua.Push(spinners[lua.Index(1)].IsSpinning));
        rules.Bind("spinner_spins", lua => lua.Push(spinners[lua.Index(1)].Spins));
    }
}
