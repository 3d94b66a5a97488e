namespace Dfo.Blackboxes.Processes;

/// <summary>Runs a program on this machine.</summary>
internal sealed class LocalLauncher : ILauncher
{
    public async Task<ProgramExit?> RunAsync(Launch launch, CancellationToken cancellationToken)
    {
        var process = new ChildProcess(launch, launch.Output.Add);
        await using (process.ConfigureAwait(false))
        {
            process.CloseInput();
            return await process.WaitAsync(sooner: null, launch.Timeout, cancellationToken).ConfigureAwait(false);
        }
    }
}
