using System.Text;
using static Backbox.Controller.Rules.Interop.LuaApi;

namespace Backbox.Controller.Rules.Interop;

/// <summary>One Lua thread's stack. Each push returns 1, so that a callback can end with the sum of what it pushed.</summary>
internal readonly unsafe struct LuaStack(nint state)
{
    public nint State => state;

    public int Top
    {
        get => lua_gettop(state);
        set => lua_settop(state, value);
    }

    public void Pop() => Top = -2;

    public LuaType TypeOf(int index) => lua_type(state, index);

    public bool IsNil(int index) => TypeOf(index) <= LuaType.Nil;

    public bool Boolean(int index) => lua_toboolean(state, index) != 0;

    public long Integer(int index) => lua_tointegerx(state, index, null);

    public int Index(int index) => (int)Integer(index);

    public double Number(int index) => lua_tonumberx(state, index, null);

    /// <summary>Times cross the border as ticks, so that none is ever rounded.</summary>
    public TimeSpan Time(int index) => new(Integer(index));

    public ReadOnlySpan<byte> Bytes(int index)
    {
        nuint length = 0;
        var text = TypeOf(index) == LuaType.String ? lua_tolstring(state, index, &length) : null;
        return new ReadOnlySpan<byte>(text, (int)length);
    }

    public string Text(int index) => Encoding.UTF8.GetString(Bytes(index));

    /// <summary>A number that puts tables, functions and coroutines in the order in which they were made.</summary>
    public long SerialOf(int index)
    {
        var address = lua_topointer(state, index);
        if (lua_iscfunction(state, index) != 0 && lua_getupvalue(state, index, 1) is null)
        {
            // One of Lua's own functions, which is no block. They keep their order within the library.
            return long.MinValue + (long)address;
        }

        return Meter.SerialOf(TypeOf(index) == LuaType.Thread ? address - sizeof(nint) : address);
    }

    public int PushNil()
    {
        lua_pushnil(state);
        return 1;
    }

    public int Push(bool value)
    {
        lua_pushboolean(state, value ? 1 : 0);
        return 1;
    }

    public int Push(long value)
    {
        lua_pushinteger(state, value);
        return 1;
    }

    public int Push(double value)
    {
        lua_pushnumber(state, value);
        return 1;
    }

    public int Push(TimeSpan time) => Push(time.Ticks);

    public int Push(string? text)
    {
        if (text is null)
        {
            return PushNil();
        }

        var most = Encoding.UTF8.GetMaxByteCount(text.Length);
        var bytes = most <= 512 ? stackalloc byte[512] : new byte[most];
        lua_pushlstring(state, bytes, (nuint)Encoding.UTF8.GetBytes(text, bytes));
        return 1;
    }

    /// <summary>Pushes the compiled function, or else the syntax error. Binary chunks are refused.</summary>
    public bool TryCompile(string text, string chunkName)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        return luaL_loadbufferx(state, bytes, (nuint)bytes.Length, chunkName, "t") == 0;
    }

    /// <summary>Replaces the table on top with one of its fields, or with nil if it is no table.</summary>
    public void Descend(string key)
    {
        if (TypeOf(-1) == LuaType.Table)
        {
            Push(key);
            lua_rawget(state, -2);
        }
        else
        {
            PushNil();
        }

        lua_copy(state, -1, -2);
        Pop();
    }
}
