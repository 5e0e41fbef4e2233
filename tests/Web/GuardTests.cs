using Backbox.Controller.Web;

namespace Backbox.Tests.Web;

public class GuardTests
{
    private static readonly string[] Dangerous =
    [
        "coils/knocker/pulse",
        "lua",
        "bench/enter",
        "bench/run",
        "all-off",
        "positions/switch/target",
        "settings",
        "high-scores/clear",
    ];

    [Theory]
    [InlineData("Origin: http://pinball.example")]
    [InlineData("Origin: null")]
    [InlineData("Origin: http://127.0.0.1:1")]
    [InlineData("Host: pinball.example")]
    [InlineData("Host: pinball.example", "Origin: http://pinball.example")]
    [InlineData("Host: localhost.pinball.example")]
    [InlineData("Host: 192.0.2.1")]
    [InlineData("Sec-Fetch-Site: cross-site")]
    [InlineData("Sec-Fetch-Site: same-site")]
    public async Task A_foreign_origin_or_host_is_refused_everywhere(params string[] headers)
    {
        await using var served = await Served.Start();
        foreach (var path in Dangerous)
        {
            Assert.Equal(HttpStatusCode.Forbidden, (await served.Send("POST", $"/api/{path}", headers)).StatusCode);
        }

        foreach (var path in new[] { "/", "/api/state", "/api/audits.csv", "/media/any.png", "/app/dom.js" })
        {
            Assert.Equal(HttpStatusCode.Forbidden, (await served.Send("GET", path, headers)).StatusCode);
        }

        Assert.Equal(HttpStatusCode.Forbidden, await LiveClient.Knock(served, headers));
        await served.AssertNeverFired("knocker");
    }

    [Fact]
    public async Task The_machines_own_names_and_a_link_from_elsewhere_to_a_page_are_let_in()
    {
        await using var served = await Served.Start();
        string[] link = ["Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document"];

        Assert.Equal(HttpStatusCode.SwitchingProtocols, await LiveClient.Knock(served, $"Origin: {served.Origin}"));
        Assert.Equal(
            HttpStatusCode.OK,
            (await served.Send("GET", "/api/state", "Host: LocalHost:8080", "Origin: http://localhost:8080")).StatusCode
        );
        Assert.Equal(HttpStatusCode.OK, (await served.Send("GET", "/api/state", "Host: [::1]:5780")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await served.Send("GET", "/bench", link)).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await served.Send("GET", "/api/state", link)).StatusCode);
    }

    [Fact]
    public async Task On_the_network_nothing_is_served_without_the_token()
    {
        await using var served = await Served.Start(Served.OnNetwork);
        var token = served.Server.Token!;
        foreach (var path in Dangerous)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await served.Send("POST", $"/api/{path}")).StatusCode);
        }

        string[] reads = ["/", "/api/state", "/media/any.png", "/?token=", $"/?token={token[1..]}", $"/?token={token}x"];
        foreach (var path in reads)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await served.Send("GET", path)).StatusCode);
        }

        Assert.Equal(HttpStatusCode.Unauthorized, await LiveClient.Knock(served));
        Assert.Equal(
            HttpStatusCode.Forbidden,
            await LiveClient.Knock(served, $"Authorization: Bearer {token}", "Origin: http://pinball.example")
        );
        await served.AssertNeverFired("knocker");

        Assert.Equal(
            HttpStatusCode.OK,
            (await served.Send("POST", "/api/coils/knocker/pulse", $"Authorization: Bearer {token}")).StatusCode
        );
        await served.UntilCoil("knocker", pin => pin.Kicks == 1);
    }

    [Fact]
    public async Task The_printed_link_trades_its_token_for_a_cookie_and_has_a_code()
    {
        await using var served = await Served.Start(Served.OnNetwork);
        var lines = Invitation.For(served.Server, hasColour: false);
        Assert.Contains($"Scan the code, or open {served.Origin}/?token={served.Server.Token}", lines);

        // The top of a finder square, at each of the code's upper corners.
        Assert.Matches("^██ ▄▄▄▄▄ █.*█ ▄▄▄▄▄ ██$", lines[1]);

        var response = await served.Send("GET", $"/display?mute=1&token={served.Server.Token}");
        var cookie = response.Headers.GetValues("Set-Cookie").Single();
        Assert.Equal("/display?mute=1", response.Headers.Location!.ToString());
        Assert.Contains("httponly", cookie);
        Assert.Equal(HttpStatusCode.SwitchingProtocols, await LiveClient.Knock(served, $"Cookie: {cookie.Split(';')[0]}"));
    }

    [Theory, InlineData("0.0.0.0", true), InlineData("::", true), InlineData("192.0.2.1", true)]
    [InlineData("127.0.0.1", false), InlineData("::1", false)]
    public void Every_address_but_loopback_counts_as_the_network(string address, bool isOnNetwork) =>
        Assert.Equal(isOnNetwork, new WebOptions(new IPEndPoint(IPAddress.Parse(address), 5780), "", null!, null!).IsOnNetwork);

    [Fact]
    public async Task A_kept_token_is_used_again_and_a_damaged_one_is_replaced_by_a_private_file()
    {
        using var folder = Served
            .NewFolder()
            .Write("data/web-token", File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Samples/web-token")));
        await using (var served = await Served.Start(Served.OnNetwork, folder: folder))
        {
            Assert.Equal("abcdefghijkmnpqrstuvwxyz23", served.Server.Token);
        }

        var path = Path.Combine(folder.Write("data/web-token", "1:").Path, "data/web-token");
        await using var again = await Served.Start(Served.OnNetwork, folder: folder);
        Assert.Matches("^[a-z2-9]{26}$", again.Server.Token);
        Assert.Equal($"1:{again.Server.Token}\n", File.ReadAllText(path));
        Assert.True(
            OperatingSystem.IsWindows() || File.GetUnixFileMode(path) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
        );
    }

    [Fact]
    public async Task Only_media_is_served_from_the_machines_folder()
    {
        await using var served = await Served.Start();
        var root = served
            .Folder.Write("media/calls/é #1.wav", "0123456789")
            .Write("media/.secret", "no")
            .Write("media/art.svg", "<svg/>")
            .Path;
        File.CreateSymbolicLink(Path.Combine(root, "media/link.yaml"), Path.Combine(root, "machine.yaml"));
        Directory.CreateSymbolicLink(Path.Combine(root, "media/linked"), Path.Combine(root, "rules"));
        string[] refused =
        [
            "/machine.yaml",
            "/rules/main.lua",
            "/media/../machine.yaml",
            "/media/%2e%2e/machine.yaml",
            "/media/..%2fmachine.yaml",
            "/media/..%5cmachine.yaml",
            $"/media/{Uri.EscapeDataString(root).Replace("%2F", "/")}/machine.yaml",
            "/media/link.yaml",
            "/media/linked/main.lua",
            "/media/.secret",
            "/media/",
            "/media/calls",
            "/app/../machine.yaml",
            $"/media/{new string('a', 3000)}",
        ];
        foreach (var path in refused)
        {
            Assert.Equal((path, HttpStatusCode.NotFound), (path, (await served.Send("GET", path)).StatusCode));
        }

        var part = await served.Send("GET", "/media/calls/%C3%A9%20%231.wav", "Range: bytes=2-4");
        Assert.Equal(("234", "audio/wav"), (await part.Content.ReadAsStringAsync(), part.Content.Headers.ContentType!.MediaType));
        Assert.Contains(
            "script-src 'none'",
            (await served.Send("GET", "/media/art.svg")).Headers.GetValues("Content-Security-Policy").Single()
        );
    }
}
