using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using static Backbox.Controller.Rules.Interop.LuaApi;

namespace Backbox.Controller.Rules.Interop;

/// <summary>A function that Lua calls. It returns how many results it pushed, and never raises a Lua error.</summary>
internal delegate int Callback(LuaStack lua);

/// <summary>A Lua state with a metered allocator. Calls in either direction allocate no managed memory.</summary>
internal sealed unsafe class LuaState : IDisposable
{
    /// <summary>What a call into .NET costs, in instructions.</summary>
    private const int CallCost = 10;

    private readonly List<Callback> _callbacks = [];
    private readonly Meter* _meter = (Meter*)NativeMemory.AllocZeroed((nuint)sizeof(Meter));
    private GCHandle<LuaState> _self;
    private ExceptionDispatchInfo? _thrown;
    private bool _isMeteredAfterCallback;

    public LuaState()
    {
        Stack = new LuaStack(lua_newstate(&Meter.Allocate, _meter));
        _self = new GCHandle<LuaState>(this);
        OwnerOf(Stack.State) = GCHandle<LuaState>.ToIntPtr(_self);
    }

    public LuaStack Stack { get; }

    public ref Meter Meter => ref *_meter;

    public void OpenLibraries() => luaL_openlibs(Stack.State);

    /// <summary>Sets a field of the table on top of the stack to a callback.</summary>
    public void SetCallback(string name, Callback callback)
    {
        Stack.Push(name);
        Stack.Push(_callbacks.Count);
        _callbacks.Add(callback);
        lua_pushcclosure(Stack.State, &Dispatch, 1);
        lua_rawset(Stack.State, -3);
    }

    public void PushTable() => lua_createtable(Stack.State, 0, 0);

    /// <summary>Pops the value on top, and returns the number by which <see cref="PushKept"/> finds it.</summary>
    public int Keep() => luaL_ref(Stack.State, Registry);

    public void PushKept(int number) => lua_rawgeti(Stack.State, Registry, number);

    /// <summary>
    /// Calls the function that lies under its arguments. Returns null and leaves its results, or returns its error.
    /// </summary>
    public string? Call(int arguments, int results)
    {
        var status = lua_pcallk(Stack.State, arguments, results, 0, 0, 0);
        Meter.MayRefuse = false;
        var error = status == 0 ? null : Stack.Text(-1);
        if (status != 0)
        {
            Stack.Pop();
        }

        (var thrown, _thrown) = (_thrown, null);
        thrown?.Throw();
        return error;
    }

    /// <summary>Starts a fresh budget, which holds from the moment that the calling callback returns.</summary>
    public void BeginRun(long instructions, long bytes)
    {
        Meter.BeginRun(instructions, bytes);
        _isMeteredAfterCallback = true;
    }

    public void Dispose()
    {
        if (_self.IsAllocated)
        {
            lua_close(Stack.State);
            NativeMemory.Free(_meter);
            _self.Dispose();
        }
    }

    /// <summary>Lua keeps one spare pointer before each thread, and copies it to new ones.</summary>
    private static ref nint OwnerOf(nint state) => ref *((nint*)state - 1);

    [UnmanagedCallersOnly]
    private static int Dispatch(nint state)
    {
        var (self, lua) = (GCHandle<LuaState>.FromIntPtr(OwnerOf(state)).Target, new LuaStack(state));
        (self._isMeteredAfterCallback, self.Meter.MayRefuse) = (self.Meter.MayRefuse, false);
        self.Meter.Spend(CallCost);
        try
        {
            return self._callbacks[lua.Index(FirstUpvalue)](lua);
        }
        catch (Exception error)
        {
            // An exception cannot cross Lua's frames either. It is thrown again once they are gone.
            self._thrown ??= ExceptionDispatchInfo.Capture(error);
            return 0;
        }
        finally
        {
            self.Meter.MayRefuse = self._isMeteredAfterCallback;
        }
    }
}
