using System.Diagnostics.Metrics;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Engine;
using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Tests.EndToEnd;

public class HostingTests
{
    [SkippableFact]
    public void Systemd_hears_that_it_is_ready_that_the_loop_steps_and_that_it_is_stopping()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "systemd is Linux's.");
        using var folder = new MachineFolder("platforms: { 0: { type: opp, board: cobrapin_0 } }");
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified)
        {
            ReceiveTimeout = 60_000,
        };
        var (path, buffer) = (Path.Combine(folder.Path, "notify"), new byte[256]);
        systemd.Bind(new UnixDomainSocketEndPoint(path));
        string Hear() => Encoding.UTF8.GetString(buffer, 0, systemd.Receive(buffer));

        using var backbox = new BackboxProcess(["run", folder.Path, "--sim", "--no-web"], [("NOTIFY_SOCKET", path)]);

        Assert.Equal("READY=1", Hear());
        Assert.Contains("WATCHDOG=1\nSTATUS=Running", Enumerable.Range(0, 100).Select(_ => Hear()));
        BackboxProcess.Signal(backbox.Id, "TERM");
        Assert.Contains("STOPPING=1", Enumerable.Range(0, 100).Select(_ => Hear()));
    }

    [Fact]
    public void The_warm_up_takes_enough_hits_to_a_coil_for_their_code_to_be_compiled_afresh()
    {
        var settings = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "backbox.runtimeconfig.json")));
        var threshold = (int)settings!["runtimeOptions"]!["configProperties"]![
            "System.Runtime.TieredCompilation.CallCountThreshold"
        ]!;
        using var simulation = WarmUp.CreateMachine();

        WarmUp.Play(simulation);

        var knocker = simulation.Hardware.Pin<ICoilPin>(simulation.Machine.Coils["knocker"].Index);
        Assert.InRange(knocker.Kicks, threshold + 1, 2 * threshold);
    }

    [Fact]
    public async Task Loop_and_link_timings_are_published_as_metrics()
    {
        using var folder = new MachineFolder("platforms: { 0: { type: opp, board: cobrapin_0 } }");
        var heard = new System.Collections.Concurrent.ConcurrentDictionary<string, double>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
            (instrument.Meter.Name == "Backbox" ? listener : null)?.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<double>((instrument, value, _, _) => heard[instrument.Name] = value);
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => heard[instrument.Name] = value);
        listener.Start();
        using var loop = new MachineLoop(folder.Load(), isSimulated: true, [], new PlayOptions());

        loop.Start();
        SpinWait.SpinUntil(() => heard.Count == 3, 60.Seconds());
        loop.Stop();
        await loop.Ended;
        listener.RecordObservableInstruments();

        Assert.True(heard["backbox.loop.step_time"] > 0 && heard["backbox.link.round_trip"] > 0);
        Assert.Equal(loop.Machine.Boards[0].Polls, heard["backbox.link.polls"]);
    }

    [Theory]
    [InlineData("che", "check")]
    [InlineData("run --no", "--no-web")]
    [InlineData("completion z", "zsh")]
    public void The_program_suggests_what_may_come_next(string typed, string suggestion) =>
        Assert.Contains(suggestion, BackboxProcess.Run($"[suggest:{typed.Length}]", typed).Output.Split('\n'));
}
