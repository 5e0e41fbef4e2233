using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>
/// The few things about processes and threads that .NET has no call for. Each does nothing where it cannot be done.
/// </summary>
internal static partial class Posix
{
    private const int FirstInFirstOut = 1;
    private const int NotForChildren = 0x40000000;
    private const int Terminate = 15;

    /// <summary>Puts the calling thread ahead of all ordinary ones. It is granted to root and under an rtprio limit.</summary>
    /// <param name="priority">From 1. The kernel's own USB threads run at 50, and must stay ahead.</param>
    public static bool AskForRealTime(int priority) =>
        OperatingSystem.IsLinux() && sched_setscheduler(0, FirstInFirstOut | NotForChildren, in priority) == 0;

    /// <summary>Leaves the terminal's session, so that its Ctrl-C, Ctrl-Z and hang-up no longer reach this process.</summary>
    public static void LeaveTerminal() => _ = OperatingSystem.IsWindows() ? 0 : setsid();

    /// <summary>Asks a process to stop, and ends it if it has not done so in time. Returns whether it is gone.</summary>
    public static bool End(int processId, TimeSpan patience)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            if (
                patience == TimeSpan.Zero
                || OperatingSystem.IsWindows()
                || kill(processId, Terminate) != 0
                || !process.WaitForExit(patience)
            )
            {
                process.Kill();
            }

            return true;
        }
        catch (Exception error)
            when (error is ArgumentException or InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return error is not System.ComponentModel.Win32Exception;
        }
    }

    [LibraryImport("libc")]
    private static partial int sched_setscheduler(int thread, int policy, in int priority);

    [LibraryImport("libc")]
    private static partial int setsid();

    [LibraryImport("libc")]
    private static partial int kill(int process, int signal);
}
