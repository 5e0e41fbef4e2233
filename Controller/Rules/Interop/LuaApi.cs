using System.Runtime.InteropServices;

namespace Backbox.Controller.Rules.Interop;

internal enum LuaType
{
    None = -1,
    Nil,
    Boolean,
    LightUserData,
    Number,
    String,
    Table,
    Function,
    UserData,
    Thread,
}

/// <summary>
/// The Lua 5.4 library that NLua ships, called directly: its own wrappers allocate on every callback. Only functions that run no
/// metamethod are listed, since a Lua error is a longjmp, and .NET cannot survive one that crosses its frames. Those that never
/// reach the allocator skip the GC transition.
/// </summary>
internal static unsafe partial class LuaApi
{
    public const int Registry = -1_001_000;
    public const int FirstUpvalue = Registry - 1;

    private const string Library = "lua54";

    [LibraryImport(Library)]
    public static partial nint lua_newstate(delegate* unmanaged<Meter*, byte*, nuint, nuint, byte*> allocate, Meter* meter);

    [LibraryImport(Library)]
    public static partial void lua_close(nint state);

    [LibraryImport(Library)]
    public static partial void luaL_openlibs(nint state);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int luaL_loadbufferx(nint state, ReadOnlySpan<byte> text, nuint length, string name, string mode);

    [LibraryImport(Library)]
    public static partial int lua_pcallk(nint state, int arguments, int results, int handler, nint context, nint continuation);

    [LibraryImport(Library)]
    public static partial int luaL_ref(nint state, int table);

    [LibraryImport(Library)]
    public static partial int lua_checkstack(nint state, int extra);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial int lua_gettop(nint state);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial void lua_settop(nint state, int top);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial void lua_copy(nint state, int from, int to);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial LuaType lua_type(nint state, int index);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial int lua_isinteger(nint state, int index);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial int lua_iscfunction(nint state, int index);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial int lua_toboolean(nint state, int index);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial long lua_tointegerx(nint state, int index, int* isInteger);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial double lua_tonumberx(nint state, int index, int* isNumber);

    [LibraryImport(Library)]
    public static partial byte* lua_tolstring(nint state, int index, nuint* length);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial byte* lua_topointer(nint state, int index);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial byte* lua_getupvalue(nint state, int function, int number);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial void lua_pushnil(nint state);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial void lua_pushboolean(nint state, int value);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial void lua_pushinteger(nint state, long value);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial void lua_pushnumber(nint state, double value);

    [LibraryImport(Library)]
    public static partial byte* lua_pushlstring(nint state, ReadOnlySpan<byte> text, nuint length);

    [LibraryImport(Library)]
    public static partial void lua_pushcclosure(nint state, delegate* unmanaged<nint, int> function, int upvalues);

    [LibraryImport(Library)]
    public static partial void lua_createtable(nint state, int items, int fields);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial LuaType lua_rawget(nint state, int table);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial LuaType lua_rawgeti(nint state, int table, long key);

    [LibraryImport(Library), SuppressGCTransition]
    public static partial ulong lua_rawlen(nint state, int index);

    [LibraryImport(Library)]
    public static partial void lua_rawset(nint state, int table);

    [LibraryImport(Library)]
    public static partial void lua_rawseti(nint state, int table, long key);

    [LibraryImport(Library)]
    public static partial int lua_next(nint state, int table);
}
