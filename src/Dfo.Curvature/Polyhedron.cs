using System.Globalization;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature;

/// <summary>The feasible set: bounds, which hold exactly, and linear constraints, which hold to rounding.</summary>
internal sealed class Polyhedron(double[] lower, double[] upper, IReadOnlyList<LinearConstraint> linear)
{
    private const double RelativeRounding = 2e-14;

    public double[] Lower { get; } = lower;

    public double[] Upper { get; } = upper;

    public IReadOnlyList<LinearConstraint> Linear { get; } = linear;

    public int Size => Lower.Length;

    /// <summary>Checks a user's constraints on n variables. Missing bounds are infinite.</summary>
    public static Polyhedron Create(
        int n, IEnumerable<double>? lower, IEnumerable<double>? upper, IEnumerable<LinearConstraint>? linear)
    {
        double[] low = Bounds(n, lower, "lower", double.NegativeInfinity);
        double[] high = Bounds(n, upper, "upper", double.PositiveInfinity);
        for (int i = 0; i < n; i++)
        {
            if (!(low[i] <= high[i]) || double.IsPositiveInfinity(low[i]) || double.IsNegativeInfinity(high[i]))
            {
                throw new ArgumentException(string.Create(
                    CultureInfo.InvariantCulture,
                    $"No value of variable {i + 1} lies between its lower bound {low[i]} "
                    + $"and its upper bound {high[i]}."));
            }
        }

        LinearConstraint[] rows = [.. linear ?? []];
        int bad = Array.FindIndex(rows, row => row.Row.Length != n);
        if (bad >= 0)
        {
            throw new ArgumentException(
                $"Linear constraint {bad + 1} has {rows[bad].Row.Length} coefficients for {n} variables.");
        }

        return new Polyhedron(low, high, rows);
    }

    /// <summary>How far rounding alone can move a·x.</summary>
    public static double Tolerance(ReadOnlySpan<double> row, ReadOnlySpan<double> x)
    {
        double size = 0;
        for (int i = 0; i < x.Length; i++) size += Math.Abs(row[i] * x[i]);
        return RelativeRounding * size;
    }

    public bool Contains(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (!(double.IsFinite(x[i]) && Lower[i] <= x[i] && x[i] <= Upper[i])) return false;
        }

        foreach (var constraint in Linear)
        {
            if (Violation(constraint, x) > Tolerance(constraint.Row, x)) return false;
        }

        return true;
    }

    public static double Violation(LinearConstraint constraint, ReadOnlySpan<double> x)
    {
        double value = Vectors.Dot(constraint.Row, x);
        return Math.Max(0, Math.Max(constraint.Lower - value, value - constraint.Upper));
    }

    /// <summary>Moves x onto the bounds that rounding made it cross.</summary>
    public void Clamp(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++) x[i] = Math.Clamp(x[i], Lower[i], Upper[i]);
    }

    private static double[] Bounds(int n, IEnumerable<double>? given, string side, double missing)
    {
        double[] bounds = [.. given ?? Enumerable.Repeat(missing, n)];
        return bounds.Length == n
            ? bounds
            : throw new ArgumentException($"There are {bounds.Length} {side} bounds for {n} variables.");
    }
}
