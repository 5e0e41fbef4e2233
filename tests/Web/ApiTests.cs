using Backbox.Controller.Engine.Game;

namespace Backbox.Tests.Web;

public class ApiTests
{
    [Fact]
    public async Task A_bare_post_pulses_a_coil_once_for_its_usual_time_or_the_one_given()
    {
        await using var served = await Served.Start(Served.AsReal);
        Assert.Equal(HttpStatusCode.OK, (await served.Send("POST", "/api/coils/knocker/pulse")).StatusCode);
        await served.Do("coils/bank/pulse", new { time = "35ms" });
        await served.Let(100.Ms());

        // A card counts whole ticks of a millisecond, and a pulse begins within one.
        Assert.InRange(await served.Coil("knocker", pin => pin.OnTime), 19.Ms(), 20.Ms() + 100.Us());
        Assert.InRange(await served.Coil("bank", pin => pin.OnTime), 34.Ms(), 35.Ms() + 100.Us());
    }

    [Fact]
    public async Task What_is_wrong_with_a_request_is_said_and_fires_nothing()
    {
        await using var served = await Served.Start(Served.AsReal);
        (string Path, string Body, int Status, string Error)[] cases =
        [
            ("coils/knoker/pulse", "", 404, "did you mean \"knocker\""),
            ("coils/knocker/pulse", """{"time": 200}""", 409, "over its max_pulse of 50ms"),
            ("coils/knocker/pulse", """{"time": "soon"}""", 400, "takes milliseconds"),
            ("coils/knocker/pulse", """{"tme": 5}""", 400, "did you mean \"time\""),
            ("coils/knocker/pulse", """{"time": 5, "time": 6}""", 400, "each key once"),
            ("coils/knocker/pulse", "time=5", 400, "one JSON object"),
            ("coils/knocker/pulse", "[]", 400, "one JSON object"),
            ("coils/knocker/pulse", new string('[', 5000), 400, "one JSON object"),
            ("coils/knocker/pulse", new string(' ', 20_000), 413, "16384 bytes"),
            ("coils/knocker/pulse", """{"seen": -5000}""", 409, "took more than 3s"),
            ("coils/knocker/hold", "", 404, "no such path"),
            ("coils/magnet/renew", "", 409, "no longer held"),
            ("bench/run", """{"line": "pulse knocker"}""", 409, "enter it first"),
            ("bench/run", """{"line": "pluse knocker"}""", 400, "did you mean \"pulse\""),
            ("bench/answer", """{"job": 99, "text": "yes"}""", 404, "no job"),
            ("lua", "", 400, "\"line\" is missing"),
            ("lua", """{"line": "\ud800"}""", 400, "Unicode"),
            ("lua", """{"line": "coil.nocker:pulse()"}""", 422, "did you mean \"knocker\""),
            ("switches/start/hit", "", 409, "--sim"),
            ("sim/start", "", 409, "--sim"),
            ("settings", """{"name": "balls", "value": 0}""", 400, "from 1"),
            ("settings", """{"name": "bals", "value": 2}""", 404, "did you mean \"balls\""),
            ("initials", """{"text": "ABC"}""", 409, "no initials"),
            ("positions/switch/target", """{"position": [2, 0]}""", 400, "from 0 to 1"),
            ("state", "", 405, "GET"),
        ];
        foreach (var (path, body, status, error) in cases)
        {
            var reply = await served.Post(path, body);
            Assert.Contains(error, (string?)reply.Body["error"]);
            Assert.Equal((path, status, false), (path, (int)reply.Status, (bool)reply.Body["ok"]!));
        }

        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await served.Send("GET", "/api/coils/knocker/pulse")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await served.Send("GET", "/api/state?topics=everything")).StatusCode);
        await served.AssertNeverFired("knocker");
        await served.AssertNeverFired("magnet");
    }

    [Fact]
    public async Task During_a_game_on_real_boards_no_way_leads_to_a_coil_until_the_game_is_given_up()
    {
        await using var served = await Served.Start(Served.AsReal);
        await served.StartGame();
        (string Path, string Body)[] attempts =
        [
            ("coils/knocker/pulse", ""),
            ("lua", """{"line": "coil.knocker:pulse()"}"""),
            ("bench/enter", ""),
            ("bench/run", """{"line": "pulse knocker"}"""),
            ("bench/run", """{"line": "lua coil.knocker:pulse()"}"""),
            ("positions/switch/target", """{"position": [0.5, 0.5]}"""),
        ];
        foreach (var (path, body) in attempts)
        {
            Assert.Equal((path, HttpStatusCode.Conflict), (path, (await served.Post(path, body)).Status));
        }

        await served.AssertNeverFired("knocker");
        Assert.True(await served.Ask(simulation => simulation.Machine.Game!.IsRunning));

        await served.Do("bench/enter", new { stop_game = true });
        var reply = await served.Do("bench/run", new { line = "pulse knocker" });
        Assert.StartsWith("Pulsed knocker", (string?)reply["notes"]![0]!["text"]);
        await served.UntilCoil("knocker", pin => pin.Kicks == 1);
        Assert.Equal(HttpStatusCode.Conflict, (await served.Post("lua", """{"line": "coil.magnet:hold()"}""")).Status);
    }

    [Fact]
    public async Task The_state_tells_the_whole_machine()
    {
        await using var served = await Served.Start(rules: Served.Rules + "\nswitch.ramp:on_hit(function() error('oops') end)");
        await served.StartGame();
        await served.Do("switches/ramp/hit");
        await served.Do("switches/target/close");
        await served.Let(100.Ms());
        var state = await served.State();

        Assert.Equal(("Test Table", "playing"), ((string?)state["name"], (string?)state["game"]!["phase"]));
        Assert.Equal(1000, (int)state["players"]![0]!["score"]!);
        Assert.Equal("""{"active":true,"hits":1}""", state["switches"]!["target"]!.ToJsonString());
        Assert.Equal("""[{"name":"main","priority":150}]""", state["modes"]!.ToJsonString());
        Assert.Equal(1, (int)state["player_data"]!["targets"]!);
        Assert.Equal(("rules/main.lua", 7), ((string?)state["errors"]![0]!["file"], (int)state["errors"]![0]!["line"]!));
        Assert.Equal(1, (int)state["audits"]!["games_started"]!);

        // The board is sent #cc2d00, after gamma and the cap.
        Assert.Equal(("#ff8000", "#000000"), ((string?)state["lights"]!["arrow"], (string?)state["lights"]!["strip[3]"]));
    }

    [Fact]
    public async Task A_flood_is_refused_but_all_off_never_is()
    {
        await using var served = await Served.Start();
        await served.Lua("coil.magnet:hold()");
        await served.UntilCoil("magnet", pin => pin.IsDriven);

        // All in one write, since a loaded computer may not make 100 calls a second.
        using var caller = new System.Net.Sockets.TcpClient();
        await caller.ConnectAsync(served.Server.Address);
        var requests = Enumerable
            .Repeat("nothing", 3000)
            .Append("all-off")
            .Select(path =>
                $"POST /api/{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n"
                + $"{(path == "all-off" ? "Connection: close\r\n" : "")}\r\n"
            );
        using var reader = new StreamReader(caller.GetStream());
        var answers = reader.ReadToEndAsync();
        await caller.GetStream().WriteAsync(System.Text.Encoding.ASCII.GetBytes(string.Concat(requests)));

        Assert.Contains("429 Too Many Requests", await answers);
        Assert.EndsWith("""{"ok":true}""", await answers);
        await served.UntilCoil("magnet", pin => !pin.IsDriven);
    }

    [Fact]
    public async Task A_board_can_be_unplugged_and_reset()
    {
        await using var served = await Served.Start();
        await served.Do("boards/1/unplug");
        await served.Until(simulation => !simulation.Machine.IsReady);
        Assert.Equal([true, false, true], (await served.State())["boards"]!.AsArray().Select(board => (bool)board!["plugged"]!));

        await served.Do("boards/1/plug");
        await served.Until(simulation => simulation.Machine.IsReady);
        await served.Do("boards/0/reset");
        await served.Until(simulation =>
            simulation.Machine.Boards[0] is { IsReady: true } board && board.Restarts + board.Losses > 0
        );
    }

    [Fact]
    public async Task The_auto_player_starts_a_game_and_stands_back_for_the_bench()
    {
        await using var served = await Served.Start();
        await served.Do("sim/autoplay");
        await served.Until(simulation => simulation.Machine.Game!.IsRunning);
        await served.Do("all-off");
        Assert.Equal("""{"ready":true,"at_bench":true,"autoplay":false}""", (await served.State())["status"]!.ToJsonString());
    }

    [Fact]
    public async Task A_moved_row_is_saved_with_both_ends_and_the_comments_stay()
    {
        await using var served = await Served.Start();
        await served.Do("positions/light/strip", new { position = new[] { 0.1, 0.2 }, end_position = new[] { 0.5, 0.25 } });

        var yaml = File.ReadAllText(Path.Combine(served.Folder.Path, "machine.yaml"));
        Assert.Contains("strip: { after: arrow, count: 3, position: [0.1, 0.2], end_position: [0.5, 0.25] }", yaml);
        Assert.Contains("# by the ramp", yaml);
        Assert.Equal("[0.5,0.25]", (await served.State())["layout"]!["lights"]![1]!["end_position"]!.ToJsonString());
    }

    [Fact]
    public async Task An_export_keeps_initials_as_text()
    {
        await using var served = await Served.Start();
        await served.StartGame();
        await served.Lua("score(1230) game.end_ball()");
        await served.Until(simulation => simulation.Machine.Game!.Phase == GamePhase.Initials);
        await served.Do("initials", new { text = "=1+\"é\",2" });
        await served.Do("settings", new { name = "balls", value = 5 });

        Assert.Equal(
            "\"rank\",\"initials\",\"score\"\r\n1,\"'=1+\"\"é\"\",2\",1230\r\n",
            await served.Http.GetStringAsync("/api/high-scores.csv")
        );
        Assert.Contains("\"balls\",\"Balls per game\",5,1\r\n", await served.Http.GetStringAsync("/api/settings.csv"));
        Assert.Contains("\"games_finished\",1\r\n", await served.Http.GetStringAsync("/api/audits.csv"));
    }
}
