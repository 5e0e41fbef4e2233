using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.RegularExpressions;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links;

namespace Backbox.Tests.Benchmarks.EndToEnd;

/// <param name="Cards">0 for one STM32 card, or else the length of a PSoC chain.</param>
/// <param name="IsBusy">256 pixels change 30 times a second, and a page's socket is attached.</param>
internal sealed record Scenario(string Title, int Cards, bool IsBusy);

/// <param name="Words">A command line, in which {machine}, {port} and {cards} are filled in.</param>
/// <param name="Machine">A folder of the host's own config, in whose files @PORT@ is filled in. Null for Backbox's.</param>
internal sealed record Host(string Name, IReadOnlyList<string> Words, string? Machine = null);

internal sealed record Result(double MedianMs, double P99Ms, int Missed, double CpuPercent, double MemoryMb, double StartSeconds);

/// <summary>One run of one host, as a separate process on a pseudo-terminal. Input 8 must fire solenoid 8 for 2 ms.</summary>
internal static partial class Trial
{
    private const string Rules = "switch.target:on_hit(function() coil.knocker:pulse() end)\n";

    private const string Show = """
        local frame = 0
        every(33, function()
          frame = frame + 1
          for i = 1, #light.strip do light.strip[i]:set((i * 7919 + frame * 104729) % 0x1000000) end
        end)
        """;

    /// <summary>Lets compilers and caches settle, for every host alike.</summary>
    private const int WarmUpHits = 150;

    public static Result Run(Scenario scenario, Host host, int hits)
    {
        using var folder = new MachineFolder();
        var port = Path.Combine(folder.Path, "port");
        var hardware = new EmulatedHardware(folder.Write("machine.yaml", Yaml(scenario, port)).Load());
        var hitter = new Hitter(hardware.Ports[0].Device, hardware.Pin<ISwitchPin>(0), hardware.Pin<ICoilPin>(0));
        folder.Write("rules/main.lua", Rules + (scenario.IsBusy ? Show : ""));
        foreach (var file in host.Machine is null ? [] : Directory.GetFiles(host.Machine, "*", SearchOption.AllDirectories))
        {
            folder.Write(Path.GetRelativePath(host.Machine!, file), File.ReadAllText(file).Replace("@PORT@", port));
        }

        using var server = new EmulatorServer();
        using var stop = new CancellationTokenSource();
        File.CreateSymbolicLink(port, server.Serve(hitter, hardware.Ports[0].Endpoint).ToString());
        var serving = new Thread(() => server.Run(stop.Token));
        serving.Start();
        try
        {
            var words = host.Words.Select(word =>
                word.Replace("{machine}", folder.Path)
                    .Replace("{port}", port)
                    .Replace("{cards}", $"{Math.Max(1, scenario.Cards)}")
            );
            return Measure([.. words], hitter, hits, stop.Token);
        }
        finally
        {
            stop.Cancel();
            serving.Join();
        }
    }

    private static string Yaml(Scenario scenario, string port)
    {
        var cards =
            scenario.Cards == 0
                ? ["[pixels, input, solenoid, solenoid]"]
                : Enumerable.Repeat("[lamp, input, solenoid, solenoid]", scenario.Cards);
        return $$"""
            format: 1
            platforms: { 0: { type: opp, port: "{{port}}", family: {{(
                scenario.Cards == 0 ? "stm32" : "psoc"
            )}}, cards: [{{string.Join(", ", cards)}}] } }
            switches: { target: { at: 0-0-8 } }
            coils: { knocker: { at: 0-0-8, pulse: 2ms } }
            lights: { {{(scenario.Cards == 0 ? "strip: { at: 0-0-0, type: grb, count: 256 }" : "")}} }
            """;
    }

    private static Result Measure(string[] words, Hitter hitter, int hits, CancellationToken stop)
    {
        var (clock, said) = (Stopwatch.StartNew(), "");
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        process.OutputDataReceived += Listen;
        process.ErrorDataReceived += Listen;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        try
        {
            WaitUntil(() => hitter.Latencies.Any(latency => latency is not null));
            var (started, first) = (clock.Elapsed, hitter.Latencies.Count + WarmUpHits);
            WaitUntil(() => hitter.Latencies.Count >= first);
            var (before, began) = (ProcessTree.Read(process.Id), clock.Elapsed);
            WaitUntil(() => hitter.Latencies.Count >= first + hits);
            var (after, took) = (ProcessTree.Read(process.Id), clock.Elapsed - began);
            var seen = hitter
                .Latencies.Skip(first)
                .Take(hits)
                .OfType<TimeSpan>()
                .Select(latency => latency.TotalMilliseconds)
                .Order()
                .ToList();
            return new Result(
                seen[seen.Count / 2],
                seen[seen.Count * 99 / 100],
                hits - seen.Count,
                100 * (after.Cpu - before.Cpu) / took,
                after.MemoryMb,
                started.TotalSeconds
            );
        }
        finally
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }

        void Listen(object sender, DataReceivedEventArgs line)
        {
            said = line.Data + "\n" + said[..Math.Min(said.Length, 2000)];
            if (PageAddress().Match(line.Data ?? "") is { Success: true } address)
            {
                _ = WatchLikeAPage(address.Groups[1].Value, stop);
            }
        }

        void WaitUntil(Func<bool> condition)
        {
            for (; !condition(); Thread.Sleep(20))
            {
                if (process.HasExited || clock.Elapsed > 180.Seconds())
                {
                    throw new InvalidOperationException(
                        $"{words[0]} does not answer the target. It said, last line first:\n{said}"
                    );
                }
            }
        }
    }

    private static async Task WatchLikeAPage(string host, CancellationToken stop)
    {
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new Uri($"ws://{host}/api/live?topics=devices,rules,log"), stop);
        for (var buffer = new byte[65536]; socket.State == WebSocketState.Open;)
        {
            await socket.ReceiveAsync(buffer, stop);
        }
    }

    [GeneratedRegex(@"http://(127\.0\.0\.1:\d+)")]
    private static partial Regex PageAddress();
}
