using static Microsoft.Playwright.Assertions;

namespace Backbox.Tests.Web.Browser;

[Collection(nameof(Chromium))]
public class BenchTests(Chromium chromium)
{
    [SkippableFact]
    public async Task On_a_phone_the_bench_asks_before_it_stops_a_game_and_then_pulses_and_tunes_a_coil()
    {
        await using var tab = await chromium.Visit(isPhone: true);
        await using var served = await Served.Start(Served.AsReal);
        await served.StartGame();
        await tab.Open(served, "/bench");
        await Expect(tab.Button("Pulse knocker")).ToBeDisabledAsync();
        await tab["#enter"].TapAsync();
        await tab.Button("Cancel").TapAsync();
        Assert.True(await served.Ask(simulation => simulation.Machine.Game!.IsRunning));

        await tab["#enter"].TapAsync();
        await tab.Button("Stop the game").TapAsync();
        await tab.Button("Lengthen the pulse of knocker").TapAsync();
        await tab.Button("Lengthen the pulse of knocker").TapAsync();
        await tab.Button("Pulse knocker").TapAsync();
        await served.UntilCoil("knocker", pin => pin.Kicks == 1 && !pin.IsDriven);
        Assert.InRange(await served.Coil("knocker", pin => pin.OnTime), 21.Ms(), 22.Ms() + 100.Us());
        await tab.Expect("[data-name=knocker] .heat").ToHaveAttributeAsync("aria-valuenow", "1");
        await tab.Button("Save the pulse of knocker").TapAsync();
        await Expect(tab.Button("Pulse ×5 knocker")).ToBeVisibleAsync();
        Assert.Equal(22.Ms(), served.Folder.Load().Coils.Single(coil => coil.Wiring.Name == "knocker").Wiring.Pulse);

        foreach (var name in new[] { "coils", "switches", "lights", "timing", "tools", "settings" })
        {
            await tab[$"[href='#{name}']"].TapAsync();
            await tab.Expect($"#{name}-tab").ToBeVisibleAsync();
            await tab.Expect("#all-off").ToBeInViewportAsync(new() { Ratio = 1 });
            Assert.True(await tab["main"].EvaluateAsync<bool>("main => main.scrollWidth <= innerWidth"), $"{name} is too wide");
        }

        await tab.Page.GetByLabel("Free play", new() { Exact = true }).TapAsync();
        await served.Until(simulation => !simulation.Machine.Game!.Credits.IsFreePlay);
    }

    [SkippableFact]
    public async Task A_hold_ends_with_the_finger_with_all_off_and_when_the_phone_falls_silent()
    {
        await using var tab = await chromium.Visit(isPhone: true);
        await using var served = await Served.Start(Served.AsReal);
        await served.Do("bench/enter");
        await tab.Open(served, "/bench");

        await Hold();
        await tab.Page.Mouse.UpAsync();
        await served.UntilCoil("magnet", pin => !pin.IsDriven);

        await Hold();
        await tab["#all-off"].TapAsync();
        await tab.Expect("#toast").ToHaveTextAsync("Everything is off.");
        await served.UntilCoil("magnet", pin => !pin.IsDriven);
        var onTime = await served.Coil("magnet", pin => pin.OnTime);
        await served.Let(400.Ms());
        Assert.Equal(onTime, await served.Coil("magnet", pin => pin.OnTime));
        await tab.Page.Mouse.UpAsync();

        await tab.Page.ReloadAsync();
        await Hold();
        await tab.Page.EvaluateAsync("() => { WebSocket.prototype.send = () => {}; }");
        await served.UntilCoil("magnet", pin => !pin.IsDriven);

        // With its socket mute, ALL OFF still gets through.
        await served.Do("bench/run", new { line = "arm left" });
        await tab["#all-off"].TapAsync();
        await served.Until(simulation => !simulation.Machine.Flippers["left"].IsEnabled);

        async Task Hold()
        {
            var kicks = await served.Coil("magnet", pin => pin.Kicks);
            await tab.Button("Hold magnet").HoverAsync();
            await tab.Page.Mouse.DownAsync();
            await served.UntilCoil("magnet", pin => pin.Kicks > kicks);
        }
    }

    [SkippableFact]
    public async Task A_switch_beeps_and_is_named_and_a_routine_asks_its_questions()
    {
        await using var tab = await chromium.Visit(isPhone: true);
        await using var served = await Served.Start();
        await tab.Page.AddInitScriptAsync(
            """
            OscillatorNode.prototype.start = () => (document.body.dataset.beeped = "yes");
            OscillatorNode.prototype.stop = () => {};
            """
        );
        await tab.Open(served, "/bench#switches");
        await tab["#enter"].TapAsync();
        await tab.Expect("#leave").ToBeVisibleAsync();
        await served.Do("switches/target/close");
        await tab.Expect("#latest div").ToHaveTextAsync("target1-0-21 · closed");
        await tab.Expect("body").ToHaveAttributeAsync("data-beeped", "yes");

        await tab["[href='#tools']"].TapAsync();
        await tab["#line"].FillAsync("tune kno");
        await tab["#words button:text-is('knocker')"].TapAsync();
        await tab["#line"].PressAsync("Enter");
        await tab["#jobs button:text-is('++')"].TapAsync();
        await tab.Expect("#jobs .question p").ToContainTextAsync("at 25ms");
        await served.UntilCoil("knocker", pin => pin.Kicks == 1);
        await tab.Button("Stop").TapAsync();
        await tab.Expect("#jobs li").ToHaveCountAsync(0);
    }
}
