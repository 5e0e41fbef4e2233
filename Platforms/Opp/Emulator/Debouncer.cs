namespace Backbox.Platforms.Opp.Emulator;

/// <summary>
/// Accepts a switch's level once enough samples in a row agree. The firmware does not compare it with the level it had
/// before, so a bounce, or a restart of the count, reports the same level again (H11, H18).
/// </summary>
/// <param name="passesPerScan">From one sample of a switch to its next.</param>
/// <param name="scans">The further samples that must agree with the first.</param>
internal sealed class Debouncer(int switches, int passesPerScan, int scans)
{
    private readonly long[] _settlesAt = new long[switches];
    private ulong _sampled;
    private ulong _restarted;
    private ulong _settling;

    /// <summary>The next pass that matters if no switch moves.</summary>
    public long Due { get; private set; } = ChainClock.Never;

    public ulong Closed { get; set; }

    public void Restart(ulong mask) => _restarted |= mask;

    /// <summary>Returns the switches that were accepted in this pass.</summary>
    public ulong Sample(long pass, ulong closed)
    {
        var accepted = 0UL;
        var changed = (closed ^ _sampled) | _restarted;
        Due = ChainClock.Never;
        foreach (var index in new Bits(changed | _settling))
        {
            var bit = 1UL << index;
            if ((changed & bit) != 0)
            {
                if (NextSample(index, pass) is var next && next > pass)
                {
                    Due = Math.Min(Due, next);
                    continue;
                }

                _sampled = (_sampled & ~bit) | (closed & bit);
                _restarted &= ~bit;
                _settling |= bit;
                _settlesAt[index] = pass + (scans * passesPerScan);
            }

            if (pass >= _settlesAt[index])
            {
                accepted |= bit;
            }
            else
            {
                Due = Math.Min(Due, _settlesAt[index]);
            }
        }

        _settling &= ~accepted;
        Closed = (Closed & ~accepted) | (closed & accepted);
        return accepted;
    }

    /// <summary>A scan takes the eight columns in turn.</summary>
    private long NextSample(int index, long pass)
    {
        var turn = index / 8 * (passesPerScan / 8);
        return pass + ((turn + passesPerScan - (pass % passesPerScan)) % passesPerScan);
    }
}
