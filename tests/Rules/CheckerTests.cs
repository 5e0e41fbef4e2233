using Backbox.Controller.Hardware.Config;

namespace Backbox.Tests.Rules;

public class CheckerTests
{
    [Theory]
    [InlineData("switch.targte:on_hit(print)", "1:8: error: there is no switch \"targte\"; did you mean \"target\"?")]
    [InlineData("if x then\n  f { a = coil['zzz'] }\nend", "2:16: error: there is no coil \"zzz\"; add it to machine.yaml, or name another")]
    [InlineData("do local light = 1 end light.arow:off()", "1:30: error: there is no light \"arow\"; did you mean \"arrow\"?")]
    [InlineData("local flipper = flipper.lefty", "1:25: error: there is no flipper \"lefty\"; did you mean \"left\"?")]
    [InlineData("--[[\n]] light.strip[1]:set('yelow', 5)", "2:23: error: \"yelow\" is not a colour's name or of the form #rrggbb; did you mean \"yellow\"?")]
    [InlineData("x, score = 1, 2", "1:4: error: \"score\" is part of Backbox and cannot be assigned to; choose another name, or declare it with \"local\"")]
    [InlineData("function wait() end", "1:10: error: \"wait\" is part of Backbox and cannot be assigned to; choose another name, or declare it with \"local\"")]
    [InlineData("require 'mian'", "1:9: error: there is no file rules/mian.lua; did you mean \"main\"?")]
    [InlineData("f(1)\nif a != b then end", "2:6: error: 'then' expected near '!'; Lua writes \"not equal\" as ~=")]
    [InlineData("f(g(1)))", "1:8: error: unexpected symbol near ')'")]
    [InlineData("x = 1\nx += 1", "2:3: error: syntax error near '+'; Lua has no +=, so write x = x + 1")]
    [InlineData("log(\u201chi\u201d)", "1:5: error: unexpected symbol near '<\\226>'; use straight quotes")]
    [InlineData("if a then\n  f()", "2:6: error: 'end' expected (to close 'if' at line 1) near <eof>; every function, if, for and while needs its own \"end\"")]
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
    public void Sound_Lua_has_no_problems_and_is_not_run(string lua) => Assert.Empty(Check(lua));

    [Fact]
    public void The_walk_reaches_the_end_of_every_file_of_the_runtime()
    {
        var assembly = typeof(RulesHost).Assembly;
        Assert.All(assembly.GetManifestResourceNames(), name =>
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            var lua = $"local function f(...)\n{reader.ReadToEnd()}\nend f(switch.last)";
            Assert.Contains("there is no switch \"last\"", Check(lua)[^1]);
        });
    }

    [Fact]
    public void Tests_are_checked_too_and_all_problems_come_in_one_go()
    {
        using var folder = new MachineFolder(Scripted.Yaml).Write("rules/main.lua", "f(coil.a, coil.b)").Write("tests/t.lua", "end");
        Assert.Equal(["tests/t.lua:1:1", "rules/main.lua:1:8", "rules/main.lua:1:16"], Check(folder).Select(line => line.Split(": ")[0]));
    }

    [Fact]
    public void Deep_nesting_is_refused() => Assert.Contains("error", Assert.Single(Check("x = " + new string('(', 100_000))));

    private static string[] Check(string lua)
    {
        using var folder = new MachineFolder(Scripted.Yaml).Write("rules/main.lua", lua);
        return Check(folder);
    }

    private static string[] Check(MachineFolder folder)
    {
        var problems = new Problems();
        RulesChecker.Check(folder.Load(), problems);
        return [.. problems.All.Select(problem => problem.ToString())];
    }
}
