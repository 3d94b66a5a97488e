namespace Dfo.Evaluation.History;

/// <summary>Writes that are on disk when they return, and leave nothing half done when they fail.</summary>
internal static class DurableFile
{
    public static void Append(string path, byte[] bytes, FileMode mode = FileMode.Open)
    {
        using var file =
            new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        long end = file.Seek(0, SeekOrigin.End);
        try
        {
            file.Write(bytes);
            file.Flush(flushToDisk: true);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            if (file.Length > end) file.SetLength(end);

            // .NET reports a file that outgrows the system's size limit as a bad argument.
            throw error as IOException ?? new IOException($"{path} has reached the largest size allowed.", error);
        }
    }

    /// <summary>A reader or a crash sees the old contents or the new, never a mixture.</summary>
    public static void Replace(string path, byte[] bytes)
    {
        string draft = path + ".dfo.tmp";
        try
        {
            Append(draft, bytes, FileMode.Create);
            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
