using System.Text.RegularExpressions;

namespace Backbox.Tests.Web.Browser;

[Collection(nameof(Chromium))]
public class DisplayTests(Chromium chromium)
{
    private const int Rate = 8000;

    [SkippableFact]
    public async Task The_highest_priority_is_in_front_and_the_builder_can_restyle_or_replace_the_page()
    {
        await using var tab = await chromium.Visit();
        await using var served = await Served.Start();
        served
            .Folder.Write("media/display.css", "p { color: rgb(1, 2, 3) }")
            .Write("media/a #1.svg", """<svg xmlns="http://www.w3.org/2000/svg" width="7"/>""");
        await tab.Open(served, "/display");
        await tab.Expect(".shown").ToHaveTextAsync("Test Table");
        await served.StartGame();

        await served.Lua(
            """
            high = display.say("<i>Jackpot", { time = "9min", priority = 300, detail = "1,000" })
            low = display.say("Combo", "9min")
            display.timer("Hurry", "9min")
            display.picture("a #1.svg")
            """
        );
        await tab.Expect(".shown").ToHaveTextAsync("<i>Jackpot1,000");
        await tab.Expect("#message-text").ToHaveCSSAsync("color", "rgb(1, 2, 3)");
        await tab.Expect("#timers").ToHaveTextAsync(new Regex(@"^Hurry[45]\d\d$"));
        await tab.Expect("#media img").ToHaveJSPropertyAsync("naturalWidth", 7);
        await served.Lua("high:cancel()");
        await tab.Expect(".shown").ToHaveTextAsync("Combo");
        await served.Lua(
            """
            low:cancel()
            player.bonus, player.bonus_multiplier = 500, 3
            on("ball_ending", function() game.hold("9min") end)
            game.end_ball()
            """
        );
        await tab.Expect(".shown").ToHaveTextAsync("Bonus1,500500 × 3");

        served.Folder.Write(
            "media/display.html",
            """
            <script type="module">
              import { Connection } from "/app/connection.js";
              new Connection().watch(["game"], (state) => (document.body.textContent = `Mine: ball ${state.game.ball}`));
            </script>
            """
        );
        await tab.Page.ReloadAsync();
        await tab.Expect("body").ToHaveTextAsync("Mine: ball 1");
    }

    [SkippableFact]
    public async Task Music_loops_by_priority_and_ducks_under_a_voice_and_video_plays()
    {
        await using var tab = await chromium.Visit();
        await using var served = await Served.Start();
        served
            .Folder.Write("media/low.wav", Silence(1))
            .Write("media/high.wav", Silence(2))
            .Write("media/voice.wav", Silence(60));

        // Each sound is known by its length.
        await tab.Page.AddInitScriptAsync(
            """
            const playing = new Set();
            const { start, stop } = AudioBufferSourceNode.prototype, { setTargetAtTime } = AudioParam.prototype;
            const show = () => (document.body.dataset.playing =
              [...playing].map((each) => Math.round(each.buffer.duration) + (each.loop ? " looped" : "")));
            AudioBufferSourceNode.prototype.start = function () { playing.add(this); show(); start.call(this); };
            AudioBufferSourceNode.prototype.stop = function (time) { playing.delete(this); show(); stop.call(this, time); };
            AudioParam.prototype.setTargetAtTime = function (level, ...rest) {
              if (level) document.body.dataset.music = level;
              setTargetAtTime.call(this, level, ...rest);
            };
            """
        );
        await served.Lua("sound.music('low.wav')");
        await tab.Open(served, "/display");
        await tab["body"].ClickAsync();
        await tab.Expect("body").ToHaveAttributeAsync("data-playing", "1 looped");
        await tab.Expect("#unmute").ToBeHiddenAsync();

        await served.Lua("loud = mode('loud', function() sound.music('high.wav') sound.voice('voice.wav') end) loud:start()");
        await tab.Expect("body").ToHaveAttributeAsync("data-playing", new Regex("^(2 looped,60|60,2 looped)$"));
        await tab.Expect("body").ToHaveAttributeAsync("data-music", "0.3");
        await served.Lua("loud:stop()");
        await tab.Expect("body").ToHaveAttributeAsync("data-playing", "1 looped");
        await tab.Expect("body").ToHaveAttributeAsync("data-music", "1");

        served.Folder.Write(
            "media/clip.webm",
            Convert.FromBase64String(
                await tab.Page.EvaluateAsync<string>(
                    """
                    () => new Promise((resolve) => {
                      const canvas = Object.assign(document.createElement("canvas"), { width: 32, height: 32 });
                      const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: "video/webm;codecs=vp8" });
                      const parts = [];
                      setInterval(() => canvas.getContext("2d").fillRect(0, 0, 9, 9), 30);
                      recorder.ondataavailable = ({ data }) => parts.push(data) && new Blob(parts).size > 400 && recorder.stop();
                      recorder.onstop = async () =>
                        resolve(btoa(String.fromCharCode(...new Uint8Array(await new Blob(parts).arrayBuffer()))));
                      recorder.start(50);
                    })
                    """
                )
            )
        );
        await served.Lua("display.video('clip.webm', { loop = true })");
        await tab.Expect("#media video").ToHaveJSPropertyAsync("videoWidth", 32);
        await tab.Expect("#media video").ToHaveJSPropertyAsync("paused", false);
    }

    /// <summary>A WAV file of 8-bit mono.</summary>
    private static byte[] Silence(int seconds) =>
        [
            .. "RIFF"u8,
            .. BitConverter.GetBytes(36 + (seconds * Rate)),
            .. "WAVEfmt "u8,
            .. new[] { 16, 0x1_0001, Rate, Rate, 0x8_0001 }.SelectMany(BitConverter.GetBytes),
            .. "data"u8,
            .. BitConverter.GetBytes(seconds * Rate),
            .. Enumerable.Repeat((byte)128, seconds * Rate),
        ];
}
