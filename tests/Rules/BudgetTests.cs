namespace Backbox.Tests.Rules;

public class BudgetTests
{
    [Theory]
    [InlineData("while true do end")]
    [InlineData("::again:: goto again")]
    [InlineData("while true do pcall(function() while true do end end) end")]
    [InlineData("local function spin() while true do end end while true do xpcall(spin, spin) end")]
    [InlineData("while true do xpcall(error, function() while true do end end) end")]
    [InlineData("while true do coroutine.resume(coroutine.create(function() while true do end end)) end")]
    [InlineData("while true do pcall(coroutine.wrap(function() end)) end")]
    [InlineData("local function f() local _ <close> = setmetatable({}, { __close = f }) while true do end end f()")]
    [InlineData(
        "local c = coroutine.create(function() local _ <close> = setmetatable({}, { __close = function() while true do end end }) coroutine.yield() end) coroutine.resume(c) coroutine.close(c) log('escaped')"
    )]
    [InlineData("error(setmetatable({}, { __tostring = function() while true do end end }))")]
    [InlineData("local function f() return f() end f()")]
    [InlineData("local function f() f() f() end f()")]
    [InlineData("while true do light.strip:set('red') coil.knocker:pulse() log('x') end")]
    [InlineData("while true do after(1, print):cancel() end")]
    [InlineData("while true do emit('nothing') end")]
    [InlineData("local s = 'x' while true do s = s .. s end")]
    [InlineData("local s = '' while true do s = s .. 'some more' end")]
    [InlineData("local t = {} while true do t[#t + 1] = {} end")]
    [InlineData("while true do pcall(string.rep, 'x', 1e6) end")]
    [InlineData("local _ = ('x'):rep(1e10)")]
    [InlineData("local _ = (''):rep(math.maxinteger)")]
    [InlineData("table.move({}, 1, math.maxinteger - 1, 1)")]
    [InlineData("table.insert(setmetatable({}, { __len = function() return 1 << 60 end }), 1, 1)")]
    [InlineData("table.concat(setmetatable({}, { __index = type }), '', 1, 1 << 60)")]
    [InlineData("table.sort({ 1, 2 }, function() while true do end end)")]
    [InlineData("local s = ('x'):rep(200000) while true do s:find('y') end")]
    [InlineData("load('while true do end')()")]
    public void A_runaway_is_stopped_with_its_line_and_the_machine_goes_on(string runaway)
    {
        using var rules = Scripted.Start(
            $"""
            switch.target:on_hit(function() coil.magnet:pulse() end)
            switch.gate:on_hit(function() {runaway} end)
            """
        );
        Assert.Equal(1, rules.Table.Hit("gate").Hit("target").Coil("magnet").Kicks);
        Assert.StartsWith("rules/main.lua:2: stopped, because", rules.TakeError());
        Assert.DoesNotContain("escaped", rules.Said);
        Assert.InRange(rules.Host.BytesInUse, 0, 20_000_000);
    }

    [Fact]
    public void A_runaway_is_stopped_at_the_same_instruction_every_time()
    {
        static string Turns()
        {
            using var rules = Scripted.Start(
                """
                turns = 0
                local t = { a = 1, b = 2, [{}] = 3, [print] = 4 }
                switch.gate:on_hit(function() while true do for _ in pairs(t) do turns = turns + 1 end end end)
                """
            );
            rules.Table.Hit("gate");
            rules.TakeError();
            return rules.Ask("turns");
        }

        Assert.Equal(Turns(), Turns());
    }

    [Fact]
    public void Wherever_a_runaway_is_stopped_its_mode_can_still_be_undone()
    {
        using var rules = Scripted.Start(
            """
            beats = 0
            every(10, function() beats = beats + 1 end)
            local m = mode("m", function()
              light.arrow:set("red") coil.magnet:hold() show.chase(light.strip) display.status("x")
              switch.gate:on_held(5, error) after(50, error) wait_for({ switch.gate, "e" }, 50) error()
            end)
            function run(offset) for _ = 1, offset do end while true do m:start() m:stop() end end
            """
        );
        for (var offset = 0; offset < 12_000; offset += 307)
        {
            rules.Host.Evaluate($"run({offset})");
            Assert.Equal("6", rules.Ask("mode.m:stop() wait(15) local before = beats emit('e') wait(60) return beats - before"));
            Assert.Equal(
                ("........", ".", false),
                (rules.Pattern("strip"), rules.Pattern("arrow"), rules.Table.Coil("magnet").IsDriven)
            );
            Assert.Empty(rules.Host.Cues);
            rules.Errors.RemoveAll(error => error.Contains("stopped, because"));
        }
    }

    [Fact]
    public void A_mode_that_comes_and_goes_leaves_nothing_behind()
    {
        using var rules = Scripted.Start(
            """
            local m = mode("m", function()
              show.chase(light.strip) display.timer("x", 50) sound.music("a.ogg") switch.tagged("lanes"):on_hit(print)
              kit.targets("bank", { switches = switch.tagged("lanes") }) mode("inner", print) wait_for("e" .. now(), 50)
            end)
            function churn(times) for _ = 1, times do m:start() wait(1) m:stop() end end
            """
        );
        long LeastBytesAfter(int times)
        {
            rules.Ask($"churn({times})");
            return Enumerable.Range(0, 300).Min(_ => rules.Ask("churn(1)") is "" ? rules.Host.BytesInUse : 0);
        }

        var early = LeastBytesAfter(100);
        Assert.InRange(LeastBytesAfter(3000), 1, early * 1.3);
    }

