using System.ComponentModel;
using System.Diagnostics;

namespace Groundhum.Node.Appliance;

/// <summary>Runs the command that switches the board off.</summary>
public static class PowerOff
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <param name="command">A program and its arguments; no shell reads them.</param>
    /// <returns>Why it failed, or null.</returns>
    public static string? Run(IReadOnlyList<string> command)
    {
        try
        {
            using var process = Process.Start(command[0], command.Skip(1));
            return !process.WaitForExit(Patience) ? $"{command[0]} did not finish"
                : process.ExitCode != 0 ? $"{command[0]} ended with status {process.ExitCode}"
                : null;
        }
        catch (Win32Exception error)
        {
            return error.Message;
        }
    }
}
