using System.ComponentModel;
using System.Diagnostics;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// Ends a program with everything that it started. A process whose parent has exited is no longer in the tree, so on
/// Linux each program leads a session, which such a process keeps. That also keeps a terminal's Ctrl-C from reaching
/// it.
/// </summary>
internal static class ProcessTree
{
    private static readonly string? Setsid = OperatingSystem.IsLinux() ? ProgramCommand.FindOnPath("setsid") : null;

    /// <summary>setsid replaces itself with the program, whose process number then names the session.</summary>
    public static string[] InOwnSession(string[] command) => Setsid is null ? command : [Setsid, .. command];

    public static bool CouldNotExecute(int exitCode, string error) =>
        exitCode is 126 or 127 && error.StartsWith("setsid: ", StringComparison.Ordinal);

    public static void Kill(Process leader)
    {
        TryKill(leader, () => true);

        // Each pass catches what was started during the one before.
        for (int pass = 0; Setsid is not null && pass < 3 && KillSession(leader.Id); pass++) Thread.Sleep(5);
    }

    private static bool KillSession(int session)
    {
        bool found = false;
        foreach (var process in Process.GetProcesses())
        {
            using (process) found |= TryKill(process, () => process.Id != session && process.SessionId == session);
        }

        return found;
    }

    private static bool TryKill(Process process, Func<bool> isOurs)
    {
        try
        {
            if (!isOurs()) return false;
            process.Kill(entireProcessTree: true);
            return true;
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception or AggregateException)
        {
            return false; // it has ended by itself, or now belongs to another user
        }
    }
}
