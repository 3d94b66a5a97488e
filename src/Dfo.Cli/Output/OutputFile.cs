using Dfo.Trials.History;

namespace Dfo.Cli.Output;

/// <summary>A file that a command writes when its work is done.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Refuses, before the work starts, a path that cannot be written or that is one of the other files or a
    /// history. Changes no file.
    /// </summary>
    public static void Check(string? path, string flag, params IEnumerable<string?> others)
    {
        if (path is null) return;
        if (path.Length == 0 || Directory.Exists(path))
            throw new ArgumentException($"{flag} needs a file's name, not a folder's.");
        RefuseOverwriting(path, flag, others);
        if (WhyUnwritable(path) is { } cause) throw new ArgumentException($"{flag} cannot write {path}: {cause}");
    }

    /// <summary>Refuses a path that is one of the other files or a history.</summary>
    public static void RefuseOverwriting(string? path, string flag, params IEnumerable<string?> others)
    {
        if (path is null) return;
        if (others.Any(other => !string.IsNullOrEmpty(other) && Target(other) == Target(path)))
            throw new ArgumentException($"{flag} would overwrite {path}, which this command also uses.");
        if (File.Exists(HistoryNotes.PathBeside(path)))
            throw new ArgumentException($"{flag} would overwrite {path}, which is the history of a run.");
    }

    /// <summary>Null if the file can be written, or if there is no path. Changes no file.</summary>
    public static string? WhyUnwritable(string? path)
    {
        if (path is null) return null;
        try
        {
            bool existed = File.Exists(path);
            new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
            if (!existed) File.Delete(path);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }

    private static string Target(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null)
            ?? Path.GetFullPath(path);
}
