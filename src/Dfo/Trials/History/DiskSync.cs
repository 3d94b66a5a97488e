using System.Runtime.InteropServices;
using System.Text;

namespace Dfo.Trials.History;

/// <summary>
/// Waits until data is on the disk. On Unix .NET hides a failed fsync, which is where a network disk reports its quota,
/// and has no way to sync a folder.
/// </summary>
internal static class DiskSync
{
    private const int Interrupted = 4, Invalid = 22, ReadOnly = 0;

    private static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <exception cref="IOException">The data may not be on the disk.</exception>
    public static void File(FileStream file)
    {
        if (!OperatingSystem.IsWindows()) Sync((int)file.SafeFileHandle.DangerousGetHandle(), file.Name);

        // macOS needs more than fsync to empty the drive's own cache.
        if (!OperatingSystem.IsLinux()) file.Flush(flushToDisk: true);
    }

    /// <summary>Makes the file's name last, after it was created or renamed.</summary>
    public static void FolderOf(string path)
    {
        if (OperatingSystem.IsWindows()) return;
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;

        // A folder that may be written but not read cannot be synced.
        int descriptor = open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly);
        if (descriptor < 0) return;
        try
        {
            Sync(descriptor, folder);
        }
        finally
        {
            _ = close(descriptor);
        }
    }

    private static void Sync(int descriptor, string name)
    {
        while (fsync(descriptor) != 0)
        {
            // Some file systems have nothing to sync.
            int error = Marshal.GetLastPInvokeError();
            if (error == Invalid || error == NotSupported) return;
            if (error != Interrupted)
                throw new IOException($"{name} could not be flushed to disk: {Marshal.GetPInvokeErrorMessage(error)}.");
        }
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
