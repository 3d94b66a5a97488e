using System.Text;
using Dfo.Text;

namespace Dfo.Blackboxes;

/// <summary>One run of the program for each evaluation, with the point in a file.</summary>
internal sealed class FileProtocol(
    ProgramCommand command, WorkArea area, ILauncher launcher, Template? template, ValuePattern pattern,
    ExternalProgramOptions options) : IProtocol
{
    // Enough for a busy partition that preempts; a job that is lost every time must not circle for ever.
    private const int MaxLosses = 20;

    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        if (template?.Size > trial.Point.Length)
        {
            return Outcome.Abort(
                $"The template needs {template.Size} variables, but the problem has {trial.Point.Length}.");
        }

        for (int losses = 0; losses < MaxLosses; losses++)
        {
            if (await RunAsync(trial, cancellationToken).ConfigureAwait(false) is { } outcome) return outcome;
        }

        return Outcome.Abort($"The job of evaluation {trial.Number} was cancelled or lost {MaxLosses} times in a row.");
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private async Task<Outcome?> RunAsync(Trial trial, CancellationToken cancellationToken)
    {
        var launch = area.Prepare(NumberText.Format(trial.Number), trial, command.Words);
        string input = Path.Combine(launch.Folder, template?.FileName ?? "point.txt");
        launch = launch with
        {
            Command = [.. command.Words, input],
            Timeout = options.Timeout,
            Output = new OutputTail(options.OutputFile is null ? pattern : null),
        };

        Outcome? outcome = null;
        try
        {
            // A copied folder may hold the result of an earlier run by hand.
            string stale = Path.Combine(launch.Folder, options.OutputFile ?? "");
            if (File.Exists(stale)) File.Delete(stale);

            File.WriteAllBytes(input, Input(trial.Point));
            if (await launcher.RunAsync(launch, cancellationToken).ConfigureAwait(false) is { } exit)
                outcome = Judge(launch, exit);
            return outcome;
        }
        finally
        {
            area.Release(launch, failed: outcome?.Failure is not null);
        }
    }

    private byte[] Input(double[] x) => template?.Fill(x) ?? Encoding.ASCII.GetBytes(NumberText.Join(" ", x) + "\n");

    private Outcome Judge(Launch launch, ProgramExit exit)
    {
        var output = launch.Output;
        if (!exit.Succeeded) return Failure(exit.Words);
        if (options.OutputFile is { } name)
        {
            string path = Path.Combine(launch.Folder, name);
            if (!File.Exists(path)) return Failure($"{exit.Words} but did not write {name}");
            output = new OutputTail(pattern);
            output.AddFile(path);
        }

        return pattern.Fault(output.Value, out double value) is { } fault
            ? Failure($"{exit.Words} but {fault}")
            : Outcome.Of(value);

        Outcome Failure(string what) => command.Failure(what, output.Text, launch.Error.Text, launch.Folder);
    }
}
