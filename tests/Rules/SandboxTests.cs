namespace Backbox.Tests.Rules;

public class SandboxTests
{
    [Theory]
    [InlineData("io or os or debug or luanet or package or dofile or loadfile or string.dump or ('').dump or undefined", "nil")]
    [InlineData("load('\\27Lua')", "nil\tattempt to load a binary chunk (mode is 't')")]
    [InlineData("load('return io, switch.gate.name')()", "nil\tgate")]
    [InlineData(
        "getmetatable(''), getmetatable(_G), getmetatable(switch), getmetatable(coil.knocker)",
        "string\tglobals\tswitch\tcoil"
    )]
    [InlineData("coroutine.running()", "nil\ttrue")]
    [InlineData("tostring({}), ('%s'):format(print), tostring({})", "table: 1\tfunction: 2\ttable: 3")]
    [InlineData("now, print = 5, 6 return now, print", "5\t6")]
    [InlineData("function string.twice(s) return s .. s end return ('a'):twice()", "aa")]
    [InlineData(
        "local t = { 3, 1, 2 } table.sort(t) table.insert(t, 2, 9) table.insert(t, 7) return table.remove(t, 1), table.remove(t), t",
        "1\t7\t{ 9, 2, 3 }"
    )]
    [InlineData("table.remove({}), table.unpack({ 1, 2, 3 }, 2)", "nil\t2\t3")]
    [InlineData("('a,b'):gsub('%a', string.upper), ('abc'):find('c', 2, true), ('abc'):byte(1, -1)", "A,B\t3\t97\t98\t99")]
    [InlineData("pcall(error, { code = 1 })", "false\t{ code = 1 }")]
    public void Scripts_get_the_safe_part_of_Lua(string line, string result)
    {
        using var rules = Scripted.Start("");
        Assert.Equal(result, rules.Ask(line));
    }

    [Theory]
    [InlineData("setmetatable({}, { __gc = print })", "__gc is not available")]
    [InlineData("('%p'):format({})", "the format %p is not available")]
    [InlineData("coroutine.yield()", "attempt to yield from outside a coroutine")]
    [InlineData("('a'):gsub('a', function() wait(1) end)", "a script cannot wait here")]
    [InlineData("function wait() end", "\"wait\" is part of Backbox")]
    [InlineData("switch.gate = 1", "switch \"gate\" cannot be assigned to")]
    [InlineData("table.insert(nil, 1)", "bad argument #1 to 'insert' (table expected, got nil)")]
    public void What_is_not_allowed_says_so(string line, string error)
    {
        using var rules = Scripted.Start("");
        Assert.StartsWith(error, rules.ErrorOf(line));
    }

    [Fact]
    public void Wrecking_the_standard_library_does_not_harm_the_runtime()
    {
        using var rules = Scripted.Start(
            """
            for _, library in ipairs { string, table, math, coroutine } do
              for name in pairs(library) do library[name] = nil end
            end
            type, pairs, next, pcall, error, tostring = 1, 1, 1, 1, 1, 1
            mode("m", { start_on = switch.gate }, function() wait("10ms") light.arrow:set("red") log({ 1 }) coil.nope:pulse() end)
            """
        );
        rules.Table.Hit("gate");
        Assert.Equal(["{ 1 }"], rules.Said);
        Assert.Equal("rules/main.lua:5: there is no coil \"nope\"", rules.TakeError());
    }

    [Fact]
    public void Pairs_goes_by_numbers_strings_booleans_and_then_age()
    {
        using var rules = Scripted.Start(
            """
            local first, second, third = {}, function() end, coroutine.create(print)
            local t = { [third] = 11, [true] = 8, b = 6, [10] = 4, [second] = 10, [-1] = 1, [2.5] = 3, a = 5, [false] = 7, [first] = 9, 2 }
            local values = {}
            for _, value in pairs(t) do values[#values + 1] = value end
            log(table.concat(values, " "))
            """
        );
        Assert.Equal(["1 2 3 4 5 6 7 8 9 10 11"], rules.Said);
    }

    [Fact]
    public void A_table_may_change_between_walks_and_lose_keys_during_one()
    {
        using var rules = Scripted.Start(
            """
            local t = { a = 1, c = 1, d = 1, e = 1, f = 1 }
            log(next(t))
            t.b = 1
            for key in pairs(t) do
              t[key], t.d = nil, nil
              log(key, (next(t)))
            end
            """
        );
        Assert.Equal(["a 1", "a b", "b c", "c e", "e f", "f nil"], rules.Said);
    }

    [Fact]
    public void Sorting_keeps_ties_in_their_order()
    {
        using var rules = Scripted.Start(
            """
            local items = {}
            for i = 1, 500 do items[i] = { rank = math.random(5), i = i } end
            table.sort(items, function(a, b) return a.rank < b.rank end)
            for i = 2, 500 do assert(items[i - 1].rank * 1000 + items[i - 1].i < items[i].rank * 1000 + items[i].i) end
            log(#items)
            """
        );
        Assert.Equal(["500"], rules.Said);
    }

    [Fact]
    public void Random_numbers_follow_the_seed()
    {
        static string Roll(long seed)
        {
            using var rules = Scripted.Start("math.randomseed()", seed: seed);
            return rules.Ask("math.random(1 << 40)");
        }

        Assert.Equal(Roll(7), Roll(7));
        Assert.NotEqual(Roll(7), Roll(8));
    }
}
