using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Lighting;

/// <summary>Turns the layers' paint into what the drivers send. A light that is not changing costs nothing.</summary>
public sealed class LightMixer
{
    internal static readonly TimeSpan FrameTime = 20.Ms();

    private readonly Clock _clock;
    private readonly byte[] _curve = new byte[256];
    private readonly Light[] _all;
    private readonly List<Light> _pending;
    private readonly List<Light> _animated;
    private TimeSpan _nextFrame = Time.Never;
    private long _layersMade;

    internal LightMixer(MachineConfig config, DriverSet drivers, Clock clock)
    {
        _clock = clock;
        Rows = new DeviceSet<LightRow>(
            "light",
            config.Lights.Select(
                (row, index) =>
                    new LightRow(
                        index,
                        row,
                        [.. row.Lights.Select(light => new Light(light, drivers.For<ILightDriver>(light.Wiring)))]
                    )
            )
        );
        _all = [.. Rows.SelectMany(row => row.Lights)];
        (_pending, _animated) = (new List<Light>(_all.Length), new List<Light>(_all.Length));
        MaxBrightness = config.Lighting.Brightness;
        var scale = 255 * MaxBrightness;
        for (var level = 1; level < _curve.Length; level++)
        {
            // What is lit stays lit, or an on/off lamp would go dark at a low level.
            _curve[level] = (byte)Math.Max(scale > 0 ? 1 : 0, Math.Round(scale * Math.Pow(level / 255.0, config.Lighting.Gamma)));
        }

        Array.ForEach(_all, light => Repaint(light, TimeSpan.Zero));
    }

    public DeviceSet<LightRow> Rows { get; }

    /// <summary>Every single light, by its index.</summary>
    public IReadOnlyList<Light> All => _all;

    /// <summary>The cap from machine.yaml.</summary>
    public double MaxBrightness { get; }

    public LightLayer CreateLayer(int priority) => new(this, priority, _layersMade++);

    /// <summary>What the light is putting out at this moment, after gamma and the brightness cap.</summary>
    public Colour OutputOf(Light light) => IsBlinkedOff(light) ? Colour.Off : light.Output.At(_clock.Now);

    /// <summary>A colour after gamma and the brightness cap.</summary>
    internal Colour OutputFor(Colour colour) => new(_curve[colour.Red], _curve[colour.Green], _curve[colour.Blue]);

    internal void Repaint(Light light, TimeSpan fade)
    {
        var (now, colour) = (_clock.Now, light.Top.Colour);
        var target = OutputFor(colour);
        var from =
            fade <= TimeSpan.Zero ? target
            : light.IsAnimated && !light.IsPending ? light.Sent
            : light.Output.At(now);
        light.Output = new Fade(from, target, now, now + Time.Max(fade, TimeSpan.Zero));
        if (!light.IsPending)
        {
            light.IsPending = true;
            _pending.Add(light);
        }
    }

    /// <summary>Returns when it must run again.</summary>
    internal TimeSpan Render()
    {
        foreach (var light in _pending)
        {
            light.IsPending = false;
            if (!TryFadeOnBoard(light) && Send(light) && !light.IsAnimated)
            {
                light.IsAnimated = true;
                _animated.Add(light);
            }
        }

        _pending.Clear();
        if (_clock.Now >= _nextFrame)
        {
            RenderAnimated();
        }

        return _nextFrame;
    }

    private void RenderAnimated()
    {
        _nextFrame = Time.Never;
        var kept = 0;
        for (var i = 0; i < _animated.Count; i++)
        {
            var light = _animated[i];
            light.IsAnimated = !light.IsFadingOnBoard && Send(light);
            _animated[kept] = light;
            kept += light.IsAnimated ? 1 : 0;
        }

        _animated.RemoveRange(kept, _animated.Count - kept);
    }

    private bool TryFadeOnBoard(Light light)
    {
        var fade = light.Output;
        if (
            fade.End <= _clock.Now
            || fade.From != light.Sent
            || !light.Driver.TryFade(light.Index, fade.To, fade.End - _clock.Now)
        )
        {
            return false;
        }

        (light.Sent, light.IsFadingOnBoard) = (fade.To, true);
        return true;
    }

    /// <summary>Returns whether the light will change again by itself.</summary>
    private bool Send(Light light)
    {
        var (now, output, period) = (_clock.Now, OutputOf(light), light.Top.Period);
        if (output != light.Sent || light.IsFadingOnBoard)
        {
            (light.Sent, light.IsFadingOnBoard) = (output, false);
            light.Driver.SetLight(light.Index, output);
        }

        var next =
            now < light.Output.End ? Time.Min(NextMultiple(FrameTime), light.Output.End)
            : period > TimeSpan.Zero ? NextMultiple(period / 2)
            : Time.Never;
        _nextFrame = Time.Min(_nextFrame, next);
        return next < Time.Never;
    }

    private bool IsBlinkedOff(Light light) =>
        light.Top.Period > TimeSpan.Zero && _clock.Now.Ticks / (light.Top.Period / 2).Ticks % 2 == 1;

    private TimeSpan NextMultiple(TimeSpan step) => new(((_clock.Now.Ticks / step.Ticks) + 1) * step.Ticks);
}
