using System.CommandLine;
using Dfo.Blackboxes;
using Dfo.Cli.Frame;

namespace Dfo.Cli.Flags;

/// <summary>The flags that say how to run an external program.</summary>
internal sealed class ProgramFlags
{
    private readonly Option<Protocol?> _protocol = Flag.Choice<Protocol>(
        "--protocol", "file (default): one run per point, with the path of the point's file appended. lines: a lasting process answers a line per point.");

    private readonly Option<string> _template = Flag.Text("--template", "FILE", "Fill in each {{name}} in this file, and pass it instead of the point's file.");
    private readonly Option<string> _pattern = Flag.Text("--pattern", "REGEX", "Pick the value out of the output: the first group of the last match.");
    private readonly Option<string> _outputFile = Flag.Text("--output-file", "NAME", "Read the value from this file in the working directory, not from standard output.");
    private readonly Option<double?> _timeout = Flag.Number("--timeout", "End an evaluation, and all its processes, after this long.");
    private readonly Option<int?> _retries = Flag.Integer("--retries", "Try a failed evaluation this many more times. Default: 0.", least: 0);
    private readonly Option<string[]> _copy = Flag.Texts("--copy", "PATH", "Copy this file or folder into each working directory. May be repeated.");
    private readonly Option<bool> _inPlace = Flag.Switch("--in-place", "Run the program here, not in a working directory of its own.");
    private readonly Option<string> _workDirectory = Flag.Text("--work-dir", "FOLDER", "Where working directories are made. Default: the temporary folder; for Slurm, here.");
    private readonly Option<bool> _keep = Flag.Switch("--keep-files", "Keep every working directory, not only those of failed evaluations.");
    private readonly Option<Launcher?> _launcher = Flag.Choice<Launcher>("--launcher", "Run each evaluation on this machine (default) or as a Slurm job.");
    private readonly Option<string[]> _slurmOption = Flag.Texts("--slurm-option", "OPTION", "Pass this to sbatch, as in --slurm-option=--mem=4G. May be repeated.");

    public ProgramFlags() => _timeout.HelpName = "SECONDS";

    public IEnumerable<Option> All =>
        [_protocol, _template, _pattern, _outputFile, _timeout, _retries, _copy, _inPlace, _workDirectory, _keep, _launcher, _slurmOption];

    /// <summary>Refuses the flags that a built-in problem would ignore.</summary>
    public void RefuseForBuiltIn(Invocation invocation) => invocation.Refuse(
        All.Where(flag => flag != _timeout && (flag != _launcher || invocation.Get(_launcher) == Launcher.Slurm)),
        "applies to an external program, not to a built-in problem");

    /// <summary>Paths become full here, because a typed one starts from the current directory whatever the base is.</summary>
    public ExternalProgramOptions Read(Invocation invocation)
    {
        var launcher = invocation.Get(_launcher) ?? Launcher.Local;
        return new ExternalProgramOptions
        {
            Protocol = invocation.Get(_protocol) ?? Protocol.File,
            Template = FullPath(_template, invocation.Get(_template)),
            Pattern = invocation.Get(_pattern),
            OutputFile = invocation.Get(_outputFile),
            Timeout = invocation.Get(_timeout) is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9)) : null,
            Retries = invocation.Get(_retries) ?? 0,
            Copy = [.. (invocation.Get(_copy) ?? []).Select(path => FullPath(_copy, path)!)],
            InPlace = invocation.Get(_inPlace),
            WorkDirectory = FullPath(_workDirectory, invocation.Get(_workDirectory)),
            KeepFiles = invocation.Get(_keep),
            Launcher = launcher,

            // A problem file's Slurm options must not stand in the way of a trial run on this machine.
            SlurmOptions = launcher == Launcher.Slurm || invocation.Has(_slurmOption) ? invocation.Get(_slurmOption) : null,
        };
    }

    private static string? FullPath(Option flag, string? path) =>
        path is null ? null : path.Length > 0 ? Path.GetFullPath(path) : throw new ArgumentException($"{flag.Name} is empty.");
}
