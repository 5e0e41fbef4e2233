using Backbox.Controller.Hardware.Config;

namespace Backbox.Tests.Rules;

public class CheckerTests
{
    [Theory]
    [InlineData("switch.targte:on_hit(print)", "1:8: error: there is no switch \"targte\"; did you mean \"target\"?")]
    [InlineData(
        "if x then\n  f { a = coil['zzz'] }\nend",
        "2:16: error: there is no coil \"zzz\"; add it to machine.yaml, or name another"
    )]
    [InlineData("do local light = 1 end light.arow:off()", "1:30: error: there is no light \"arow\"; did you mean \"arrow\"?")]
    [InlineData("local flipper = flipper.lefty", "1:25: error: there is no flipper \"lefty\"; did you mean \"left\"?")]
    [InlineData(
        "--[[\n]] light.strip[1]:set('yelow', 5)",
        "2:23: error: \"yelow\" is not a colour's name or of the form #rrggbb; did you mean \"yellow\"?"
    )]
    [InlineData(
        "x, score = 1, 2",
        "1:4: error: \"score\" is part of Backbox and cannot be assigned to; choose another name, or declare it with \"local\""
    )]
    [InlineData(
        "function wait() end",
        "1:10: error: \"wait\" is part of Backbox and cannot be assigned to; choose another name, or declare it with \"local\""
    )]
    [InlineData("require 'mian'", "1:9: error: there is no file rules/mian.lua; did you mean \"main\"?")]
    [InlineData("f(1)\nif a != b then end", "2:6: error: 'then' expected near '!'; Lua writes \"not equal\" as ~=")]
    [InlineData("f(g(1)))", "1:8: error: unexpected symbol near ')'")]
    [InlineData("x = 1\nx += 1", "2:3: error: syntax error near '+'; Lua has no +=, so write x = x + 1")]
    [InlineData("log(\u201chi\u201d)", "1:5: error: unexpected symbol near '<\\226>'; use straight quotes")]
    [InlineData(
        "if a then\n  f()",
        "2:6: error: 'end' expected (to close 'if' at line 1) near <eof>; every function, if, for and while needs its own \"end\""
    )]
    [InlineData("switch.target:on_hti(print)", "1:15: error: switch has no \"on_hti\"; did you mean \"on_hit\"?")]
    [InlineData("light.strip[2].set('red')", "1:16: error: call \"set\" with a colon, as in light.NAME:set()")]
    [InlineData("f(switch.gate:active())", "1:15: error: \"active\" is no function; read it as switch.NAME.active")]
    [InlineData("function f() light.tagged('lanes'):blnk() end", "1:36: warning: light has no \"blnk\"; did you mean \"blink\"?")]
    [InlineData("function f() display.sya('') end", "1:22: warning: display has no \"sya\"; did you mean \"say\"?")]
    [InlineData("function f() scor(1) scor(2) end", "1:14: warning: \"scor\" is never given a value; did you mean \"score\"?")]
    [InlineData("light.arrow:set(red)", "1:17: warning: \"red\" is never given a value; put it in quotes")]
    [InlineData("knocker:pulse()", "1:1: warning: \"knocker\" is never given a value; did you mean coil.knocker?")]
    [InlineData("on('ball_startd', f)", "1:4: warning: nothing emits the event \"ball_startd\"; did you mean \"ball_started\"?")]
    [InlineData(
        "emit 'won' wait_for { 'won', 'wonn' }",
        "1:30: warning: nothing emits the event \"wonn\"; did you mean \"won\"?"
    )]
    [InlineData(
        "mode('gate', { start_on = 'gate' }, f)",
        "1:27: warning: nothing emits the event \"gate\"; did you mean switch.gate?"
    )]
    [InlineData(
        "kit.lanes('top', t) on('top_complete', f)",
        "1:24: warning: nothing emits the event \"top_complete\"; did you mean \"top_completed\"?"
    )]
    public void A_mistake_is_found_with_its_place_and_the_way_out(string lua, string problem) =>
        Assert.Equal(["rules/main.lua:" + problem], Check(lua));

    [Theory]
    [InlineData("-- switch.nope\nlocal s = 'coil.nope' .. [==[ ]] light.nope ]==] .. \"\\\" coil.nope\"")]
    [InlineData("local switch = { nope = 1 } return switch.nope")]
    [InlineData("for _, light in ipairs(t) do light:set(x) f(light.nope) end")]
    [InlineData("local function f(coil, ...) return coil.nope end")]
    [InlineData("repeat local coil = {} until coil.nope")]
    [InlineData("t.switch.nope = { score = 1, [1] = 2; light = 3 } player.x = 1 local score <const>, y <const> = 0")]
    [InlineData("f(switch['lane_' .. n], light.tagged('lanes'), 1e-3, 0x1p-2, 3 // 2) goto done ::done::")]
    [InlineData("light.arrow:set('re' .. 'd') light.arrow:blink('#ff0000') while true do end")]
    [InlineData("function t:m() return self.x end show = {} show.mine() local pulse = coil.knocker.pulse game:start()")]
    [InlineData("emit(x .. '_done') on({ 'jets_done', 'any' .. x }, f) t = { 'listed' } wait_for('listed')")]
    [InlineData("_G['made'] = 1 f(made)")]
    public void Sound_Lua_has_no_problems_and_is_not_run(string lua) => Assert.Empty(Check(lua));

    [Fact]
    public void The_walk_reaches_the_end_of_every_file_of_the_runtime()
    {
        var assembly = typeof(RulesHost).Assembly;
        Assert.All(assembly.GetManifestResourceNames(), name =>
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            var lua = $"local function f(...)\n{reader.ReadToEnd()}\nend f(switch.last)";
            Assert.Contains(Check(lua), problem => problem.Contains("there is no switch \"last\""));
        });
    }

    [Fact]
    public void Tests_are_checked_too_and_all_problems_come_in_one_go()
    {
        using var folder = new MachineFolder(Scripted.Yaml)
            .Write("rules/main.lua", "f(coil.a, coil.b)")
            .Write("tests/t.lua", "end");
        Assert.Equal(
            ["rules/main.lua:1:8", "rules/main.lua:1:16", "tests/t.lua:1:1"],
            Check(folder).Select(line => line.Split(": ")[0])
        );
    }

    [Fact]
    public void Deep_nesting_is_refused() => Assert.Contains("error", Assert.Single(Check("x = " + new string('(', 100_000))));

    private static string[] Check(string lua)
    {
        using var folder = new MachineFolder(Scripted.Yaml)
            .Write("rules/main.lua", lua)
            .Write("rules/z.lua", "f, g, t, x, n = nil");
        return Check(folder);
    }

    private static string[] Check(MachineFolder folder)
    {
        var problems = new Problems();
        RulesChecker.Check(folder.Load(), problems);
        return [.. problems.All.Select(problem => problem.ToString())];
    }
}
