namespace Backbox.Platforms.Links.Portable;

/// <summary>A port whose calls block, and throw once it has gone. Disposing of it ends them.</summary>
internal interface IBlockingPort : IDisposable
{
    bool CarriesDatagrams { get; }

    /// <summary>Returns 0 at the end of the input.</summary>
    int Read(byte[] buffer);

    void Write(byte[] bytes, int count);
}
