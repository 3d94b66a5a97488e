using System.CommandLine;
using Dfo.Blackboxes;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;

namespace Dfo.Cli.Flags;

/// <summary>The flags that say how to run an external program.</summary>
internal sealed class ProgramFlags
{
    private readonly Option<Protocol?> protocol = Flag.Choice<Protocol>(
        "--protocol",
        "file (default): one run per point, with the path of the point's file appended. "
        + "lines: a lasting process answers a line per point.");

    private readonly Option<string[]> template = Flag.Texts(
        "--template", "FILE",
        "Fill in each {{formula}} or {{formula:format}} in this file. May be repeated; the first is the input.");
    private readonly Option<bool> stdin =
        Flag.Switch("--stdin", "Send the input to standard input, and append nothing to the command.");
    private readonly Option<string> outputs = Flag.Text(
        "--outputs", "A,B,...|N", "The numbers that the program gives, by name; a count names them y1, y2, and so on.");
    private readonly Option<string[]> pick =
        Flag.Texts("--pick", "NAME=REGEX", "An output, and the pattern that picks it. May be repeated.");
    private readonly Option<string> pattern =
        Flag.Text("--pattern", "REGEX", "Pick the value out of the output: the first group of the last match.");
    private readonly Option<string> outputFile = Flag.Text(
        "--output-file", "NAME", "Read the value from this file in the working directory, not from standard output.");
    private readonly Option<double?> timeout =
        Flag.Number("--timeout", "End an evaluation, and all its processes, after this long.");
    private readonly Option<int?> retries =
        Flag.Integer("--retries", "Try a failed evaluation this many more times. Default: 0.", least: 0);
    private readonly Option<string[]> copy =
        Flag.Texts("--copy", "PATH", "Copy this file or folder into each working directory. May be repeated.");
    private readonly Option<bool> inPlace =
        Flag.Switch("--in-place", "Run the program here, not in a working directory of its own.");
    private readonly Option<string> workDirectory = Flag.Text(
        "--work-dir", "FOLDER", "Where working directories are made. Default: the temporary folder; for Slurm, here.");
    private readonly Option<bool> keep =
        Flag.Switch("--keep-files", "Keep every working directory, not only those of failed evaluations.");
    private readonly Option<Launcher?> launcher =
        Flag.Choice<Launcher>("--launcher", "Run each evaluation on this machine (default) or as a Slurm job.");
    private readonly Option<string[]> slurmOption =
        Flag.Texts("--slurm-option", "OPTION", "Pass this to sbatch, as in --slurm-option=--mem=4G. May be repeated.");

    public ProgramFlags() => timeout.HelpName = "SECONDS";

    public Option Outputs => outputs;

    public IEnumerable<Option> All =>
    [
        protocol, template, stdin, outputs, pick, pattern, outputFile, timeout, retries, copy, inPlace, workDirectory,
        keep, launcher, slurmOption,
    ];

    /// <inheritdoc cref="OutputDeclarations.Read"/>
    public static ProgramOutput[] ReadOutputs(TomlEntry entry) => OutputDeclarations.Read(entry);

    /// <inheritdoc cref="OutputDeclarations.WithPrediction"/>
    public static ExternalProgramOptions WithPrediction(
        ExternalProgramOptions options, int rows, double[]? along, (int, int)? columns, int[]? skipped) =>
        OutputDeclarations.WithPrediction(options, rows, along, columns, skipped);

    /// <summary>Whether the flags or the problem file name outputs.</summary>
    public bool DeclaresOutputs(Invocation invocation) => ReadOutputs(invocation).Length > 0;

    /// <summary>Refuses the flags that a built-in problem would ignore.</summary>
    public void RefuseForBuiltIn(Invocation invocation) => invocation.Refuse(
        All.Where(flag => flag != timeout && (flag != launcher || invocation.Get(launcher) == Launcher.Slurm)),
        "applies to an external program, not to a built-in problem");

    /// <summary>
    /// Paths become full here, because a typed one starts from the current directory whatever the base is.
    /// </summary>
    public ExternalProgramOptions Read(Invocation invocation)
    {
        var launcher = invocation.Get(this.launcher) ?? Launcher.Local;
        return new ExternalProgramOptions
        {
            Protocol = invocation.Get(protocol) ?? Protocol.File,
            Templates = [.. (invocation.Get(template) ?? []).Select(path => FullPath(template, path)!)],
            StandardInput = invocation.Get(stdin),
            Outputs = ReadOutputs(invocation),
            Pattern = invocation.Get(pattern),
            OutputFile = invocation.Get(outputFile),
            Timeout = invocation.Get(timeout) is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9)) : null,
            Retries = invocation.Get(retries) ?? 0,
            Copy = [.. (invocation.Get(copy) ?? []).Select(path => FullPath(copy, path)!)],
            InPlace = invocation.Get(inPlace),
            WorkDirectory = FullPath(workDirectory, invocation.Get(workDirectory)),
            KeepFiles = invocation.Get(keep),
            Launcher = launcher,

            // A problem file's Slurm options must not stand in the way of a trial run on this machine.
            SlurmOptions =
                launcher == Launcher.Slurm || invocation.Has(slurmOption) ? invocation.Get(slurmOption) : null,
        };
    }

    private ProgramOutput[] ReadOutputs(Invocation invocation)
    {
        var filed = invocation.Defaults.GetValueOrDefault(outputs.Name) as ProgramOutput[] ?? [];
        var listed = invocation.Get(outputs) is { } names ? OutputDeclarations.Named(names, filed) : filed;
        return OutputDeclarations.WithPicks(listed, invocation.Get(pick) ?? []);
    }

    private static string? FullPath(Option flag, string? path) =>
        path is null ? null
        : path.Length > 0 ? Path.GetFullPath(path)
        : throw new ArgumentException($"{flag.Name} is empty.");
}
