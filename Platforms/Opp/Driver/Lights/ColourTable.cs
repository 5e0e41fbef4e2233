using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Lights;

/// <summary>
/// A PSoC's pixels, which show entries of a table of 32 colours. Entries are handed out as colours are wanted; with more
/// than 31 lit at once, a pixel gets the nearest until one is free. Entry 0 stays black.
/// </summary>
internal sealed class ColourTable : ILightOutput
{
    private const int BytesPerPixel = 3;
    private const int PixelsPerMask = 32;

    private readonly int _card;
    private readonly byte[] _wanted;
    private readonly byte[] _entryOf;
    private readonly bool[] _changed;
    private readonly int[] _colours = new int[Wire.ColourTableSize];
    private readonly int[] _users = new int[Wire.ColourTableSize];
    private readonly bool[] _isEntrySent = new bool[Wire.ColourTableSize];
    private int _steadyPixels;
    private int _cursor;

    public ColourTable(int card, int bytes)
    {
        var pixels = (bytes + BytesPerPixel - 1) / BytesPerPixel;
        (_card, _wanted, _entryOf, _changed) = (card, new byte[pixels * BytesPerPixel], new byte[pixels], new bool[pixels]);
        _users[0] = pixels + 1;
        Repaint();
    }

    public bool HasChanges => _steadyPixels < _changed.Length || _changed.Contains(true);

    public void Set(int first, ReadOnlySpan<byte> values, TimeSpan now)
    {
        for (var i = 0; i < values.Length; i++)
        {
            _changed[(first + i) / BytesPerPixel] |= _wanted[first + i] != values[i];
            _wanted[first + i] = values[i];
        }
    }

    public void WriteSome(FrameWriter writer, TimeSpan now)
    {
        if (_steadyPixels < _changed.Length)
        {
            // Pixels blink from power-on, and a change of colour keeps their mode.
            var count = Math.Min(PixelsPerMask, _changed.Length - _steadyPixels);
            writer.SetPixelModes(_card, PixelMode.Steady, _steadyPixels, uint.MaxValue >> (PixelsPerMask - count));
            _steadyPixels += count;
            return;
        }

        var first = Array.IndexOf(_changed, true, _cursor) is >= 0 and var ahead ? ahead : Array.IndexOf(_changed, true);
        var (colour, mask) = (WantedBy(first), 0u);
        var entry = ChooseEntry(colour, first);
        if (!_isEntrySent[entry])
        {
            var shown = _colours[entry];
            writer.SetColourTableEntry(_card, entry, [(byte)(shown >> 16), (byte)(shown >> 8), (byte)shown]);
            _isEntrySent[entry] = true;
        }

        for (var pixel = first; pixel < Math.Min(_changed.Length, first + PixelsPerMask); pixel++)
        {
            if (_changed[pixel] && WantedBy(pixel) == colour)
            {
                mask |= 1u << (pixel - first);
                Assign(pixel, entry);
            }
        }

        WritePixels(writer, first, mask, entry);
        _cursor = first + 1;
    }

    public void Repaint()
    {
        _steadyPixels = 0;
        Array.Fill(_changed, true);
        Array.Clear(_isEntrySent);
    }

    private static int Distance(int a, int b) =>
        Math.Abs((a >> 16) - (b >> 16)) + Math.Abs((byte)(a >> 8) - (byte)(b >> 8)) + Math.Abs((byte)a - (byte)b);

    private int WantedBy(int pixel) => (_wanted[3 * pixel] << 16) | (_wanted[(3 * pixel) + 1] << 8) | _wanted[(3 * pixel) + 2];

    private void WritePixels(FrameWriter writer, int first, uint mask, int entry)
    {
        if (mask == 1)
        {
            writer.SetPixel(_card, first, PixelMode.Steady, entry);
        }
        else
        {
            writer.SetPixelColours(_card, entry, first, mask);
        }
    }

    private int ChooseEntry(int colour, int pixel)
    {
        if (Array.IndexOf(_colours, colour) is >= 0 and var exact)
        {
            return exact;
        }

        var free = _users[_entryOf[pixel]] == 1 ? _entryOf[pixel] : Array.IndexOf(_users, 0);
        if (free > 0)
        {
            (_colours[free], _isEntrySent[free]) = (colour, false);
            return free;
        }

        var nearest = 0;
        for (var entry = 1; entry < _colours.Length; entry++)
        {
            nearest = Distance(_colours[entry], colour) < Distance(_colours[nearest], colour) ? entry : nearest;
        }

        return nearest;
    }

    private void Assign(int pixel, int entry)
    {
        var old = _entryOf[pixel];
        (_entryOf[pixel], _changed[pixel]) = ((byte)entry, false);
        _users[entry]++;
        if (--_users[old] > 0)
        {
            return;
        }

        // An entry has come free, so those that had to make do get another try.
        for (var other = 0; other < _changed.Length; other++)
        {
            _changed[other] |= _colours[_entryOf[other]] != WantedBy(other);
        }
    }
}
