namespace Dfo.Blackboxes;

/// <summary>One place to run a program to its end.</summary>
internal interface ILauncher
{
    /// <summary>Returns null if the run was lost through no fault of the point, and must be made again.</summary>
    /// <exception cref="IOException">The program cannot be run at all.</exception>
    Task<ProgramExit?> RunAsync(Launch launch, CancellationToken cancellationToken);
}

/// <summary>One run of a program.</summary>
/// <param name="Number">The evaluation that it serves.</param>
/// <param name="Command">The program's full path, then its arguments.</param>
/// <param name="Folder">Where its files go.</param>
/// <param name="Directory">Where it starts.</param>
/// <param name="Environment">Variables to add to ours; null removes one.</param>
internal sealed record Launch(
    int Number, string[] Command, string Folder, string Directory, IReadOnlyDictionary<string, string?> Environment)
{
    public const string OutputLog = "dfo.stdout", ErrorLog = "dfo.stderr";

    public TimeSpan? Timeout { get; init; }

    public OutputTail Output { get; init; } = new();

    public OutputTail Error { get; } = new();
}
