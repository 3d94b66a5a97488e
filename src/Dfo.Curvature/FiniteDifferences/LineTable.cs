using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using MathNet.Numerics;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>A few values along a random feasible line through x, at nodes from −1 to 1 in units of the span.</summary>
internal sealed record LineTable(double Span, double[] Nodes, double[] Values)
{
    // Uneven, so that rounding errors do not line up. One node is x itself: 0, or −1 on a one-sided line.
    public static readonly double[] SevenNodes = [-1, -0.683, -0.307, 0, 0.359, 0.641, 1];
    public static readonly double[] FourNodes = [-1, -0.307, 0, 0.641];
    public static readonly double[] FiveNodes = [-1, -0.587, 0, 0.631, 1];

    /// <summary>The line's unit direction.</summary>
    public double[] Line { get; private init; } = [];

    public double Largest => Values.Max(Math.Abs);

    public double Range => Values.Max() - Values.Min();

    /// <summary>Whether rounding in f hides the differences between the nodes.</summary>
    public bool IsFlat => Values.Distinct().Count() <= Values.Length / 2;

    /// <summary>Null if a value is missing. The span is shortened to fit the feasible set.</summary>
    public static async ValueTask<LineTable?> ReadAsync(
        Sampler sampler, StencilFrame frame, int seed, double span, double[] nodes)
    {
        double[] line = frame.Direction(RandomCoefficients(frame, new Random(seed)));
        double origin = frame.Axes.Any(axis => axis.IsOneSided) ? -1 : 0;
        span = origin < 0
            ? frame.Walls.Room(line, 2 * span) / 2
            : frame.Walls.RoomBothWays(line, span);

        // In one variable the line is ±1, and a round span would give round values, which look like rounded ones.
        span *= Math.PI / 3.2;
        double[] others = [.. nodes.Where(node => node != origin)];
        double[] values = await sampler.ValuesAsync(
            [.. others.Select(node => Array.ConvertAll(line, entry => (node - origin) * span * entry))])
                .ConfigureAwait(false);
        return values.Any(double.IsNaN)
            ? null
            : new LineTable(span, [origin, .. others], [sampler.Centre, .. values]) { Line = line };
    }

    /// <summary>Coefficients that move every axis by about its step, and the one-sided ones forwards.</summary>
    public static double[] RandomCoefficients(StencilFrame frame, Random random) => Array.ConvertAll(
        frame.Axes,
        axis => axis.Step * (0.5 + random.NextDouble()) * (random.Next(2) == 0 || axis.IsOneSided ? 1 : -1));

    /// <summary>The coefficients of the least-squares polynomial in the node, constant first.</summary>
    public double[] Polynomial(int degree) => Fit.Polynomial(Nodes, Rises(), degree);

    /// <summary>The standard deviation of what a polynomial of this degree leaves unexplained.</summary>
    public double Scatter(int degree)
    {
        double[] polynomial = Polynomial(degree);
        double[] residuals =
            [.. Rises().Select((rise, k) => rise - MathNet.Numerics.Polynomial.Evaluate(Nodes[k], polynomial))];
        return Vectors.Norm(residuals) / Math.Sqrt(Nodes.Length - degree - 1);
    }

    /// <summary>
    /// An estimate of the Hessian's Lipschitz constant. One line sees about 1/√k of a third derivative's norm. The
    /// fourth derivative stands in where symmetry hides the third, unless the error of the values explains it.
    /// </summary>
    public double Lipschitz(int axes, double valueError)
    {
        double[] terms = Array.ConvertAll(Polynomial(4), Math.Abs);
        double fourth = Math.Max(0, terms[4] - (3 * valueError));
        return 2 * Math.Sqrt(axes) * ((6 * terms[3]) + (12 * fourth)) / Math.Pow(Span, 3);
    }

    private double[] Rises() => Array.ConvertAll(Values, value => value - Values[0]);
}
