using System.Net.Sockets;
using System.Text.RegularExpressions;
using Backbox.Controller.Cli.Hosting;

namespace Backbox.Tests.Web;

public class ProgramTests
{
    [SkippableFact]
    public async Task The_demo_prints_one_address_loads_its_server_when_called_and_stops_cleanly()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It looks in /proc.");
        using var demo = new BackboxProcess("demo", "--listen", "localhost:0").WaitFor("http://").WaitFor("is ready");
        var address = Assert.Single(Regex.Matches(demo.Output, @"http://\S+")).Value;
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(address) };
        Assert.DoesNotContain("Kestrel", LoadedBy(demo));

        var state = JsonNode.Parse(await http.GetStringAsync("api/state"))!;
        Assert.Equal(("Moon Shot", "playfield.svg"), ((string?)state["name"], (string?)state["media"]!["playfield"]));
        Assert.Equal("RIFF"u8.ToArray(), (await http.GetByteArrayAsync("media/sounds/jackpot.wav"))[..4]);
        Assert.Contains("Kestrel", LoadedBy(demo));

        BackboxProcess.Signal(demo.Id, "TERM");
        Assert.Equal(0, demo.WaitForExit());
    }

    [SkippableFact]
    public void With_no_web_nothing_of_it_is_loaded()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It looks in /proc.");
        using var folder = Served.NewFolder();
        using var backbox = new BackboxProcess("run", folder.Path, "--sim", "--no-web").WaitFor("is ready");
        Assert.DoesNotMatch(@"Controller\.Web\.dll|Microsoft\.AspNetCore\.[\w.]+\.dll|QRCoder", LoadedBy(backbox));
    }

    [Fact]
    public void A_port_in_use_is_a_clear_message()
    {
        using var folder = Served.NewFolder();
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        var port = ((IPEndPoint)other.LocalEndpoint).Port;

        var (exitCode, _, errors) = BackboxProcess.Run("run", folder.Path, "--sim", "--listen", $"127.0.0.1:{port}");
        Assert.Equal(1, exitCode);
        Assert.Equal(
            $"error: the pages cannot be served at 127.0.0.1:{port}: port {port} is in use, perhaps by another Backbox. "
                + $"Stop that, or add --listen 127.0.0.1:{port + 1} or --no-web\n",
            errors
        );
    }

    [Theory, InlineData("5780"), InlineData(":5780"), InlineData("0:5780")]
    [InlineData("127.0.0.1"), InlineData("127.0.0.1:70000"), InlineData("::1")]
    public void An_address_that_could_be_misread_is_refused(string text) => Assert.Null(ListenAddress.Parse(text));

    [Fact]
    public void A_wrong_address_is_a_wrong_command_line()
    {
        var (exitCode, _, errors) = BackboxProcess.Run("demo", "--listen", "5780");
        Assert.Equal(2, exitCode);
        Assert.Contains("--listen takes an IP address and a port", errors);
    }

    [Fact]
    public void A_missing_media_file_fails_check_and_only_warns_a_run()
    {
        using var folder = Served
            .NewFolder(
                """
                sound.play("sounds/boing.wav")
                sound.music("Theme.ogg", { volume = 0.5 })
                display.video "intro.mp4"
                sound.voice("calls/" .. "any.wav")
                """
            )
            .Write("media/sounds/boing.wav", "")
            .Write("media/sounds/theme.ogg", "");

        var (exitCode, output, _) = BackboxProcess.Run("check", folder.Path);
        Assert.Equal(1, exitCode);
        Assert.Equal(
            """
            rules/main.lua:2:13: error: there is no file "Theme.ogg" in media/; did you mean "sounds/theme.ogg"?
            rules/main.lua:3:15: error: there is no file "intro.mp4" in media/; put it there (a link or a hidden file is not served)
            2 errors.

            """,
            output
        );

        using var backbox = new BackboxProcess("run", folder.Path, "--sim", "--no-web").WaitFor("is ready");
        Assert.Contains("rules/main.lua:3:15: warning: there is no file", backbox.Errors);
    }

    private static string LoadedBy(BackboxProcess process) => File.ReadAllText($"/proc/{process.Id}/maps");
}
