using System.Text.RegularExpressions;
using Dfo.Blackboxes;
using Dfo.Cli.Input;
using Dfo.Cli.Input.Nomad;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The problem that the user described, ready to evaluate. Disposing it ends its programs.</summary>
/// <param name="Description">The variables.</param>
/// <param name="Goal">The outputs and what is wanted of them.</param>
internal sealed partial record UserProblem(ProblemDescription Description, MinimizeOptions Goal) : IAsyncDisposable
{
    private const string FolderAdvice =
        "(Each evaluation has its own folder. For files from here, give --copy PATH or --in-place.)";

    /// <summary>Null if the problem is formulas alone.</summary>
    public IBlackbox? Blackbox { get; init; }

    public UserFit? Fit { get; init; }

    public NomadFile? Nomad { get; init; }

    /// <summary>The file that states the problem, if one does.</summary>
    public string? Source { get; init; }

    /// <summary>Which run this is.</summary>
    public string Title => Source ?? Labels.Command(ObjectiveName) + (Fit?.Source is { } data ? $" on {data}" : "");

    public string ObjectiveName => Goal.ObjectiveName ?? Goal.Fit?.Model ?? Goal.Objective?.Text ?? "";

    public bool Maximize => Goal.Maximize;

    /// <summary>What results call the objective.</summary>
    public string Label => Labels.Objective(Goal.Objective?.Text, Goal.Outputs, Goal.Fit?.Loss);

    /// <summary>Whether there is nothing to it but one number of continuous variables.</summary>
    public bool IsOneNumber => Description.Allowed is null
        && Goal is { Outputs: null, Objective: null, Constraints: null, Fit: null, Cases: null };

    public double[] Start => Description.Start!;

    public string[] Names => Description.Names!;

    public PointLabels Choices => PointLabels.Of(Description.Allowed);

    public string[] Cases => [.. (Goal.Cases ?? []).Select(one => one.Label)];

    public double[] Lower => Description.Lower ?? [.. Start.Select(_ => double.NegativeInfinity)];

    public double[] Upper => Description.Upper ?? [.. Start.Select(_ => double.PositiveInfinity)];

    /// <summary>Where the working directories of failed evaluations are, if any.</summary>
    public string? KeptDirectory => (Blackbox as ExternalProgram)?.KeptDirectory;

    /// <summary>The options that state the problem, to which a command adds how to solve it.</summary>
    public MinimizeOptions MinimizeOptions => Goal with
    {
        Names = Names,
        Lower = Description.Lower,
        Upper = Description.Upper,
        Linear = Description.Linear,
        Scale = Description.Scale,
        Logarithmic = Description.Logarithmic,
        Allowed = Description.Allowed,
        Varies = Description.Varies,
    };

    /// <summary>
    /// The same for a check, which measures a logarithmic variable relative to its size at the point, and holds
    /// a discrete one where it is.
    /// </summary>
    public CheckOptions CheckOptions =>
        Goal.Cases is not null ? throw new ArgumentException("A check takes no cases.") : new()
        {
            Names = Names,
            Outputs = Goal.Outputs,
            Objective = Goal.Objective,
            Fit = Goal.Fit,
            Maximize = Maximize,
            Constraints = Goal.Constraints,
            Definitions = Goal.Definitions,
            Feasibility = Goal.Feasibility,
            Lower = Holding(Lower, Math.Max),
            Upper = Holding(Upper, Math.Min),
            Linear = Description.Linear,
            Scale = [.. Start.Select((x, i) => GivenScale(i) * (Description.Logarithmic?[i] == true ? x : 1))],
        };

    public ValueTask DisposeAsync() => (Blackbox as IAsyncDisposable)?.DisposeAsync() ?? ValueTask.CompletedTask;

    /// <summary>Why a run failed, with advice for the commonest mistake in wrapping a program.</summary>
    public string Explain(string failure) => KeptDirectory is not null && MissingFile().IsMatch(failure)
        ? $"{Excerpt.OneLine(failure)} {FolderAdvice}"
        : Excerpt.OneLine(failure);

    private double[] Holding(double[] bounds, Func<double, double, double> tighter) => [.. bounds.Select((bound, i) =>
        Description.Allowed?[i] is not { } allowed ? bound
        : allowed.Labels is not null
        ? throw new ArgumentException($"{Names[i]} is a choice, which a check cannot take.")
        : allowed.Nearest(Start[i]) == Start[i] ? tighter(bound, Start[i])
        : throw new ArgumentException(
            $"{Names[i]} = {NumberText.Format(Start[i])} is not one of its allowed values."))];

    private double GivenScale(int i) => Description.Scale?[i] is { } given && !double.IsNaN(given) ? given : 1;

    [GeneratedRegex("stderr: .*(no such file|not found|not exist|no module named|cannot open|can't open)",
        RegexOptions.IgnoreCase)]
    private static partial Regex MissingFile();
}
