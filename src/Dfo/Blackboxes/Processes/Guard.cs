using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// Ends our programs when our own process ends, even by kill -9. It is a small shell that reads a pipe from us, which
/// the system closes however we die. It knows the programs by a mark in their environment, which all their descendants
/// inherit, and by the process groups that we name, for those that clear their environment.
/// </summary>
internal static class Guard
{
    public const string Variable = "DFO_OWNER";

    // /proc/PID/environ ends each variable with a zero byte, hence -z. A marked process may lead a group that we
    // died too soon to name.
    private const string Script = """
        exec >/dev/null 2>&1
        trap '' HUP INT QUIT TERM
        mark=$1 grace=$2 live=' '
        while read -r change id; do
          if [ "$change" = + ]; then live="$live$id "; else live="${live%% $id *} ${live#* $id }"; fi
        done
        marked() { grep -lsxzF "$mark" /proc/[0-9]*/environ | cut -d/ -f3; }
        live="$live$(marked)"
        send() {
          found=false
          for id in $live; do { kill -s "$1" -- "-$id" || kill -s "$1" "$id"; } && found=true; done
          for id in $(marked); do kill -s "$1" "$id" && found=true; done
          $found
        }
        send TERM
        send CONT || exit
        while [ "$grace" -gt 0 ]; do sleep 0.25; send 0 || exit; grace=$((grace - 1)); done
        send KILL && send KILL
        """;

    private static readonly string Mark = RandomNumberGenerator.GetHexString(16, lowercase: true);
    private static readonly Lazy<Process?> Shell = new(Start);

    /// <summary>Call this before the program starts, so that there is no moment at which it is unguarded.</summary>
    public static void Cover(ProcessStartInfo start)
    {
        start.Environment[Variable] = Mark;
        _ = Shell.Value;
    }

    public static void Watch(int leader) => Tell('+', leader);

    /// <summary>The system may give a finished program's number to another process.</summary>
    public static void Forget(int leader) => Tell('-', leader);

    private static Process? Start()
    {
        var start = UnixTree.InOwnSession([
            "/bin/sh", "-c", Script.ReplaceLineEndings("\n"), "dfo-guard", $"{Variable}={Mark}",
            (4 * UnixTree.GraceSeconds).ToString(CultureInfo.InvariantCulture)]);
        start.WorkingDirectory = "/";
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;

        // If we are another dfo's program, its guard must leave ours to finish.
        start.Environment.Remove(Variable);
        start.Environment["PATH"] = "/usr/bin:/bin:" + Environment.GetEnvironmentVariable("PATH");
        try
        {
            return Process.Start(start);
        }
        catch (Win32Exception)
        {
            return null; // a container without a shell, whose processes end with it anyway
        }
    }

    private static void Tell(char change, int leader)
    {
        if (Shell.Value is not { } shell) return;
        try
        {
            lock (shell) shell.StandardInput.Write(string.Create(CultureInfo.InvariantCulture, $"{change} {leader}\n"));
        }
        catch (IOException)
        {
            // Someone has killed the guard, which is no reason to lose a run.
        }
    }
}
