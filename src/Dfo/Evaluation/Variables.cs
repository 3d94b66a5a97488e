using Dfo.Curvature;

namespace Dfo.Evaluation;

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

    public double[] ToSearch(double[] x)
    {
        double[] y = [.. x];
        for (int i = 0; i < y.Length; i++)
        {
            if (Logarithmic[i]) y[i] = Math.Log(Math.Max(0, x[i]) / userStart[i]);
        }

        return y;
    }

    /// <summary>A discrete variable gets its nearest allowed value, so that no call can get another.</summary>
    public double[] ToUser(double[] y)
    {
        double[] x = [.. y];
        for (int i = 0; i < x.Length; i++)
        {
            if (!Logarithmic[i]) continue;
            double lower = Math.Max(UserRegion.Lower[i], double.Epsilon), upper = UserRegion.Upper[i];
            x[i] = y[i] <= Region.Lower[i] ? lower
                : y[i] >= Region.Upper[i] ? upper
                : Math.Clamp(userStart[i] * Math.Exp(y[i]), lower, upper);
        }

        foreach (int i in Lattice.Discrete) x[i] = Lattice[i]!.Nearest(x[i]);
        return x;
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
