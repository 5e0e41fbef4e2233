using System.Text;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>
/// Light layers, which Lua names by number. Painting takes a layer, the first light and how many follow on from it.
/// </summary>
internal sealed class LightBindings
{
    /// <summary>What painting one light costs, in instructions.</summary>
    private const int LightCost = 12;

    /// <summary>The same for putting a light on a layer for the first time, and taking it off again in the end.</summary>
    private const int NewPaintCost = 30;

    private const int LongestColour = 32;

    private readonly Interpreter _rules;
    private readonly LightMixer _mixer;
    private readonly Dictionary<long, LightLayer> _layers = [];
    private long _layersMade;

    private LightBindings(Interpreter rules) => (_rules, _mixer) = (rules, rules.Machine.Lights);

    private delegate void Brush(LuaStack lua, LightLayer layer, Light light);

    public static void Bind(Interpreter rules) => new LightBindings(rules).Bind();

    private static Colour ColourAt(LuaStack lua, int index) => Colour.FromRgb(lua.Index(index));

    private int ParseColour(LuaStack lua)
    {
        Span<char> text = stackalloc char[LongestColour];
        return
            Encoding.UTF8.TryGetChars(lua.Bytes(1), text, out var length) && ColourNames.TryParse(text[..length], out var colour)
            ? lua.Push(colour.Rgb)
            : _rules.PushFault(lua, ColourNames.ExplainUnknown(lua.Text(1)));
    }

    private void Bind()
    {
        _rules.Bind("colour", ParseColour);
        _rules.Bind("light_count", lua => lua.Push(_mixer.All.Count));
        _rules.Bind("light_colour", lua => lua.Push(_mixer.All[lua.Index(1)].Colour.Rgb));
        _rules.Bind("light_position", lua =>
            _mixer.All[lua.Index(1)].Label.Position is { } at ? lua.Push(at.X) + lua.Push(at.Y) : 0
        );
        _rules.Bind("light_row", lua =>
        {
            var row = _mixer.Rows[lua.Index(1)];
            return lua.Push(row.Lights[0].Index) + lua.Push(row.Lights.Count) + lua.Push(row.IsRow);
        });
        _rules.Bind("layer_new", lua =>
        {
            _layers[++_layersMade] = _mixer.CreateLayer(lua.Index(1));
            return lua.Push(_layersMade);
        });
        _rules.BindAction("layer_free", lua => Free(lua.Integer(1)));
        _rules.OnDispose(() => _layers.Keys.ToList().ForEach(Free));
        BindBrush("light_set", (lua, layer, light) => layer.Set(light, ColourAt(lua, 4), lua.Time(5)));
        BindBrush("light_blink", (lua, layer, light) => layer.Blink(light, ColourAt(lua, 4), lua.Time(5)));
        BindBrush("light_clear", (lua, layer, light) => layer.Clear(light, lua.Time(5)));
    }

    private void BindBrush(string name, Brush brush) => _rules.BindAction(name, lua =>
        {
            var (layer, first, count) = (_layers[lua.Integer(1)], lua.Index(2), lua.Index(3));
            _rules.Lua.Meter.Spend(count * (LightCost + (layer.ColourOf(_mixer.All[first]) is null ? NewPaintCost : 0)));
            for (var index = first; index < first + count; index++)
            {
                brush(lua, layer, _mixer.All[index]);
            }
        });

    private void Free(long number)
    {
        _layers.Remove(number, out var layer);
        layer?.ClearAll();
    }
}
