using Dfo.Blackboxes.Inputs;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;
using Dfo.Text;

namespace Dfo.Blackboxes.Protocols;

/// <summary>One run of the program for each evaluation, with the point in a file.</summary>
internal sealed class FileProtocol(
    ProgramSetup setup, ILauncher launcher, bool appendsInput, bool toStandardInput) : IProtocol
{
    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        if (setup.Inputs.Size > trial.Point.Length)
        {
            return Outcome.Abort(
                $"The template needs {setup.Inputs.Size} variables, but the problem has {trial.Point.Length}.");
        }

        setup.Inputs.WarnOfRounding(trial.Point);
        byte[][] contents;
        try
        {
            contents = setup.Inputs.Fill(trial.Point);
        }
        catch (ArithmeticException error)
        {
            return Outcome.Failed(error.Message);
        }

        var (launch, exit) = await launcher
            .RunAsync(trial, folder => Prepare(trial, contents, folder), cancellationToken).ConfigureAwait(false);
        Outcome? outcome = null;
        try
        {
            return outcome = Judge(launch, exit, contents);
        }
        finally
        {
            launcher.Release(trial, launch, failed: outcome is not { Failure: null });
        }
    }

    public ValueTask DisposeAsync() => launcher.DisposeAsync();

    private Launch Prepare(Trial trial, byte[][] contents, string? existing)
    {
        string folder = existing ?? setup.Area.NewFolder(NumberText.Format(trial.Number));
        if (existing is null)
        {
            // A copied folder may hold the result of an earlier run by hand.
            foreach (string stale in setup.Outputs.Files.Select(name => Path.Combine(folder, name)).Where(File.Exists))
                File.Delete(stale);
            foreach (var (name, bytes) in setup.Inputs.Names.Zip(contents))
                File.WriteAllBytes(Path.Combine(folder, name), bytes);
        }

        string input = Path.Combine(folder, setup.Inputs.Names[0]);
        string near = Path.GetRelativePath(setup.Area.InPlace ? setup.Area.BaseDirectory : folder, input);
        var steps = setup.Command.With(near[0] == '-' ? Path.Combine(".", near) : near, appendsInput ? input : null);
        var reader = new OutputReader(setup.OutputsOf(trial), explains: setup.Observer is not null);
        return setup.Area.Launch(folder, trial, steps) with
        {
            Timeout = setup.Timeout,
            Input = toStandardInput ? input : null,
            Reader = reader,
            Output = new OutputTail(reader.Add),
        };
    }

    private Outcome Judge(Launch launch, ProgramExit exit, byte[][] contents)
    {
        var reader = launch.Reader!;
        string? shown = exit.Succeeded ? reader.Finish(launch.Folder, IsWritten) : null;
        setup.Observer?.Invoke(new Inspection(launch.Folder, setup.Inputs, exit.Succeeded ? reader.Readings : []));
        if (!exit.Succeeded) return Failure(exit.Words);
        return reader.Fault is { } fault ? Failure($"{exit.Words} but {fault}") : reader.Outcome;

        Outcome Failure(string what) =>
            setup.Command.Failure(what, shown ?? launch.Output.Text, launch.Error.Text, launch.Folder, exit.Step);

        // A program may answer in its input file, which is no answer while it is as we wrote it.
        bool IsWritten(string name)
        {
            var file = new FileInfo(Path.Combine(launch.Folder, name));
            int input = Array.IndexOf(setup.Inputs.Names, Path.GetRelativePath(launch.Folder, file.FullName));
            return file.Exists && (input < 0 || file.Length != contents[input].Length
                || !File.ReadAllBytes(file.FullName).AsSpan().SequenceEqual(contents[input]));
        }
    }
}

/// <summary>What one evaluation did, for a person who checks a set-up.</summary>
/// <param name="Folder">Its working directory.</param>
/// <param name="Inputs">What was written there.</param>
/// <param name="Readings">What was found for each output; empty if the program itself failed.</param>
internal sealed record Inspection(string Folder, InputFiles? Inputs, Reading[] Readings);
