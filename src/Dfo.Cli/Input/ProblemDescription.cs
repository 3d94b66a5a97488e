using Dfo.Curvature;
using Dfo.Problems;

namespace Dfo.Cli.Input;

/// <summary>
/// The variables and constraints as one source gives them: a built-in problem, a file or flags. Null is unsaid.
/// </summary>
internal sealed record ProblemDescription
{
    public string[]? Names { get; init; }

    /// <summary>NaN for a variable of a problem file that has no start.</summary>
    public double[]? Start { get; init; }

    public double[]? Lower { get; init; }

    public double[]? Upper { get; init; }

    /// <summary>NaN for a variable whose scale is left open.</summary>
    public double[]? Scale { get; init; }

    public bool[]? Logarithmic { get; init; }

    public IReadOnlyList<LinearConstraint>? Linear { get; init; }

    /// <summary>Null for a variable that is continuous, and as a whole if all are.</summary>
    public AllowedValues?[]? Allowed
    {
        get;
        init => field = value?.Any(set => set is not null) == true ? value : null;
    }

    /// <summary>NaN for a variable that has none.</summary>
    public double[]? Resolution { get; init; }

    /// <summary>By the name of a variable or an output.</summary>
    public IReadOnlyDictionary<string, string>? Units { get; init; }

    /// <summary>The tolerances, by the name of a variable.</summary>
    public IReadOnlyDictionary<string, Variation>? Varies { get; init; }

    public static ProblemDescription Of(TestProblem problem) => new()
    {
        Start = [.. problem.Start],
        Lower = [.. problem.Lower],
        Upper = [.. problem.Upper],
        Linear = problem.Linear,
        Allowed = problem.StatedIn(new()).Allowed?.ToArray(),
    };

    /// <summary>What formulas may name: the variables, and the properties of those that are choices.</summary>
    public string[] Quantities() => [.. Names!.SelectMany((name, i) =>
        (Allowed?[i]?.Catalogue?.Properties ?? []).Keys.Select(property => $"{name}.{property}").Prepend(name))];

    /// <summary>What this says, and the other for the rest.</summary>
    public ProblemDescription Over(ProblemDescription? other) => new()
    {
        Names = Names ?? other?.Names,
        Start = Start ?? other?.Start,
        Lower = Lower ?? other?.Lower,
        Upper = Upper ?? other?.Upper,
        Scale = Scale ?? other?.Scale,
        Logarithmic = Logarithmic ?? other?.Logarithmic,
        Linear = Linear ?? other?.Linear,
        Allowed = Allowed ?? other?.Allowed,
        Resolution = Resolution ?? other?.Resolution,
        Varies = Varies ?? other?.Varies,
        Units = Units ?? other?.Units,
    };
}
