using System.Diagnostics;

namespace Dfo.Cli.Tests;

/// <summary>The tool as a process of its own, for tests that signal it or change its environment.</summary>
internal sealed class ToolProcess : IDisposable
{
    // Tests that a shell started in the background would pass on an ignored SIGINT.
    private const string RestoreSignals = "env --default-signal true 2>/dev/null && set -- env --default-signal \"$@\"";

    private readonly Process process;
    private readonly Task<string> output, error;

    /// <summary>The shell runs the preparation, such as ulimit, and then becomes the tool.</summary>
    public ToolProcess(string folder, string[] arguments, string preparation = ":")
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string tool = Path.Combine(AppContext.BaseDirectory, "dfo.dll");
        process = Process.Start(new ProcessStartInfo(
            "sh", ["-c", $"{RestoreSignals}; {preparation}; exec \"$@\"", "sh", host, tool, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TMPDIR"] = folder, ["DOTNET_EnableDiagnostics"] = "0" },
        });
        output = process.StandardOutput.ReadToEndAsync();
        error = process.StandardError.ReadToEndAsync();
    }

    public bool HasExited => process.HasExited;

    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {process.Id}"]);
        kill.WaitForExit();
    }

    public void Kill() => process.Kill();

    public async Task<ToolRun> EndAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return new ToolRun(process.ExitCode, await output, await error);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
