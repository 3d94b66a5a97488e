using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>One side of a constraint, normal·x ≥ limit, or an equality. The normal has length 1, or is zero.</summary>
internal sealed class Halfspace
{
    /// <summary>
    /// Takes over the row, which it multiplies by the side, 1 for a lower limit or −1 for an upper one.
    /// </summary>
    public Halfspace(double[] row, double limit, int side = 1)
    {
        double length = Vectors.Normalize(row);
        Vectors.Scale(row, side);
        Normal = row;
        Length = side * (length > 0 ? length : 1);
        Limit = limit / Length;
    }

    public double[] Normal { get; }

    public double Limit { get; }

    /// <summary>The user's row is this multiple of the normal.</summary>
    public double Length { get; }

    public bool IsEquality { get; private init; }

    /// <summary>The variable of a bound, or the number of variables plus the index of a linear constraint.</summary>
    public int Source { get; private init; } = int.MaxValue;

    public bool IsBound => Source < Normal.Length;

    public string Name => !IsBound ? $"linear constraint {Source - Normal.Length + 1}"
        : $"the {(IsEquality ? "bounds" : Length > 0 ? "lower bound" : "upper bound")} on variable {Source + 1}";

    /// <summary>row·x = limit. It takes over the row.</summary>
    public static Halfspace Equality(double[] row, double limit) => new(row, limit) { IsEquality = true };

    /// <summary>Every finite limit of a region, bounds first, in the variables divided by the scale.</summary>
    public static List<Halfspace> Of(Polyhedron region, double[] scale)
    {
        List<Halfspace> halfspaces = [];
        int n = region.Size;
        for (int source = 0; source < n + region.Linear.Count; source++)
        {
            var linear = source < n ? null : region.Linear[source - n];
            var (lower, upper) = linear is null
                ? (region.Lower[source], region.Upper[source])
                : (linear.Lower, linear.Upper);
            if (double.IsFinite(lower))
                halfspaces.Add(new(Row(), lower) { Source = source, IsEquality = lower == upper });
            if (double.IsFinite(upper) && lower < upper) halfspaces.Add(new(Row(), upper, -1) { Source = source });

            double[] Row() => [.. (linear?.Row ?? Vectors.Unit(n, source)).Select((entry, i) => entry * scale[i])];
        }

        return halfspaces;
    }

    /// <summary>normal·x.</summary>
    public double Rate(ReadOnlySpan<double> x) => IsBound ? Normal[Source] * x[Source] : Vectors.Dot(Normal, x);

    public double Slack(ReadOnlySpan<double> x) => Rate(x) - Limit;
}
