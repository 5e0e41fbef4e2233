namespace Backbox.Platforms.Opp.Emulator;

/// <summary>The bytes behind one region of command 40. Fades are worked out only when somebody looks.</summary>
internal sealed class FadeChannels(int count)
{
    private const int StepMs = 10;

    private readonly byte[] _targets = new byte[count];
    private Fade[]? _fades;
    private byte[]? _present;
    private long _lastFadeEnds;

    public int Count => _targets.Length;

    /// <summary>A fade starts from the old target, even if that had not been reached.</summary>
    public void Write(int first, ReadOnlySpan<byte> values, int fadeMs, long nowMs)
    {
        var (step, steps) = (nowMs / StepMs, fadeMs / StepMs);
        if (steps > 0 || step < _lastFadeEnds)
        {
            _fades ??= new Fade[Count];
            _lastFadeEnds = Math.Max(_lastFadeEnds, step + steps);
            for (var i = first; i < first + values.Length; i++)
            {
                _fades[i] = new Fade(step + steps, (ushort)steps, _targets[i]);
            }
        }

        values.CopyTo(_targets.AsSpan(first));
    }

    public byte At(int channel, long nowMs)
    {
        var (fade, target) = (_fades?[channel] ?? default, _targets[channel]);
        var stepsLeft = fade.Ends - (nowMs / StepMs);
        return stepsLeft <= 0 ? target : (byte)(fade.From + ((target - fade.From) * (fade.Steps - stepsLeft) / fade.Steps));
    }

    public ReadOnlySpan<byte> All(long nowMs)
    {
        if (nowMs / StepMs >= _lastFadeEnds)
        {
            return _targets;
        }

        _present ??= new byte[Count];
        for (var channel = 0; channel < Count; channel++)
        {
            _present[channel] = At(channel, nowMs);
        }

        return _present;
    }

    private readonly record struct Fade(long Ends, ushort Steps, byte From);
}
