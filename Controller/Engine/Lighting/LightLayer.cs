namespace Backbox.Controller.Engine.Lighting;

/// <summary>
/// One owner's paint on any number of lights. It covers layers of lower priority, and older ones of the same. Clearing it
/// shows again what lies beneath.
/// </summary>
public sealed class LightLayer
{
    /// <summary>Twice the frame time, or the light would seem steady.</summary>
    internal static readonly TimeSpan LeastPeriod = LightMixer.FrameTime * 2;

    private readonly LightMixer _mixer;
    private readonly (int Priority, long Age) _rank;
    private readonly HashSet<Light> _painted = [];

    internal LightLayer(LightMixer mixer, int priority, long age) => (_mixer, _rank) = (mixer, (priority, age));

    /// <summary><see cref="Colour.Off"/> is paint too: it hides the layers beneath.</summary>
    public void Set(Light light, Colour colour, TimeSpan fade = default) =>
        Put(light, new Paint(this, colour, TimeSpan.Zero), fade);

    /// <summary>All lights of one period blink in step, whenever they began.</summary>
    public void Blink(Light light, Colour colour, TimeSpan period) =>
        Put(light, new Paint(this, colour, Time.Max(period, LeastPeriod)), TimeSpan.Zero);

    /// <summary>What this layer has painted the light, whether or not that shows.</summary>
    public Colour? ColourOf(Light light) => SlotIn(light) is >= 0 and var slot ? light.Paints[slot].Colour : null;

    public void Clear(Light light, TimeSpan fade = default)
    {
        if (_painted.Remove(light))
        {
            Lift(light, fade);
        }
    }

    public void ClearAll(TimeSpan fade = default)
    {
        foreach (var light in _painted)
        {
            Lift(light, fade);
        }

        _painted.Clear();
    }

    private void Put(Light light, Paint paint, TimeSpan fade)
    {
        var (paints, before, slot) = (light.Paints, light.Top, SlotIn(light));
        if (slot >= 0)
        {
            paints[slot] = paint;
        }
        else
        {
            for (slot = paints.Count; slot > 0 && paints[slot - 1].Layer._rank.CompareTo(_rank) > 0;)
            {
                slot--;
            }

            paints.Insert(slot, paint);
            _painted.Add(light);
        }

        if (light.Top != before || (slot == paints.Count - 1 && fade == TimeSpan.Zero))
        {
            _mixer.Repaint(light, fade);
        }
    }

    private void Lift(Light light, TimeSpan fade)
    {
        var slot = SlotIn(light);
        light.Paints.RemoveAt(slot);
        if (slot == light.Paints.Count)
        {
            _mixer.Repaint(light, fade);
        }
    }

    private int SlotIn(Light light)
    {
        var slot = light.Paints.Count - 1;
        while (slot >= 0 && light.Paints[slot].Layer != this)
        {
            slot--;
        }

        return slot;
    }
}
