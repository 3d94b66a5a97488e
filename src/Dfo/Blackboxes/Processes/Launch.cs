using Dfo.Blackboxes.Outputs;

namespace Dfo.Blackboxes.Processes;

/// <summary>One run of a program, or of its steps in turn.</summary>
/// <param name="Steps">For each, the program's path and then its arguments.</param>
/// <param name="Folder">Where its files go.</param>
/// <param name="Directory">Where it starts.</param>
/// <param name="Environment">Variables to add to ours; null removes one.</param>
internal sealed record Launch(
    Word[][] Steps, string Folder, string Directory, IReadOnlyDictionary<string, string?> Environment)
{
    public const string OutputLog = "dfo.stdout", ErrorLog = "dfo.stderr";

    /// <summary>For all steps together.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The path of a file for the first step's standard input.</summary>
    public string? Input { get; init; }

    /// <summary>What finds the outputs, which <see cref="Output"/> feeds.</summary>
    public OutputReader? Reader { get; init; }

    public OutputTail Output { get; init; } = new();

    public OutputTail Error { get; init; } = new();

    /// <summary>The file that keeps each stream.</summary>
    public (string Name, OutputTail Tail)[] Logs => [(OutputLog, Output), (ErrorLog, Error)];
}

/// <summary>A word of a command.</summary>
/// <param name="Text">What the program gets.</param>
/// <param name="Made">A file that an earlier step may have made, from the working directory.</param>
/// <param name="IfMade">What the program gets in place of the text if that file is there.</param>
internal sealed record Word(string Text, string? Made = null, string? IfMade = null)
{
    public string In(string directory) =>
        Made is not null && Path.Exists(Path.Combine(directory, Made)) ? IfMade! : Text;
}
