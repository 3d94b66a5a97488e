using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Problems;

/// <summary>An objective with its start and constraints. Immutable, and safe to evaluate concurrently.</summary>
public sealed record TestProblem
{
    internal TestProblem(string name, string description, double[] start, Func<double[], double> objective)
    {
        Name = name;
        TableName = name;
        Description = description;
        Start = Array.AsReadOnly(start);
        Objective = objective;
        Region = Polyhedron.Create(start.Length, null, null, null);
    }

    /// <summary>The name by which <see cref="ProblemCatalog.Find"/> knows it.</summary>
    public string Name { get; internal init; }

    /// <summary>One line on what the problem is.</summary>
    public string Description { get; internal init; }

    /// <summary>The standard start, which meets the bounds and the linear constraints.</summary>
    public IReadOnlyList<double> Start { get; internal init; }

    /// <summary>The lower bounds; −∞ where there is none.</summary>
    public IReadOnlyList<double> Lower => Array.AsReadOnly(Region.Lower);

    /// <summary>The upper bounds; +∞ where there is none.</summary>
    public IReadOnlyList<double> Upper => Array.AsReadOnly(Region.Upper);

    /// <summary>The linear constraints, if any.</summary>
    public IReadOnlyList<LinearConstraint> Linear => [.. Region.Linear];

    /// <summary>The minimum that the start leads to, or NaN if it is not known. A lower one may lie far away.</summary>
    public double Minimum { get; internal init; } = double.NaN;

    /// <summary>A point with the value <see cref="Minimum"/>, to the digits published; null if none is known.</summary>
    internal double[]? Solution { get; init; }

    /// <summary>The name in tables of results, which give the suite in a column of its own.</summary>
    internal string TableName { get; init; }

    internal Polyhedron Region { get; init; }

    internal Func<double[], double> Objective { get; init; }

    /// <summary>
    /// All that the blackbox gives: a fit's residuals, or f and then one number for each of <see cref="Limits"/>. Null
    /// if it gives f alone.
    /// </summary>
    internal Func<double[], double[]>? Outputs { get; init; }

    internal IReadOnlyList<Limit> Limits { get; init; } = [];

    /// <summary>
    /// The share of the first gap that a point truly leaves, if the outputs hide that; NaN if infeasible.
    /// </summary>
    internal Func<double[], double>? Score { get; init; }

    /// <summary>With several objectives, which then take the place of f among the outputs, their front.</summary>
    internal Fronts.TrueFront? Front { get; init; }

    /// <summary>The names of those objectives.</summary>
    internal string[]? Objectives => Front?.Ideal.Select((_, i) => $"f{i + 1}").ToArray();

    /// <summary>How a fit's residuals make f; null if this is no fit.</summary>
    internal Loss? Loss { get; init; }

    /// <summary>Which variables are whole numbers; null if none is.</summary>
    internal bool[]? Integers { get; init; }

    /// <summary>The outputs as a run declares them; null for a single number.</summary>
    internal string[]? OutputNames => Outputs is null ? null
        : Loss is null ? [.. Objectives ?? ["f"], .. Limits.Select((_, i) => $"c{i + 1}")]
        : [$"residual[{Outputs([.. Start]).Length}]"];

    /// <summary>The limits as formulas of <see cref="OutputNames"/>.</summary>
    internal IEnumerable<string> Constraints => Limits.Select((limit, i) =>
    {
        string name = $"c{i + 1}", lower = NumberText.Format(limit.Lower), upper = NumberText.Format(limit.Upper);
        return limit.Lower == limit.Upper ? $"{name} == {lower}"
            : double.IsInfinity(limit.Upper) ? $"{name} >= {lower}"
            : double.IsInfinity(limit.Lower) ? $"{name} <= {upper}"
            : $"{lower} <= {name} <= {upper}";
    });

    internal int Size => Start.Count;

    /// <summary>
    /// The objective's value at x, which it leaves unchanged. In the suite <c>hs-nonlinear</c> there are nonlinear
    /// constraints too, which this value ignores.
    /// </summary>
    /// <exception cref="ArgumentException">The length of x is not that of <see cref="Start"/>.</exception>
    public double Evaluate(double[] x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return x.Length == Size
            ? Objective(x)
            : throw new ArgumentException($"The problem {Name} has {Size} variables, not {x.Length}.");
    }

    /// <summary>The name and the description.</summary>
    public override string ToString() => $"{Name}: {Description}";

    internal TestProblem AsFit(Func<double[], double[]> residuals, Loss loss) => this with
    {
        Outputs = residuals,
        Loss = loss,
        Objective = loss switch
        {
            Dfo.Loss.Squares => x => Formula.Squares(residuals(x)),
            Dfo.Loss.Absolute => x => residuals(x).Sum(Math.Abs),
            _ => x => residuals(x).Select(Math.Abs).Aggregate(Math.Max),
        },
    };

    /// <summary>The options, with all that a solver may know of this problem.</summary>
    internal MinimizeOptions StatedIn(MinimizeOptions options) => options with
    {
        Lower = Lower,
        Upper = Upper,
        Linear = Linear,
        Outputs = OutputNames,
        Objectives = Objectives?.Select(name => (Objective)name),
        Constraints = Limits.Count > 0 ? [.. Constraints] : null,
        Fit = Loss is { } loss ? new() { Loss = loss } : null,
        Allowed = Integers?.Select(whole => whole ? AllowedValues.Integers : null),
    };
}
