using Backbox.Platforms.Links.Linux;

namespace Backbox.Tests.Links;

public class PseudoTerminalTests
{
    [SkippableFact]
    public void A_host_that_flushes_nothing_still_hears_nothing_meant_for_others()
    {
        using var terminal = Host.NewTerminal();
        using var host = new Host();
        var buffer = new byte[16];
        terminal.Write("to nobody"u8);

        var first = Libc.OpenTerminal(terminal.Path);
        terminal.Write("left unread"u8);
        Libc.Close(first);
        host.PollFor(() => terminal.Read(buffer) == 0 && !terminal.HasHost);
        terminal.Write(new byte[100_000]);

        var (second, count) = (Libc.OpenTerminal(terminal.Path), 0);
        terminal.Write("\r\n"u8);
        host.PollFor(() => (count = Libc.Read(second, buffer)) > 0);
        Libc.Close(second);
        Assert.Equal("\r\n"u8, buffer.AsSpan(0, count));
    }
}
