using System.Runtime.InteropServices;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>Turns every signal that would end the process into a call, for as long as it is not disposed of.</summary>
internal sealed class Signals(Action onSignal) : IDisposable
{
    private readonly PosixSignalRegistration[] _registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT }.Select(signal =>
            PosixSignalRegistration.Create(signal, context =>
            {
                context.Cancel = true;
                onSignal();
            })
        ),
    ];

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());
}
