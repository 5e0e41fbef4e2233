using System.Net.WebSockets;
using Backbox.Controller.Web.Live;
using Backbox.Controller.Web.State;

namespace Backbox.Tests.Web;

public class LiveTests
{
    [Fact]
    public async Task A_viewer_gets_the_whole_state_and_then_only_what_changes()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served, "?topics=devices");
        Assert.Equal(4, client.Hello["state"]!["lights"]!.AsObject().Count);
        Assert.Null(client.Hello["state"]!["modes"]);

        await served.Lua("light.strip[2]:set('blue')");
        var update = await client.Until(message => message["changes"]?["lights"] is not null);
        Assert.Equal(["time", "play_time", "lights"], update["changes"]!.AsObject().Select(each => each.Key));
        Assert.Equal("""{"strip[2]":"#0000ff"}""", update["changes"]!["lights"]!.ToJsonString());
    }

    [Fact]
    public async Task A_viewer_that_comes_late_learns_what_is_showing_and_looping()
    {
        await using var served = await Served.Start(
            rules: """
            sound.music("theme.ogg")
            sound.play("boing.wav")
            display.status("Gone"):cancel()
            display.status("Shoot the ramp")
            """
        );
        using var client = await LiveClient.Open(served, "?topics=");

        Assert.Equal(
            ["Shoot the ramp", "theme.ogg"],
            client.Hello["state"]!["cues"]!.AsArray().Select(cue => $"{cue!["text"] ?? cue["file"]}").Order()
        );
        Assert.Null(client.Hello["events"]);
    }

    [Fact]
    public async Task A_press_and_release_that_arrive_together_are_still_a_hit()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        await client.Send("""{"do": "switches/target/close"}""");
        await client.Send("""{"do": "switches/target/open"}""");
        await client.Until(message =>
            message["changes"]?["switches"]?["target"]?.ToJsonString() == """{"active":false,"hits":1}"""
        );
    }

    [Fact]
    public async Task A_hold_ends_when_its_renewals_do_and_a_late_one_does_not_bring_it_back()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        await client.Call("bench/enter");
        await client.Call("bench/run", "\"line\": \"press magnet\"");
        await served.UntilCoil("magnet", pin => pin.Kicks > 0 && !pin.IsDriven);
        var onTime = await served.Coil("magnet", pin => pin.OnTime);

        Assert.Equal(409, (int)(await client.Call("coils/magnet/renew"))["status"]!);
        await served.Let(100.Ms());
        Assert.Equal(onTime, await served.Coil("magnet", pin => pin.OnTime));
    }

    [Fact]
    public async Task A_tap_that_an_all_off_has_overtaken_is_dropped()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        await served.Let(10.Ms());
        await served.Do("all-off");

        var reply = await client.Call("bench/run", $"\"line\": \"pulse knocker\", \"seen\": {client.Hello["state"]!["time"]}");
        Assert.EndsWith("so it was dropped", (string?)reply["error"]);
        await served.AssertNeverFired("knocker");
    }

    [Fact]
    public async Task What_a_viewer_began_ends_when_it_drops_off()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        using var other = await LiveClient.Open(served, "?topics=bench");
        await client.Call("bench/enter");
        await client.Call("switches/target/close");
        await client.Call("bench/run", "\"line\": \"repeat knocker 1000\"");
        await served.Until(simulation => simulation.Machine.Switches["target"].IsActive);

        client.Socket.Abort();
        await other.Until(message => message["notes"]?.AsArray().Any(note => (string?)note!["text"] == "cancelled") == true);
        await served.Until(simulation => !simulation.Machine.Switches["target"].IsActive);
    }

    [Fact]
    public async Task A_line_of_Lua_that_waits_holds_up_nothing_behind_it()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        await client.Send("""{"id": 100, "do": "lua", "line": "wait_for('go') return 6 * 7"}""");
        await client.Send("""{"do": "lua", "line": "emit('go')"}""");
        Assert.Equal("42", (string?)(await client.Until(message => (int?)message["id"] == 100))["result"]);
    }

    [Fact]
    public async Task Nonsense_is_answered_and_a_message_too_large_closes_the_socket()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        await client.Send("{");
        Assert.Equal(400, (int)(await client.Until(message => message["status"] is not null))["status"]!);

        await client.Send(new string(' ', 16385));
        Assert.Equal(WebSocketCloseStatus.MessageTooBig, await client.UntilClosed());
    }

    [Fact]
    public async Task A_flood_closes_the_socket()
    {
        await using var served = await Served.Start();
        using var client = await LiveClient.Open(served);
        var closed = client.UntilClosed();
        for (var count = 0; count < 5000 && !closed.IsCompleted; count++)
        {
            await client
                .Socket.SendAsync(" "u8.ToArray(), WebSocketMessageType.Text, endOfMessage: false, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        Assert.Equal(WebSocketCloseStatus.PolicyViolation, await closed);
    }

    [Fact]
    public async Task There_is_room_for_sixteen_viewers()
    {
        await using var served = await Served.Start();
        var clients = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => LiveClient.Open(served)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await LiveClient.Knock(served));
        Array.ForEach(clients, client => client.Dispose());
    }

    [Fact]
    public async Task A_viewer_that_stops_reading_is_dropped_and_the_others_go_on()
    {
        await using var served = await Served.Start();
        using var stalled = await LiveClient.Open(served);
        await served.Lua("noise = every(20, function() for i = 1, 50 do display.say(string.rep('x', 1000), 1) end end)");
        await served.Until(_ => served.Log.Contains("a browser stopped reading, and was dropped"));
        await served.Lua("noise:cancel()");

        using var fresh = await LiveClient.Open(served);
        Assert.True((bool)(await fresh.Call("coils/knocker/pulse"))["ok"]!);
        await Assert.ThrowsAsync<WebSocketException>(stalled.UntilClosed);
    }

    [Fact]
    public async Task A_viewer_that_has_left_is_not_taken_for_a_stalled_one()
    {
        using var viewer = new Viewer(Topics.Game, [], null!);
        await viewer.Run(WebSocket.CreateFromStream(Stream.Null, new() { IsServer = true }), CancellationToken.None);
        viewer.Send("{}"u8);
        Assert.False(viewer.HasStalled);
    }
}
