using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// On Windows a job holds a program and all that it starts, orphans too. Each program's job lies inside one whose
/// handle we never close, so that the system ends them all when our process ends, however it does.
/// </summary>
internal sealed class JobObject : IProcessTree
{
    private const int ExtendedLimitInformation = 9;
    private const long KillOnJobClose = 0x2000;

    // Without this a program fails to start a helper that asks to leave the job, such as a licence server.
    private const long BreakawayOk = 0x800;

    private static readonly Lazy<nint> Everything = new(() => Create(KillOnJobClose | BreakawayOk));

    private readonly Process leader;
    private readonly nint job = Create(BreakawayOk);

    /// <summary>Make this before the program starts, so that it joins before it can start another.</summary>
    public JobObject(Process leader)
    {
        this.leader = leader;
        _ = Everything.Value;
        Marshal.Prelink(((Delegate)AssignProcessToJobObject).Method);
    }

    public void Join()
    {
        _ = AssignProcessToJobObject(Everything.Value, leader.Handle);
        _ = AssignProcessToJobObject(job, leader.Handle);
    }

    /// <summary>Windows has no way to ask a program without a console or a window to stop.</summary>
    public Task EndAsync()
    {
        try
        {
            // This also finds a child that was quick enough to start before its parent joined.
            leader.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception or AggregateException)
        {
            // It has ended by itself.
        }

        _ = TerminateJobObject(job, 1);
        return Task.CompletedTask;
    }

    public void Dispose() => _ = CloseHandle(job);

    private static nint Create(long flags)
    {
        // JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose flags follow two 8-byte times.
        long[] limits = new long[Environment.Is64BitProcess ? 18 : 14];
        limits[2] = flags;
        nint job = CreateJobObjectW(0, 0);
        _ = SetInformationJobObject(job, ExtendedLimitInformation, limits, limits.Length * sizeof(long));
        return job;
    }

    [DllImport("kernel32")]
    private static extern nint CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern int SetInformationJobObject(nint job, int kind, long[] information, int length);

    [DllImport("kernel32")]
    private static extern int AssignProcessToJobObject(nint job, nint process);

    [DllImport("kernel32")]
    private static extern int TerminateJobObject(nint job, uint exitCode);

    [DllImport("kernel32")]
    private static extern int CloseHandle(nint handle);
}
