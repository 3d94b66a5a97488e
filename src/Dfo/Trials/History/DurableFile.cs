using System.Diagnostics;

namespace Dfo.Trials.History;

/// <summary>Writes that are on disk when they return, and leave nothing half done when they fail.</summary>
internal static class DurableFile
{
    /// <summary>How long to wait for a file that a backup, a virus scanner or a viewer has locked.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5), Pause = TimeSpan.FromMilliseconds(50);

    public static bool IsFault(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>A sharing or lock violation on Windows; EWOULDBLOCK on Linux or macOS.</summary>
    public static bool IsLocked(Exception error) => error is IOException && (OperatingSystem.IsWindows()
        ? (error.HResult & 0xFFFF) is 32 or 33
        : error.HResult == (OperatingSystem.IsLinux() ? 11 : 35));

    /// <summary>Opens a file that others may use too, waiting a little if one of them has locked it.</summary>
    public static FileStream Open(string path, FileMode mode, FileAccess access, bool waits = true)
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(Pause))
        {
            try
            {
                return new(path, mode, access, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            }
            catch (IOException error) when (IsLocked(error) && waits && clock.Elapsed < Patience)
            {
            }
        }
    }

    /// <summary>
    /// If this is the last copy, bytes that were written but not flushed stay: they may be on the disk.
    /// </summary>
    public static void Append(
        string path, byte[] bytes, FileMode mode = FileMode.Open, bool waits = true, bool isLastCopy = false)
    {
        using var file = Open(path, mode, FileAccess.Write, waits);
        long end = file.Seek(0, SeekOrigin.End);
        try
        {
            Write(file, bytes);
            if (isLastCopy) end = file.Length;
            DiskSync.File(file);
        }
        catch (IOException) when (file.Length > end)
        {
            file.SetLength(end);
            throw;
        }

        if (mode != FileMode.Open) DiskSync.FolderOf(path);
    }

    /// <summary>A reader or a crash sees the old contents or the new, never a mixture.</summary>
    public static void Replace(string path, IEnumerable<byte[]> pieces)
    {
        string draft = path + ".dfo.tmp";
        try
        {
            using (var file = Open(draft, FileMode.Create, FileAccess.Write))
            {
                foreach (byte[] piece in pieces) Write(file, piece);
                DiskSync.File(file);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
            File.Move(draft, path, overwrite: true);
            DiskSync.FolderOf(path);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public static void Write(FileStream file, byte[] bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (ArgumentOutOfRangeException error)
        {
            // .NET reports a file that outgrows the system's size limit as a bad argument.
            throw new IOException($"{file.Name} has reached the largest size allowed.", error);
        }
    }
}
