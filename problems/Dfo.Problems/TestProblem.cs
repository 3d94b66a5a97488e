using Dfo.Curvature;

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

    /// <summary>The standard start, which is feasible.</summary>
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

    internal int Size => Start.Count;

    /// <summary>The objective's value at x, which it leaves unchanged.</summary>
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
}