    [Fact]
    public void A_runaway_is_blamed_and_not_the_handler_that_emitted_to_it()
    {
        using var rules = Scripted.Start(
            """
            switch.gate:on_hit(function() while true do emit("e") end end)
            on("e", function() while true do end end)
            """
        );
        rules.Table.Hit("gate");
        Assert.StartsWith("rules/main.lua:2: stopped", rules.TakeError());
    }

    [Fact]
    public void Greedy_handlers_are_spread_over_steps_in_their_order()
    {
        using var rules = Scripted.Start(
            """
            order, steps = {}, {}
            for n = 1, 10 do
              switch.gate:on_hit(function() for _ = 1, 300000 do end order[#order + 1] = n steps[now()] = true end)
            end
            """
        );
        rules.Table.Hit("gate");
        Assert.Equal("1 2 3 4 5 6 7 8 9 10", rules.Ask("table.concat(order, ' ')"));
        Assert.Equal("10", rules.Ask("local n = 0 for _ in pairs(steps) do n = n + 1 end return n"));
    }

    [Fact]
    public void Greedy_timers_do_not_keep_a_switch_waiting()
    {
        using var rules = Scripted.Start(
            """
            runs = 0
            for _ = 1, 50 do every(1, function() for _ = 1, 100000 do end runs = runs + 1 end) end
            switch.target:on_hit(function() coil.knocker:pulse() end)
            """
        );
        Assert.Equal(1, rules.Table.Close("target").Wait(5.Ms()).Coil("knocker").Kicks);
        Assert.InRange(int.Parse(rules.Ask("runs")), 35, 35 * 9);
    }

    [Fact]
    public void A_handler_can_paint_each_of_five_thousand_lights()
    {
        var cards = Enumerable.Range(0, 20).ToList();
        using var rules = Scripted.Start(
            "",
            string.Join(
                '\n',
                (string[])
                    [
                        "platforms:",
                        .. cards.Select(card => $"  {card}: {{ type: opp, serial: {card} }}"),
                        "lights:",
                        .. cards.Select(card => $"  s{card}: {{ at: {card}-0-0, count: 250, tags: all, position: [0.5, 0.5] }}"),
                    ]
            )
        );
        foreach (var name in new[] { "chase", "flash", "sweep" })
        {
            rules.Ask($"show.{name}(light.tagged('all'), {{ time = 1 }}) wait(2)");
        }

        rules.Ask("for _, each in ipairs(light.tagged('all')) do each:set('red') end wait(200)");
        Assert.Equal("#ff0000", rules.Light("s19", 250));
    }

    [Fact]
    public void A_timer_that_runs_away_is_cancelled()
    {
        using var rules = Scripted.Start("every(1, function() while true do end end)");
        Assert.StartsWith("rules/main.lua:1: stopped", rules.TakeError());
    }

    [Fact]
    public void Handlers_that_multiply_meet_a_limit()
    {
        using var rules = Scripted.Start(
            "local more more = every(1, function() for _ = 1, 500 do on('e', print) end end) after(25, function() more:cancel() end)"
        );
        Assert.Contains("rules/main.lua:1: the rules have 10000 handlers, timers and waits at once", rules.Errors[0]);
        rules.Errors.Clear();
    }

    [Fact]
    public void Rules_that_fill_their_memory_slowly_are_restarted()
    {
        using var rules = Scripted.Start(
            """
            local hoard = {}
            switch.gate:on_hit(function() every(1, function() hoard[#hoard + 1] = ("x"):rep(500000) end) end)
            switch.target:on_hit(function() coil.knocker:pulse() end)
            """
        );
        Assert.Equal(1, rules.Table.Hit("gate").Wait(200.Ms()).Hit("target").Coil("knocker").Kicks);
        Assert.StartsWith("rules/main.lua:2: the rules have filled their 32 MB", rules.TakeError());
        Assert.InRange(rules.Host.BytesInUse, 0, 2_000_000);
    }

    [Theory]
    [InlineData(false, 3.0)]
    [InlineData(true, 1.7)]
    public void Garbage_stays_bounded_and_slack_time_keeps_it_lower(bool hasSlack, double growth)
    {
        using var rules = Scripted.Start("every(1, function() after(1, function() local _ = { tostring(now()) } end) end)");
        var (start, most) = (rules.Host.BytesInUse, 0L);
        for (var step = 0; step < 5000; step++)
        {
            rules.Table.Wait(1.Ms());
            most = Math.Max(most, rules.Host.BytesInUse);
            if (hasSlack)
            {
                rules.Host.CollectInSlack();
            }
        }

        Assert.InRange(most, start, start * growth);
    }

    [Fact]
    public void A_flood_of_log_lines_is_cut_short()
    {
        using var rules = Scripted.Start("for i = 1, 1000 do print(i) end");
        Assert.Equal(100, rules.Said.Count);
        Assert.Single(rules.Table.Log, line => line.Contains("the rest are dropped"));
    }
}
