using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links;

/// <summary>Why a serial port would not open, and what to do about it.</summary>
internal static class SerialFaults
{
    public static LinkFault Missing(string path, IReadOnlyList<SerialPortInfo> present) =>
        new(
            LinkFaultKind.Missing,
            $"{path} is not there: check the board's cable and power, and the port's name; "
                + (
                    present.Count == 0
                        ? "no serial ports are present"
                        : $"present: {string.Join(", ", present.Select(p => p.Path))}"
                )
        );

    /// <param name="group">The group that may use the port, if there is one that a user should join.</param>
    public static LinkFault Denied(string path, string? group) =>
        new(
            LinkFaultKind.Denied,
            $"no permission to open {path}: "
                + (
                    group is null
                        ? "no group of users may use it; give it to the dialout group with a udev rule (GROUP=\"dialout\", MODE=\"0660\")"
                        : $"it belongs to the {group} group; run \"sudo usermod -aG {group} {Environment.UserName}\", then log out and in"
                )
        );

    public static LinkFault Busy(string path) =>
        new(
            LinkFaultKind.Busy,
            $"{path} is in use by another program: "
                + (
                    OperatingSystem.IsLinux()
                        ? $"most likely {ModemManagerCure}"
                        : "close any serial terminal, MPF or other Backbox that has it open"
                )
        );

    public static LinkFault Held(string path, int id, string commandLine, bool isBackbox)
    {
        var holder = $"process {id} ({commandLine})";
        var (kind, message) = (id == Environment.ProcessId, isBackbox) switch
        {
            (true, _) => (
                LinkFaultKind.Busy,
                $"{path} is already open in this very process: two entries or symlinks lead to one port; remove one of them"
            ),
            (_, true) => (LinkFaultKind.Taken, $"{path} is in use by another Backbox, {holder}: stop that one first"),
            _ when commandLine.Contains("ModemManager", StringComparison.Ordinal) => (
                LinkFaultKind.Busy,
                $"{path} is in use by {holder}: that is {ModemManagerCure}"
            ),
            _ => (LinkFaultKind.Busy, $"{path} is in use by {holder}: close it first"),
        };
        return new LinkFault(kind, message) { HolderId = id };
    }

    public static LinkFault NotSerial(string path) =>
        new(
            LinkFaultKind.Other,
            $"{path} is not a serial port: name one such as {(OperatingSystem.IsWindows() ? "COM3" : "/dev/ttyACM0")}"
        );

    public static LinkFault Other(string path, string reason) =>
        new(
            LinkFaultKind.Other,
            $"cannot open {path} ({reason}): unplug the board, plug it in again, and check the port's name and speed"
        );

    private const string ModemManagerCure =
        "ModemManager, which probes new ports for some seconds; \"sudo systemctl disable --now ModemManager\" stops it";
}
