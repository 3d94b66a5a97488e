using System.Runtime.InteropServices;

namespace Dfo.Blackboxes.Processes;

/// <summary>The signals that .NET has no call for.</summary>
internal static class Posix
{
    public const int Kill = 9, Terminate = 15;
    private const int BrokenPipe = 13;

    private static readonly Lazy<nint> PipeHandler = new(() =>
    {
        // .NET ignores SIGPIPE, and a child inherits that, while a handler gives way to the default when a program
        // starts. To us a handler that does nothing is the same as ignoring, and getpid is one that is always loaded.
        return NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "getpid", out nint nothing)
            ? Signal(BrokenPipe, nothing)
            : 0;
    });

    public static int Continue => OperatingSystem.IsLinux() ? 18 : 19;

    /// <summary>From now on, children die of a broken pipe as they would under a shell.</summary>
    public static void RestoreDefaultsForChildren() => _ = PipeHandler.Value;

    /// <summary>False if the process has ended or belongs to another user.</summary>
    public static bool Send(int process, int signal) => SendSignal(process, signal) == 0;

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int signal, nint handler);
}
