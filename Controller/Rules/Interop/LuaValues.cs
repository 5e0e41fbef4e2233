using System.Collections;
using Backbox.Controller.Engine.Devices;
using static Backbox.Controller.Rules.Interop.LuaApi;

namespace Backbox.Controller.Rules.Interop;

/// <summary>
/// Copies what events carry into Lua and out of it: null, bools, numbers, strings, devices, lists and dictionaries.
/// </summary>
internal static class LuaValues
{
    /// <summary>The registry's table of each device's Lua object, by kind and then by name.</summary>
    private const string Devices = "devices";

    private const int Deepest = 16;
    private const int MostValues = 20_000;

    public static int PushValue(this LuaStack lua, object? value)
    {
        _ = lua_checkstack(lua.State, 4);
        return value switch
        {
            null => lua.PushNil(),
            bool flag => lua.Push(flag),
            int or long or byte => lua.Push(Convert.ToInt64(value)),
            double or float or decimal => lua.Push(Convert.ToDouble(value)),
            TimeSpan time => lua.Push((long)time.TotalMilliseconds),
            string text => lua.Push(text),
            Device device => PushDevice(lua, device),
            IDictionary fields => PushFields(lua, fields),
            IEnumerable items => PushItems(lua, items),
            _ => lua.Push(value.ToString()),
        };
    }

    /// <summary>Functions become null, as does what lies too deep, or in a circle, or past a limit of size.</summary>
    public static object? Value(this LuaStack lua, int index)
    {
        var left = MostValues;
        return Read(lua, index < 0 ? lua.Top + index + 1 : index, [], ref left);
    }

    private static int PushDevice(LuaStack lua, Device device)
    {
        lua.Push(Devices);
        lua_rawget(lua.State, Registry);
        lua.Descend(device.Kind);
        lua.Descend(device.Name);
        return 1;
    }

    private static int PushFields(LuaStack lua, IDictionary fields)
    {
        lua_createtable(lua.State, 0, fields.Count);
        foreach (DictionaryEntry field in fields)
        {
            lua.Push(field.Key.ToString() ?? "");
            lua.PushValue(field.Value);
            lua_rawset(lua.State, -3);
        }

        return 1;
    }

    private static int PushItems(LuaStack lua, IEnumerable items)
    {
        lua_createtable(lua.State, 0, 0);
        var count = 0;
        foreach (var item in items)
        {
            lua.PushValue(item);
            lua_rawseti(lua.State, -2, ++count);
        }

        return 1;
    }

    private static unsafe object? Read(LuaStack lua, int index, List<nint> path, ref int left)
    {
        left--;
        switch (lua.TypeOf(index))
        {
            case LuaType.Boolean:
                return lua.Boolean(index);
            case LuaType.Number:
                return lua_isinteger(lua.State, index) != 0 ? lua.Integer(index) : (object)lua.Number(index);
            case LuaType.String:
                left -= path.Count > 0 ? lua.Bytes(index).Length / 64 : 0;
                return left < 0 ? null : lua.Text(index);
            case LuaType.Table
                when path.Count < Deepest && (nint)lua_topointer(lua.State, index) is var table && !path.Contains(table):
                path.Add(table);
                var value = ReadTable(lua, index, path, ref left);
                path.RemoveAt(path.Count - 1);
                return value;
            default:
                return null;
        }
    }

    private static object ReadTable(LuaStack lua, int table, List<nint> path, ref int left)
    {
        _ = lua_checkstack(lua.State, 4);
        var (top, fields) = (lua.Top, new SortedDictionary<string, object?>(StringComparer.Ordinal));
        for (lua.PushNil(); left > 0 && lua_next(lua.State, table) != 0; lua.Top = top + 1)
        {
            if (Read(lua, top + 1, path, ref left) is (string or long or double) and var key)
            {
                fields[key.ToString()!] = Read(lua, top + 2, path, ref left);
            }
        }

        lua.Top = top;
        var keys = Enumerable.Range(1, fields.Count).Select(number => number.ToString());
        return lua_rawlen(lua.State, table) == (ulong)fields.Count && keys.All(fields.ContainsKey)
            ? keys.Select(key => fields[key]).ToList()
            : fields;
    }
}
