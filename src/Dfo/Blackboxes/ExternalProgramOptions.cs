using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes;

/// <summary>How to run an <see cref="ExternalProgram"/>. Immutable; every member has a default.</summary>
public sealed record ExternalProgramOptions
{
    /// <summary>How points and values travel. The default is <see cref="Protocol.File"/>.</summary>
    public Protocol Protocol { get; init; }

    /// <summary>
    /// A file in which each {{formula}} or {{formula:format}} is filled in, and which stands in for the point's file.
    /// </summary>
    public string? Template { get; init; }

    /// <summary>More files to fill in. Without <see cref="Template"/>, the first of these is the input.</summary>
    public IEnumerable<string>? Templates { get; init; }

    /// <summary>Named formulas that templates may use, as in <see cref="MinimizeOptions.Definitions"/>.</summary>
    public IEnumerable<KeyValuePair<string, string>>? Definitions { get; init; }

    /// <summary>Send the input to standard input, and do not append its path to the command.</summary>
    public bool StandardInput { get; init; }

    /// <summary>The numbers that the program gives. The default is one number without a name.</summary>
    public IEnumerable<ProgramOutput>? Outputs { get; init; }

    /// <summary>The variables' names in the template. The default is x1, x2, and so on.</summary>
    public IEnumerable<string>? Names { get; init; }

    /// <summary>
    /// The same as <see cref="MinimizeOptions.Allowed"/>. The program needs it for choices, whose labels it is given,
    /// and whose properties a template may name.
    /// </summary>
    public IEnumerable<AllowedValues?>? Allowed { get; init; }

    /// <summary>The same as <see cref="MinimizeOptions.Cases"/>, for a template that names conditions.</summary>
    public IEnumerable<Case>? Cases { get; init; }

    /// <summary>
    /// A regular expression that picks the value out of the output: its group named value, else its first group, else
    /// the whole match. Of several matches the last counts.
    /// </summary>
    public string? Pattern { get; init; }

    /// <summary>A file that the program writes in its working directory, to read in place of standard output.</summary>
    public string? OutputFile { get; init; }

    /// <summary>Files and folders to copy into each working directory.</summary>
    public IEnumerable<string>? Copy { get; init; }

    /// <summary>
    /// How long an evaluation may run before its processes are ended. Time in a queue does not count.
    /// </summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>How often a failed evaluation is tried again. All its tries count as one evaluation.</summary>
    public int Retries { get; init; }

    /// <summary>
    /// Where relative paths in the command and these options start. The default is the current directory.
    /// </summary>
    public string? BaseDirectory { get; init; }

    /// <summary>
    /// Where the working directories are made. The default is the system's temporary directory, and for Slurm the base
    /// directory.
    /// </summary>
    public string? WorkDirectory { get; init; }

    /// <summary>Keep every working directory, not only those of failed evaluations.</summary>
    public bool KeepFiles { get; init; }

    /// <summary>Run the program in the base directory, for one that finds its data by relative paths.</summary>
    public bool InPlace { get; init; }

    /// <summary>Where the program runs. The default is this machine.</summary>
    public Launcher Launcher { get; init; }

    /// <summary>Arguments for sbatch, such as --partition=short.</summary>
    public IEnumerable<string>? SlurmOptions { get; init; }

    /// <summary>Receives retries and lost jobs as warnings, and submitted jobs at debug level.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>The outputs are all the numbers that end the text, on any lines, as in NOMAD.</summary>
    internal bool ReadsAllNumbers { get; init; }

    /// <summary>Outputs that nothing depends on. One that is not finite counts as 0, and fails no evaluation.</summary>
    internal string[] Unused { get; init; } = [];

    /// <summary>In a fit, the outputs of each experiment, whose rows and grids differ.</summary>
    internal Dictionary<string, IEnumerable<ProgramOutput>>? OutputsByCase { get; init; }

    /// <summary>The folder that holds sbatch, squeue and scancel, in place of those on the PATH.</summary>
    internal string? SlurmCommands { get; init; }
}
