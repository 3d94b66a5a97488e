using Dfo.Blackboxes;

namespace Dfo.Tests.Blackboxes;

/// <summary>Runs shell scripts as blackboxes in a scratch folder, which they know as $DFO_BASE_DIR.</summary>
public abstract class ScriptFixture : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Task<Outcome> Ask(ExternalProgram program, params double[] x) =>
        program.EvaluateAsync(new Trial(1, Phase.Start, x), CancellationToken.None);

    protected ExternalProgram Command(string[] command, ExternalProgramOptions options = null) =>
        new(command, (options ?? new()) with { BaseDirectory = Folder.Root, WorkDirectory = "work" });

    protected ExternalProgram Script(string script, ExternalProgramOptions options = null) =>
        Command(["sh", "-c", script, "sim"], options);

    protected void Executable(string name, string text)
    {
        string path = Folder.Write(name, text);
        if (!OperatingSystem.IsWindows()) File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    protected async Task<Outcome> Run(string script, ExternalProgramOptions options = null, params double[] x)
    {
        await using var program = Script(script, options);
        return await Ask(program, x);
    }
}
