using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>
/// MPF scales a position between servo_min and servo_max, and sends 255 times that as a pulse width in steps of 10 us.
/// </summary>
internal sealed class Servos(Conversion conversion)
{
    private const int StepMicroseconds = 10;
    private const int FewestSteps = 40;
    private const string UsualResets = "machine_reset_phase_3 ball_starting ball_will_end";

    public void Convert()
    {
        foreach (
            var device in conversion
                .Config.Devices("servos", "servo")
                .Where(device => conversion.IsOnOpp(device, "servo_controllers"))
        )
        {
            Convert(device);
        }
    }

    private void Convert(Block device)
    {
        var item = conversion.Add("servos", device);
        conversion.Chains.Place(item, device, PinUse.Input);
        var (low, high) = (device.Share("servo_min") ?? 0, device.Share("servo_max") ?? 1);
        var (min, max) = (Math.Max(FewestSteps, Steps(0)), Math.Max(FewestSteps, Steps(1)));
        var isUnknown = device.IsInDoubt("servo_min", "servo_max");
        item.Set("min", isUnknown ? Item.Unknown : (min * StepMicroseconds).Us().Text())
            .Set("max", (max * StepMicroseconds).Us().Text());
        Conversion.Label(item, device);
        if (Math.Min(Steps(0), Steps(1)) < FewestSteps)
        {
            device.Review(
                "servo_min",
                "its range now ends at a pulse of 0.4ms, so positions have new numbers for the same angles"
            );
        }

        Move(
            conversion.Events.Read(device, "reset_events", UsualResets),
            device.Share("reset_position") ?? 0.5,
            device.PlaceOf("reset_position")
        );
        var positions = device.Child("positions");
        foreach (var (position, _) in positions.Pairs)
        {
            if (MpfValues.Share(position.Text) is { } share)
            {
                Move(conversion.Events.Read(positions, position.Text), share, position.Place);
            }
        }

        conversion.Events.On(device, "stop_events", $"{Quoting.LuaField("servo", item.Name)}:off()");

        int Steps(double position) => (int)((low + (position * (high - low))) * 255);

        void Move(List<Trigger> triggers, double position, Place place)
        {
            if (Steps(position) < FewestSteps)
            {
                conversion.Notes.LeftOut(
                    place,
                    $"{device.Subject}: position {position}, whose pulse is shorter than the 0.4ms that Backbox sends"
                );
                return;
            }

            var scaled = max == min ? 0 : (double)(Steps(position) - min) / (max - min);
            conversion.Events.On(triggers, $"{Quoting.LuaField("servo", item.Name)}:move_to({Math.Abs(scaled):0.###})");
        }
    }
}
