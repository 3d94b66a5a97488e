namespace Dfo.Blackboxes.Processes;

/// <summary>Finds the file that a command's first word means.</summary>
internal static class Executables
{
    private const UnixFileMode AnyoneMayRun =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    // PATHEXT may also list documents such as .PY, which only their interpreters can start.
    private static readonly string[] Startable = [".COM", ".EXE", ".BAT", ".CMD"];

    public static string? FindOnPath(string program) => SearchPath()
        .SelectMany(folder => Spellings(Path.Combine(folder, program)))
        .Where(IsExecutable).Select(Path.GetFullPath).FirstOrDefault();

    /// <exception cref="ArgumentException">There is no such program.</exception>
    public static string Find(string program, string baseDirectory)
    {
        bool isBare = Path.GetFileName(program) == program;
        string beside = Path.GetFullPath(program, baseDirectory);
        if (((isBare ? FindOnPath(program) : null) ?? Spellings(beside).FirstOrDefault(IsExecutable)) is { } found)
            return found;
        if (Spellings(beside).FirstOrDefault(File.Exists) is { } file)
        {
            throw new ArgumentException($"{file} is not executable. "
                + $"{(OperatingSystem.IsWindows() ? "Put" : "Run chmod +x on it, or put")} its interpreter before it.");
        }

        string places = isBare
            ? $"on the PATH ({string.Join(Path.PathSeparator, SearchPath())}) and in {baseDirectory}"
            : $"at {beside}";
        string advice = program.Contains(' ') && !program.AsSpan().ContainsAny('/', '\\')
            ? " Give the program and each argument as separate words."
            : "";
        throw new ArgumentException($"The program '{program}' was not found; looked {places}.{advice}");
    }

    private static string[] SearchPath() =>
        [.. List("PATH", "").Select(folder => OperatingSystem.IsWindows() ? folder.Trim('"') : folder)];

    private static string[] List(string variable, string otherwise) =>
        (Environment.GetEnvironmentVariable(variable) ?? otherwise)
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

    private static string[] Spellings(string path) => OperatingSystem.IsWindows()
        ? [path, .. List("PATHEXT", string.Join(';', Startable)).Select(end => path + end.ToLowerInvariant())]
        : [path];

    private static bool IsExecutable(string path)
    {
        try
        {
            return File.Exists(path) && (OperatingSystem.IsWindows()
                ? Startable.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                : (File.GetUnixFileMode(path) & AnyoneMayRun) != 0);
        }
        catch (IOException)
        {
            return false; // a link to nothing
        }
    }
}
