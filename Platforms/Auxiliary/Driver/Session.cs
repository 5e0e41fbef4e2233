namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>
/// The talk with a box over one link. It brings the box to what <see cref="Box.Outputs"/> holds, and passes on inputs.
/// </summary>
public abstract class Session
{
    /// <summary>Bytes have arrived: a whole datagram, or any piece of a stream.</summary>
    public abstract void Take(ReadOnlySpan<byte> bytes, TimeSpan now);

    /// <summary>
    /// Sends what is due, and returns when more will be. It is called at that time, after bytes have arrived, and after a
    /// change in what is wanted. Once <see cref="Box.IsStopping"/>, it works towards <see cref="Box.Finish"/>.
    /// </summary>
    public abstract TimeSpan Transmit(TimeSpan now);
}
