namespace Dfo.Curvature.Quadratic;

/// <summary>A solver's answer to a <see cref="ScaledProblem"/>, in its variables.</summary>
internal sealed record Solution(QuadraticStatus Status, double[]? X, string Message)
{
    /// <summary>One per halfspace, such that the gradient is their combination of the normals.</summary>
    public double[]? Multipliers { get; init; }

    public double[]? Direction { get; init; }

    public DescentKind? Kind { get; init; }

    public QuadraticMethod Method { get; init; }

    public int Iterations { get; init; }

    public int Escapes { get; init; }

    public static Solution Unbounded(double[] x, double[] direction, DescentKind kind)
    {
        string reason = kind == DescentKind.Linear ? "has no curvature and a negative slope" : "has negative curvature";
        string message = $"The objective {reason} along a feasible ray.";
        return new(QuadraticStatus.Unbounded, x, message) { Direction = direction, Kind = kind };
    }

    public static Solution Infeasible(IEnumerable<Halfspace> conflict)
    {
        const int MostNamed = 8;
        string[] names =
            [.. conflict.OrderBy(halfspace => halfspace.Source).Select(halfspace => halfspace.Name).Distinct()];
        string list = string.Join(", ", names.Take(MostNamed))
            + (names.Length > MostNamed ? $" and {names.Length - MostNamed} more" : "");
        return new(QuadraticStatus.Infeasible, null,
            $"No point satisfies {(names.Length > 1 ? "these together: " : "")}{list}.");
    }
}
