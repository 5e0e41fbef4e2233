using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Opp.Emulator;
using Backbox.Platforms.Opp.Protocol;
using Backbox.Platforms.Opp.Setup;

namespace Backbox.Tests.Bench.Setup;

/// <summary>Emulated cards on ports of their own, in virtual time. It fails the test if any was abused.</summary>
internal sealed class Shelf(params (string Path, UsbId? Usb, CardSetup[] Cards)[] ports) : IWaiter, IDisposable
{
    public const string Port = "port";

    public static readonly Wings Coils = new(Wing.Solenoid, Wing.Input, Wing.Lamp, Wing.Input);

    public VirtualConnector Connector { get; } =
        new(
            ports.Select(port => new EmulatedPort(
                [port.Path],
                new SerialEndpoint(port.Path, Wire.Baud),
                new EmulatedChain(port.Cards),
                port.Usb
            ))
        );

    public TimeSpan Now { get; private set; }

    public bool IsCancelled { get; set; }

    /// <summary>Called at each step of time.</summary>
    public Action? Meanwhile { get; set; }

    public VirtualCable Cable => Connector.Cables[0];

    public IReadOnlyList<EmulatedCard> Cards => ((EmulatedChain)Cable.Port.Device).Cards;

    public EmulatedCard Card => Cards[0];

    public static CardSetup Setup(string firmware, Wings? wings = null, uint? serial = null) =>
        new(Firmware.TryParse(firmware, out var version) ? version : throw new FormatException(firmware), wings ?? Coils)
        {
            Serial = serial,
        };

    public static Shelf With(params CardSetup[] cards) =>
        new((Port, cards[0].Firmware.Family == Family.Stm32 ? Wire.Stm32UsbId : null, cards));

    public CardTool Open(int? card = null) => new(Connector, this, Port, card);

    /// <summary>Plans a change and applies it. Returns the plan and the outcome, as the user reads them.</summary>
    public string Apply(Func<CardTool, Change> plan, int? card = null)
    {
        using var tool = Open(card);
        var change = plan(tool);
        return string.Join('\n', [.. change.Steps, change.Apply()]);
    }

    /// <summary>What the cards say after a power cycle.</summary>
    public IReadOnlyList<FoundCard> AfterPowerCycle()
    {
        Cable.Port.Device.Restart();
        using var tool = Open();
        return tool.Found;
    }

    /// <summary>Stands for another host, which leaves the cards as they then are.</summary>
    public void Send(Action<FrameWriter> write)
    {
        using var link = Connector.Open(Cable.Endpoint).Result.Link!;
        var writer = new FrameWriter();
        write(writer);
        link.Write(writer.Written);
        Pass(50.Ms());
    }

    public void Pass(TimeSpan time)
    {
        Connector.Step(Now);
        Connector.Step(Now += time);
    }

    public void Wait(TimeSpan longest)
    {
        Now = Time.Max(Now + 1.Us(), Time.Min(Connector.Step(Now), Now + longest));
        Connector.Step(Now);
        Meanwhile?.Invoke();
    }

    public void Dispose() => Assert.Empty(Connector.Cables.SelectMany(cable => cable.Port.Device.Abuses));
}
