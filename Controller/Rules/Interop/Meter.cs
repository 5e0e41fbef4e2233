using System.Runtime.InteropServices;

namespace Backbox.Controller.Rules.Interop;

internal enum Overrun
{
    None,
    Instructions,
    Memory,
}

/// <summary>Lua's allocator, and the count of what the current run of a script has used. It reads no clock.</summary>
internal unsafe struct Meter
{
    /// <summary>Before each block, holding its serial number. Its size keeps the block aligned.</summary>
    private const int Header = 16;

    /// <summary>A block costs time whatever its size.</summary>
    private const int BytesPerBlock = 200;

    /// <summary>Blocks up to this size are never refused, so the scheduler's bookkeeping cannot fail half way.</summary>
    private const int SmallBlock = 64 * 1024;

    private const int BytesPerInstruction = 16;

    private long _blocksMade;
    private long _instructionsLeft;
    private long _bytesLeft;

    public long BytesInUse { get; private set; }

    /// <summary>The work of all runs since it was last zeroed, in instructions.</summary>
    public long Work { get; set; }

    public Overrun Overrun { get; private set; }

    /// <summary>A run is under way, and no managed frame lies between here and Lua's nearest protected call.</summary>
    public bool MayRefuse { get; set; }

    /// <summary>Blocks are numbered in the order made.</summary>
    public static long SerialOf(byte* block) => *(long*)(block - Header);

    [UnmanagedCallersOnly]
    public static byte* Allocate(Meter* meter, byte* block, nuint oldSize, nuint newSize)
    {
        // For a new block, Lua passes the kind of object in place of the old size.
        var growth = (long)newSize - (block is null ? 0 : (long)oldSize);
        if (growth > 0 && !meter->TryGrow(growth))
        {
            return null;
        }

        meter->BytesInUse += growth;
        if (newSize == 0)
        {
            NativeMemory.Free(block is null ? null : block - Header);
            return null;
        }

        var start = (byte*)NativeMemory.Realloc(block is null ? null : block - Header, newSize + Header);
        if (block is null)
        {
            *(long*)start = ++meter->_blocksMade;
        }

        return start + Header;
    }

    public void BeginRun(long instructions, long bytes) =>
        (_instructionsLeft, _bytesLeft, Overrun) = (instructions, bytes, Overrun.None);

    public void Spend(long instructions)
    {
        if (Overrun == Overrun.None)
        {
            var spent = Math.Clamp(instructions, 0, _instructionsLeft + 1);
            (_instructionsLeft, Work) = (_instructionsLeft - spent, Work + spent);
            Overrun = _instructionsLeft < 0 ? Overrun.Instructions : Overrun.None;
        }
    }

    private bool TryGrow(long bytes)
    {
        if (!MayRefuse)
        {
            return true;
        }

        if (bytes > _bytesLeft)
        {
            Overrun = Overrun == Overrun.None ? Overrun.Memory : Overrun;
            return bytes <= SmallBlock;
        }

        _bytesLeft -= bytes + BytesPerBlock;

        // Only large blocks count as work: how many small ones are made depends on when the collector last ran.
        Work += bytes > SmallBlock ? bytes / BytesPerInstruction : 0;
        return true;
    }
}
