using Dfo.Curvature;
using Dfo.Curvature.Quadratic;

namespace Dfo.Spaces;

/// <summary>The values that each variable may take; null for a continuous one.</summary>
internal sealed class Lattice(AllowedValues?[] allowed)
{
    /// <summary>The discrete variables.</summary>
    public int[] Discrete { get; } = [.. Enumerable.Range(0, allowed.Length).Where(i => allowed[i] is not null)];

    public AllowedValues? this[int variable] => allowed[variable];

    public bool Contains(double[] x) => Array.TrueForAll(Discrete, i => allowed[i]!.Nearest(x[i]) == x[i]);

    /// <summary>The region with each discrete variable held at its value in x.</summary>
    public Polyhedron Hold(Polyhedron region, double[] x) => Discrete.Length == 0 ? region : new(
        [.. region.Lower.Select((bound, i) => allowed[i] is null ? bound : x[i])],
        [.. region.Upper.Select((bound, i) => allowed[i] is null ? bound : x[i])],
        region.Linear);

    /// <summary>The region with each discrete variable's bounds on allowed values.</summary>
    /// <exception cref="ArgumentException">A variable has no allowed value within its bounds.</exception>
    public Polyhedron Tighten(Polyhedron region, string[] names, bool[] logarithmic)
    {
        double[] lower = [.. region.Lower], upper = [.. region.Upper];
        foreach (int i in Discrete)
        {
            lower[i] = allowed[i]!.AtLeast(logarithmic[i] ? Math.Max(lower[i], double.Epsilon) : lower[i]);
            upper[i] = allowed[i]!.AtMost(upper[i]);
            if (lower[i] <= upper[i] && lower[i] < double.PositiveInfinity && upper[i] > double.NegativeInfinity)
                continue;
            throw new ArgumentException(FormattableString.Invariant(
                $"No allowed value of {names[i]} lies between its bounds {region.Lower[i]} and {region.Upper[i]}."));
        }

        return new Polyhedron(lower, upper, region.Linear);
    }

    /// <summary>
    /// An allowed point of the region near x, by branching on the nearer side first. Null if a long search finds none.
    /// </summary>
    public double[]? Near(Polyhedron region, double[] x, int mostBranches = 20_000)
    {
        Stack<Polyhedron> open = new([region]);
        for (int branches = 0; branches < mostBranches && open.TryPop(out var part); branches++)
        {
            if (FeasiblePoint.Nearest(part, x) is not { } point) continue;
            double[] rounded = [.. point.Select((value, i) => allowed[i]?.Nearest(value) ?? value)];
            if (part.Contains(rounded)) return rounded;
            if (Discrete.Length == 0) break;
            int worst = Discrete.MaxBy(i => Math.Abs(rounded[i] - point[i]));
            if (rounded[worst] == point[worst]) continue;
            var (nearer, further) = Split(part, worst, point[worst]);
            open.Push(further);
            open.Push(nearer);
        }

        return null;
    }

    /// <summary>The parts of a region on each side of a value that is not allowed.</summary>
    private (Polyhedron Nearer, Polyhedron Further) Split(Polyhedron region, int variable, double value)
    {
        double[] upper = [.. region.Upper], lower = [.. region.Lower];
        (upper[variable], lower[variable]) = (allowed[variable]!.AtMost(value), allowed[variable]!.AtLeast(value));
        Polyhedron below = new(region.Lower, upper, region.Linear), above = new(lower, region.Upper, region.Linear);
        return value - upper[variable] <= lower[variable] - value ? (below, above) : (above, below);
    }
}
