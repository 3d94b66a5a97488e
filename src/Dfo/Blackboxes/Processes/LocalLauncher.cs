namespace Dfo.Blackboxes.Processes;

/// <summary>Runs a program on this machine.</summary>
internal sealed class LocalLauncher(WorkArea area) : ILauncher
{
    /// <summary>Runs the steps in turn, until one fails.</summary>
    /// <exception cref="IOException">A program cannot be run at all.</exception>
    public static async Task<ProgramExit> RunAsync(Launch launch, CancellationToken cancellationToken)
    {
        var timer = new AwakeTimer(launch.Timeout);
        byte[]? input = launch.Input is null ? null : File.ReadAllBytes(launch.Input);
        for (int step = 0; step < launch.Steps.Length; step++)
        {
            if (step > 0) launch.Reader?.StartStep();
            var process = new ChildProcess(launch, step, launch.Output.Add);
            await using (process.ConfigureAwait(false))
            {
                if (step == 0 && input is not null) _ = process.SendAsync(input, isLast: true);
                else process.CloseInput();
                var exit = await process.WaitAsync(sooner: null, timer, cancellationToken).ConfigureAwait(false);
                if (!exit!.Succeeded) return exit with { Step = step };
            }
        }

        return ProgramExit.With(0);
    }

    public async Task<(Launch Launch, ProgramExit Exit)> RunAsync(
        Trial trial, Func<string?, Launch> prepare, CancellationToken cancellationToken)
    {
        var launch = prepare(null);
        try
        {
            return (launch, await RunAsync(launch, cancellationToken).ConfigureAwait(false));
        }
        catch
        {
            area.Release(launch, failed: false);
            throw;
        }
    }

    public void Release(Trial trial, Launch launch, bool failed) => area.Release(launch, failed);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
