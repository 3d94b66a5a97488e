using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// Windows runs a batch file only through cmd.exe, which would read &amp;, | and % in its arguments as commands. So
/// each such argument travels in a variable, whose value cmd does not expand again, and lands between quotes.
/// </summary>
internal static partial class BatchFile
{
    public static bool Is(string program) =>
        OperatingSystem.IsWindows() && Path.GetExtension(program).ToUpperInvariant() is ".BAT" or ".CMD";

    /// <summary>No quoting keeps these as text once the batch file uses its argument.</summary>
    public static void Refuse(string[] command)
    {
        if (Is(command[0]) && Array.Exists(command, word => word.AsSpan().ContainsAny('"', '\r', '\n')))
            throw new ArgumentException("An argument of a batch file cannot hold a double quote or a line break.");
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
