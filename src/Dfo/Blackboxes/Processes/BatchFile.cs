using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// Windows runs a batch file only through cmd.exe, which would read &amp; and | in its arguments as commands, so they
/// go between quotes. A path with a % travels in a variable, whose value cmd does not expand again.
/// </summary>
internal static partial class BatchFile
{
    public static bool Is(string program) =>
        OperatingSystem.IsWindows() && Path.GetExtension(program).ToUpperInvariant() is ".BAT" or ".CMD";

    /// <summary>Refuses a folder in which cmd.exe cannot start, and arguments that it would not keep as text.</summary>
    public static void Refuse(string program, string[] arguments, string directory)
    {
        if (Is(program) && directory.StartsWith(@"\\", StringComparison.Ordinal))
        {
            throw new ArgumentException($"A batch file cannot run in {directory}, since cmd.exe leaves a network path "
                + "for the Windows folder. Map the share to a drive letter, or use a local folder (--work-dir).");
        }

        // No quoting keeps these as text once the batch file hands its argument on, as with call.
        if (Is(program) && Array.Exists(arguments, word => word.AsSpan().ContainsAny("\"%\r\n")))
        {
            throw new ArgumentException("An argument of a batch file cannot hold a double quote, a % or a line break, "
                + "since cmd.exe would interpret it.");
        }
    }

    public static ProcessStartInfo Start(string[] command)
    {
        var start = new ProcessStartInfo(Path.Combine(Environment.SystemDirectory, "cmd.exe"));
        var words = command.Select((word, i) =>
        {
            if (Plain().IsMatch(word)) return word;
            if (!word.Contains('%')) return $"\"{word}\"";
            start.Environment[$"DFO_ARGUMENT_{i}"] = word;
            return $"\"%DFO_ARGUMENT_{i}%\"";
        });

        // No AutoRun commands, no !variables!, and only the outermost quotes are taken off.
        start.Arguments = $"/d /v:off /s /c \"{string.Join(' ', words)}\"";
        return start;
    }

    [GeneratedRegex(@"^[-\w./\\:+]+$")]
    private static partial Regex Plain();
}
