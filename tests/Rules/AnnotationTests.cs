using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules.Editing;

namespace Backbox.Tests.Rules;

public class AnnotationTests
{
    [Fact]
    public void The_machines_own_devices_are_fields_even_while_it_has_errors()
    {
        var text = Annotate(
            """
            platforms: { 0: { type: opp, serial: 0 } }
            switches:
              left_ramp: { at: 0-0-8 }
              top-lane: { at: 0-0-9 }
              "x\"] end": { at: 0-0-10 }
            flippers: { left: { button: missing } }
            """
        );
        Assert.Contains(
            "---@class backbox.switch_directory\n---@field left_ramp backbox.switch at 0-0-8\n"
                + "---@field [\"top-lane\"] backbox.switch at 0-0-9\n---@field tagged ",
            text
        );
        Assert.Contains("---@field left backbox.flipper\n", text);
    }

    [Fact]
    public void A_function_has_the_parameters_and_annotations_of_its_source()
    {
        var text = Annotate(Scripted.Yaml);
        Assert.Contains(
            "---@param colour Colour\n---@param fade Time?\n---@return any\nfunction light_object:set(colour, fade) end\n",
            text
        );
        Assert.Contains(
            "---@param handler fun(switch: backbox.switch)\n---@return any\nfunction switch_object:on_hit(handler) end\n",
            text
        );
        Assert.Contains("---@overload fun(name: string, body: fun(self: backbox.mode, ...)): backbox.mode\n", text);
        Assert.Contains("---@alias Time ", text);
    }

    [Fact]
    public void Every_global_is_declared_with_all_its_members_in_valid_Lua()
    {
        var text = Annotate(Scripted.GameYaml);
        using var rules = Scripted.Start("", Scripted.GameYaml);
        var globals = rules
            .Host.ApiNames.Where(api => api.Kind == "" && api.Name is not ("print" or "require"))
            .Select(api => api.Name)
            .Append("expect")
            .ToList();
        Assert.All(globals, name => Assert.Matches($@"\n(function {name}\(|{name} = )", text));
        Assert.All(
            rules.Host.ApiNames.Where(api =>
                globals.Contains(api.Kind) && api is not ("show" or "sound", "cancel" or "stop" or "active")
            ),
            api =>
                Assert.Matches(
                    $@"function {api.Kind}(_object:|\.){api.Name}\(|@class backbox.{api.Kind}\n(---.*\n)*---@field {api.Name} ",
                    text
                )
        );
        Assert.Equal("true", rules.Ask($"load([==[{text}]==]) ~= nil"));
    }

    private static string Annotate(string yaml)
    {
        using var folder = new MachineFolder(yaml);
        return LuaAnnotations.Write(MachineLoader.Load(folder.Path, folder.Platforms, new Problems()));
    }
}
