namespace Dfo.Blackboxes.Processes;

/// <summary>One place to run a program to its end.</summary>
internal interface ILauncher : IAsyncDisposable
{
    /// <summary>
    /// Runs the trial in a launch that <paramref name="prepare"/> makes, and again in a fresh one whenever the run is
    /// lost through no fault of the point. Give the launch that it returns to <see cref="Release"/>.
    /// </summary>
    /// <param name="trial">What the run serves.</param>
    /// <param name="prepare">Makes a launch in a new folder with its input, or in the given one that has it.</param>
    /// <param name="cancellationToken">Ends the program.</param>
    /// <exception cref="IOException">The program cannot be run at all.</exception>
    Task<(Launch Launch, ProgramExit Exit)> RunAsync(
        Trial trial, Func<string?, Launch> prepare, CancellationToken cancellationToken);

    /// <summary>The outputs have been read, so the folder may go unless it shows a failure.</summary>
    void Release(Trial trial, Launch launch, bool failed);
}
