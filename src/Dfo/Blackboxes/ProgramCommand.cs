using System.Buffers;
using Dfo.Text;

namespace Dfo.Blackboxes;

/// <summary>A user's command, made to mean the same from any working directory.</summary>
/// <param name="Words">The program's full path, then its arguments.</param>
/// <param name="Typed">The command as the user would type it, for messages.</param>
internal sealed record ProgramCommand(string[] Words, string Typed)
{
    private const UnixFileMode AnyoneMayRun =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
    private static readonly SearchValues<char> Special = SearchValues.Create(" \t\n\"'\\$&|;<>()*?`");

    /// <summary>
    /// Own files are those that each working directory has for itself, whatever the base directory holds.
    /// </summary>
    public static ProgramCommand Resolve(string[] command, WorkArea area, string?[] ownFiles)
    {
        if (command is [] or ["", ..]) throw new ArgumentException("The command is empty.");
        if (Array.Exists(command, word => word is null || word.Contains('\0')))
            throw new ArgumentException("The command holds a null.");
        var arguments = area.InPlace ? command.Skip(1) : command.Skip(1).Select(Anchor);
        return new([Find(command[0], area.BaseDirectory), .. arguments], string.Join(' ', command.Select(Quote)));

        string Anchor(string argument)
        {
            int start = argument.StartsWith('-') ? argument.IndexOf('=') + 1 : 0;
            string path = argument[start..];
            if (path.Length == 0 || Path.IsPathRooted(path) || ownFiles.Contains(path) || area.Copies(path))
                return argument;

            // A bare word such as "run" may be a subcommand that only happens to be a folder's name too.
            string full = area.Resolve(path);
            bool isPath = File.Exists(full)
                || Directory.Exists(full) && (path is "." or ".." || path.AsSpan().ContainsAny('/', '\\'));
            return isPath ? argument[..start] + full : argument;
        }
    }

    public static string? FindOnPath(string program) => SearchPath()
        .SelectMany(folder => Spellings(Path.Combine(folder, program)))
        .Where(IsExecutable).Select(Path.GetFullPath).FirstOrDefault();

    /// <summary>A failed evaluation that shows the command, what happened and the end of the output.</summary>
    public Outcome Failure(string what, string output, string error, string folder)
    {
        string command = Typed.Length > 200 ? Typed[..200] + "…" : Typed;
        string shown = Shown(output) is { Length: > 0 } text ? $"output: {text}" : "no output";
        return Outcome.Failed(Excerpt.OneLine(
            $"{command} {what}; {shown}{(Shown(error) is { Length: > 0 } log ? $"; stderr: {log}" : "")}"));

        // The folder's name differs from run to run, and a history must not.
        string Shown(string text) =>
            Excerpt.Tail(text.Replace(folder + Path.DirectorySeparatorChar, "").Replace(folder, "."));
    }

    private static string Find(string program, string baseDirectory)
    {
        bool isBare = Path.GetFileName(program) == program;
        string beside = Path.GetFullPath(program, baseDirectory);
        if (((isBare ? FindOnPath(program) : null) ?? Spellings(beside).FirstOrDefault(IsExecutable)) is { } found)
            return found;
        if (File.Exists(beside))
        {
            throw new ArgumentException(
                $"{beside} is not executable. Run chmod +x on it, or put its interpreter before it.");
        }

        string places = isBare
            ? $"on the PATH ({string.Join(Path.PathSeparator, SearchPath())}) and in {baseDirectory}"
            : $"at {beside}";
        string advice = program.Contains(' ') && !program.Contains('/')
            ? " Give the program and each argument as separate words."
            : "";
        throw new ArgumentException($"The program '{program}' was not found; looked {places}.{advice}");
    }

    private static string[] SearchPath() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

    // Batch files are left out: Windows would pass their arguments through its shell.
    private static string[] Spellings(string path) =>
        OperatingSystem.IsWindows() ? [path + ".exe", path + ".com", path] : [path];

    private static bool IsExecutable(string path)
    {
        try
        {
            return File.Exists(path) && (OperatingSystem.IsWindows()
                ? Path.GetExtension(path).ToUpperInvariant() is ".EXE" or ".COM"
                : (File.GetUnixFileMode(path) & AnyoneMayRun) != 0);
        }
        catch (IOException)
        {
            return false; // a link to nothing
        }
    }

    private static string Quote(string word) =>
        word.Length > 0 && !word.AsSpan().ContainsAny(Special) ? word : $"'{word.Replace("'", @"'\''")}'";
}
