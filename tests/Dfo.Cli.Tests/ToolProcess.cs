using System.Diagnostics;

namespace Dfo.Cli.Tests;

/// <summary>The tool as a process of its own, for tests that signal it or change its environment.</summary>
internal sealed class ToolProcess : IDisposable
{
    // Tests that a shell started in the background would pass on an ignored SIGINT.
    private const string RestoreSignals = "env --default-signal true 2>/dev/null && set -- env --default-signal \"$@\"";

    private readonly Process _process;
    private readonly Task<string> _output, _error;

    /// <summary>The shell runs the preparation, such as ulimit, and then becomes the tool.</summary>
    public ToolProcess(string folder, string[] arguments, string preparation = ":")
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string tool = Path.Combine(AppContext.BaseDirectory, "dfo.dll");
        _process = Process.Start(new ProcessStartInfo("sh", ["-c", $"{RestoreSignals}; {preparation}; exec \"$@\"", "sh", host, tool, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TMPDIR"] = folder, ["DOTNET_EnableDiagnostics"] = "0" },
        });
        _output = _process.StandardOutput.ReadToEndAsync();
        _error = _process.StandardError.ReadToEndAsync();
    }

    public bool HasExited => _process.HasExited;

    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {_process.Id}"]);
        kill.WaitForExit();
    }

    public void Kill() => _process.Kill();

    public async Task<ToolRun> EndAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return new ToolRun(_process.ExitCode, await _output, await _error);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }
}
