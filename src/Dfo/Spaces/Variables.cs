using Dfo.Curvature;

namespace Dfo.Spaces;

/// <summary>
/// The user's variables beside the ones that are searched. They differ where a variable is logarithmic: there the
/// search moves ln(x / x₀), so that the start maps back to itself bit for bit.
/// </summary>
internal sealed class Variables
{
    private readonly double[] userStart;

    public Variables(double[] start, Polyhedron region, bool[] logarithmic, Lattice lattice)
    {
        Lattice = lattice;
        userStart = start;
        UserRegion = region;
        Logarithmic = logarithmic;
        Start = ToSearch(start);
        Region = new Polyhedron(ToSearch(region.Lower), ToSearch(region.Upper), region.Linear);
    }

    public Polyhedron UserRegion { get; }

    public bool[] Logarithmic { get; }

    public Lattice Lattice { get; }

    public bool HasLogarithms => Logarithmic.Contains(true);

    public double[] Start { get; }

    public Polyhedron Region { get; }

    /// <summary>
    /// Whether the blackbox may be called at a point, given in the searched variables and the user's.
    /// </summary>
    public bool Allows(double[] y, double[] x) =>
        UserRegion.Contains(x) && (!HasLogarithms || Region.Contains(y)) && Lattice.Contains(x);

    /// <summary>Whether a variable is searched as it is, and no equality ties it to others.</summary>
    public bool IsLoose(int i) => !Logarithmic[i] && !Region.Linear.Any(row => row.IsEquality && row.Row[i] != 0);

    public double ToSearch(int i, double x) => Logarithmic[i] ? Math.Log(Math.Max(0, x) / userStart[i]) : x;

    public double[] ToSearch(double[] x)
    {
        double[] y = new double[x.Length];
        for (int i = 0; i < y.Length; i++) y[i] = ToSearch(i, x[i]);
        return y;
    }

    public double ToUser(int i, double y)
    {
        if (!Logarithmic[i]) return y;
        double lower = Math.Max(UserRegion.Lower[i], double.Epsilon), upper = UserRegion.Upper[i];
        return y <= Region.Lower[i]
            ? lower
            : y >= Region.Upper[i] ? upper : Math.Clamp(userStart[i] * Math.Exp(y), lower, upper);
    }

    /// <summary>A discrete variable gets its nearest allowed value, so that no call can get another.</summary>
    public double[] ToUser(double[] y)
    {
        double[] x = new double[y.Length];
        for (int i = 0; i < x.Length; i++) x[i] = ToUser(i, y[i]);
        foreach (int i in Lattice.Discrete) x[i] = Lattice[i]!.Nearest(x[i]);
        return x;
    }

    /// <summary>
    /// The point with allowed values, kept within the linear constraints if a short search finds how.
    /// </summary>
    public double[] Snap(double[] y)
    {
        if (Lattice.Discrete.Length == 0) return y;
        double[] x = ToUser(y);
        if (!UserRegion.Contains(x))
            x = Lattice.Near(UserRegion, [.. y.Select((value, i) => ToUser(i, value))], mostBranches: 200) ?? x;
        return [.. y.Select((value, i) => Logarithmic[i] && Lattice[i] is null ? value : ToSearch(i, x[i]))];
    }

    /// <summary>
    /// Restates a verdict at the user's point x, where a step in a logarithm moves x in proportion to itself.
    /// </summary>
    public CurvatureResult ToUser(CurvatureResult result, double[] x)
    {
        if (!HasLogarithms) return result;
        double[]? direction = Stretch(result.Direction);
        double length = Math.Sqrt(direction?.Sum(value => value * value) ?? 1);
        return result with
        {
            Scale = Stretch(result.Scale),
            Direction = direction?.Select(value => value / length).ToArray(),
        };

        double[]? Stretch(IReadOnlyList<double>? vector) =>
            vector?.Select((value, i) => Logarithmic[i] ? value * x[i] : value).ToArray();
    }
}
