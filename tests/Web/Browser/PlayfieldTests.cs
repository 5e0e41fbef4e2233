using System.Text.RegularExpressions;
using static Microsoft.Playwright.Assertions;

namespace Backbox.Tests.Web.Browser;

[Collection(nameof(Chromium))]
public class PlayfieldTests(Chromium chromium)
{
    [SkippableFact]
    public async Task A_game_is_played_through_to_initials_which_stay_text()
    {
        await using var tab = await chromium.Visit();
        await using var served = await Served.Start();
        await tab.Open(served, "/");
        var display = tab.Page.FrameLocator("#screen");

        await tab["#start"].ClickAsync();
        await tab["#plunge"].ClickAsync();
        await tab.Expect("#drawing .ball").ToHaveCountAsync(1);
        await tab.Button("switch target").ClickAsync();
        await Expect(display.Locator("#score")).ToHaveTextAsync("1,000");
        await served.Until(simulation => !simulation.Machine.Switches["target"].IsActive);
        await tab.Page.Keyboard.PressAsync("t");
        await tab.Expect("#scores").ToHaveTextAsync("Player 12,000");
        await tab.Expect(".light[data-name=arrow] .face").ToHaveCSSAsync("fill", "rgb(255, 128, 0)");
        await tab.Expect("#modes").ToHaveTextAsync("main150");
        await tab.Expect("#player-data").ToHaveTextAsync("targets2");

        await tab.Page.Keyboard.DownAsync("ArrowLeft");
        await served.UntilCoil("left", pin => pin.IsDriven);
        await tab.Expect(".flipper[data-name=left]").ToHaveClassAsync(new Regex("active"));
        await tab.Page.Keyboard.UpAsync("ArrowLeft");
        await served.UntilCoil("left", pin => !pin.IsDriven);

        await tab["#drain"].ClickAsync();
        await Expect(display.Locator("#letters")).ToHaveTextAsync("A");
        await tab.Button("Right button").ClickAsync();
        await Expect(display.Locator("#letters")).ToHaveTextAsync("B");
        await tab["#initials-text"].FillAsync("<b>x</b>&amp;");
        await tab["#initials-text"].PressAsync("Enter");
        await Expect(display.Locator("#best .who")).ToHaveTextAsync("<B>X</B>&AMP;");
        await tab.Expect("#log").ToContainTextAsync("high_score_entered 1, 1, \"<B>X</B>&AMP;\"");
    }

    [SkippableFact]
    public async Task The_prompt_answers_an_error_shows_its_line_and_a_dragged_switch_is_saved()
    {
        await using var tab = await chromium.Visit();
        await using var served = await Served.Start(rules: "\nswitch.ramp:on_hit(function() error('<i>oops') end)");
        await tab.Open(served, "/");
        await tab.Button("switch ramp").PressAsync("Enter");
        await tab.Expect("#errors").ToHaveTextAsync("rules/main.lua:2 <i>oops");
        await tab["#lua"].FillAsync("#light.strip * 14");
        await tab["#lua"].PressAsync("Enter");
        await tab.Expect("#log .result").ToHaveTextAsync(new Regex("42$"));

        var spots = await tab["#drawing .part"]
            .EvaluateAllAsync<string[]>("parts => parts.map(part => part.getAttribute('transform'))");
        Assert.Equal(spots.Length, spots.Distinct().Count());

        await tab["#arrange"].ClickAsync();
        var table = (await tab["#drawing"].BoundingBoxAsync())!;
        await tab[".switch[data-name=target] .reach"].HoverAsync(new() { Force = true });
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(table.X + (table.Width * 0.25f), table.Y + (table.Height * 0.75f));
        await tab.Page.Mouse.UpAsync();
        await tab.Expect("#toast").ToHaveTextAsync("Saved target in machine.yaml");

        var saved = served.Folder.Load().Switches.Single(each => each.Wiring.Name == "target").Label.Position!.Value;
        Assert.Equal(0.25, saved.X, 0.01);
        Assert.Equal(0.75, saved.Y, 0.01);
    }

    [SkippableFact]
    public async Task A_page_with_the_token_reconnects_by_itself_after_a_restart()
    {
        await using var tab = await chromium.Visit();
        using var folder = Served.NewFolder();
        string address;
        await using (var served = await Served.Start(Served.OnNetwork, folder: folder))
        {
            await tab.Open(served, "/");
            await tab.Expect("body").ToContainTextAsync("this needs the token");
            await tab.Open(served, $"/?token={served.Server.Token}");
            await tab.Expect("#health").ToHaveTextAsync("Simulated");
            Assert.Equal($"{served.Origin}/", tab.Page.Url);
            address = $"{served.Server.Address}";
        }

        await tab.Expect("#health").ToHaveTextAsync("Reconnecting");
        await using var again = await Served.Start(Served.OnNetwork, folder: folder, listen: address);
        await tab.Expect("#health").ToHaveTextAsync("Simulated");
        await tab["#boards button:text('Unplug')"].First.ClickAsync();
        await tab.Expect("#health").ToHaveTextAsync("Board 0 not ready");
        await Expect(tab.Page.FrameLocator("#screen").Locator(".shown")).ToContainTextAsync("Paused");
    }

    [SkippableFact]
    public async Task A_page_from_another_origin_can_neither_fire_a_coil_nor_listen_nor_frame_the_bench()
    {
        await using var tab = await chromium.Visit();
        await using var served = await Served.Start();
        await using var elsewhere = await Served.Start();
        elsewhere.Folder.Write("media/other.html", $"""<iframe src="{served.Origin}/bench"></iframe>""");
        await tab.Open(elsewhere, "/media/other.html");

        var outcome = await tab.Page.EvaluateAsync<string>(
            """
            async (host) => {
              await fetch(`http://${host}/api/coils/knocker/pulse`, { method: "POST", mode: "no-cors" }).catch(() => {});
              const socket = new WebSocket(`ws://${host}/api/live`);
              return new Promise((resolve) =>
                Object.assign(socket, { onopen: () => resolve("open"), onerror: () => resolve("refused") }));
            }
            """,
            $"{served.Server.Address}"
        );
        Assert.Equal("refused", outcome);
        Assert.Equal(0, await tab.Page.FrameLocator("iframe").Locator("#all-off").CountAsync());
        await served.AssertNeverFired("knocker");
    }
}
