using System.Collections.Immutable;
using System.Net;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Web.Api;

namespace Backbox.Controller.Web.State;

/// <summary>
/// What the machine is made of, and where each part is. It reads only what never changes, so any thread may use it.
/// </summary>
internal sealed class Layout(Machine machine, WebOptions options)
{
    /// <summary>The running machine keeps the positions that it was loaded with.</summary>
    private ImmutableDictionary<Device, Position> _moved = ImmutableDictionary<Device, Position>.Empty;

    public bool IsSimulated => options.Simulation is not null;

    /// <summary>Another object whenever a device has been moved.</summary>
    public object Version => _moved;

    public async Task<Reply> Move(string kind, string name, Position position, Position? end)
    {
        IReadOnlyList<Device> devices = kind switch
        {
            "switch" => [Operator.Find(machine.Switches, name)],
            "coil" => [Operator.Find(machine.Coils, name)],
            "light" => Operator.Find(machine.Lights.Rows, name).Lights,
            "ball_device" => [Operator.Find(machine.Balls.Devices, name)],
            _ => throw new RefusedException(HttpStatusCode.NotFound, "a switch, coil, light or ball_device can be moved"),
        };
        if (end is not null && devices.Count == 1)
        {
            throw Arguments.Wrong("only a row of lights has an \"end_position\"");
        }

        var last = end ?? (devices.Count > 1 ? PositionOf(devices[^1]) : null) ?? position;
        var saved = await options.Save(ConfigEdit.Move(kind, name, position, devices.Count > 1 ? last : null));
        if (saved.Fault is not null)
        {
            return Reply.Unless($"nothing was saved: {saved.Fault}");
        }

        ImmutableInterlocked.Update(ref _moved, moved =>
            moved.SetItems(
                devices.Select(
                    (device, index) =>
                        KeyValuePair.Create(device, Between(position, last, (double)index / Math.Max(1, devices.Count - 1)))
                )
            )
        );
        return Reply.With(new Fields { ["file"] = saved.File, ["backup"] = saved.Backup });
    }

    public Fields Describe() =>
        new()
        {
            ["switches"] = machine.Switches.Select(each => new Fields(Of(each))
            {
                ["address"] = $"{each.Config.Wiring.At}",
                ["key"] = each.Config.Key,
            }),
            ["coils"] = machine.Coils.Select(each => new Fields(Of(each))
            {
                ["address"] = $"{each.Wiring.At}",
                ["pulse"] = each.Wiring.Pulse,
            }),
            ["lights"] = machine.Lights.Rows.Select(row => new Fields(Of(row.Lights[0]))
            {
                ["name"] = row.Name,
                ["address"] = $"{row.Lights[0].Wiring.At}",
                ["channels"] = row.Lights[0].Wiring.Channels,
                ["count"] = row.IsRow ? row.Lights.Count : null,
                ["end_position"] = row.Lights.Count > 1 ? PositionOf(row.Lights[^1]) : null,
            }),
            ["rules"] = machine
                .Flippers.Concat(machine.Autofires)
                .Concat(machine.Kickbacks)
                .Select(rule => new Fields
                {
                    ["name"] = rule.Name,
                    ["kind"] = rule.Kind,
                    ["switch"] = rule.Switch,
                    ["coil"] = rule.Coil,
                }),
            ["ball_devices"] = machine.Balls.Devices.Select(each => new Fields(Of(each))
            {
                ["role"] = each.Config.Role,
                ["capacity"] = each.Config.Capacity,
                ["switches"] = each
                    .Config.Switches.Append(each.Config.EntranceSwitch)
                    .Select(wiring => wiring?.Name)
                    .OfType<string>(),
                ["coil"] = each.Config.Coil?.Name,
            }),
            ["drop_targets"] = machine
                .Config.Mechanisms.DropBanks.SelectMany(bank => bank.Switches)
                .Select(wiring => wiring.Name),
        };

    private static Position Between(Position from, Position to, double share) =>
        new(from.X + ((to.X - from.X) * share), from.Y + ((to.Y - from.Y) * share));

    private Position? PositionOf(Device device) =>
        _moved.TryGetValue(device, out var position) ? position : device.Label.Position;

    private Fields Of(Device device) =>
        new()
        {
            ["name"] = device.Name,
            ["tags"] = device.Label.Tags,
            ["position"] = PositionOf(device),
        };
}
