using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Spaces;

namespace Dfo.Models;

/// <summary>
/// Sees each positive variable on a scale like the logarithm's, on which the power laws of engineering are nearly
/// straight. The map is asinh(x/softness), so that it reaches 0, and is stretched to have slope 1 at the centre.
/// </summary>
internal sealed class InputTransform(TrustRegion region, double[] scale)
{
    /// <summary>The softness, in scales, of a variable that may reach 0. Below it the map is straight.</summary>
    private const double SoftAtZero = 0.3;

    private readonly int[] positive = Positive(region.Variables);
    private readonly double[] rates = Array.ConvertAll(scale, _ => 1.0), bends = new double[scale.Length];
    private readonly Frame frame = region.Frame;

    /// <summary>The variables that are known to be positive, and that no equality ties to others.</summary>
    public static int[] Positive(Variables variables) => [.. Enumerable.Range(0, variables.Start.Length).Where(i =>
        variables.Region.Lower[i] >= 0 && variables.Region.Lower[i] < variables.Region.Upper[i]
        && variables.IsLoose(i))];

    /// <summary>Replaces a displacement from the centre with its image.</summary>
    public void Apply(double[] displacement)
    {
        foreach (int i in positive)
        {
            double lower = frame.Region.Lower[i], centre = region.Centre.Point[i], move = displacement[i];
            double softness = lower > 0 ? Math.Max(lower, 1e-2 * centre) : SoftAtZero * scale[i];
            double from = double.Hypot(centre, softness), to = double.Hypot(centre + move, softness);

            // The difference of two asinh, in a form that does not cancel for short moves.
            double sine = centre * (centre + move) > 0
                ? move * ((2 * centre) + move) / (((centre + move) * from) + (centre * to))
                : (((centre + move) * from) - (centre * to)) / softness / softness;
            displacement[i] = from * Math.Asinh(sine);
            (rates[i], bends[i]) = (from / to, -from * (centre + move) / (to * to * to));
        }
    }

    /// <summary>The image of a step. The slopes and Hessians below are then those at this step.</summary>
    public double[] Map(double[] u)
    {
        double[] moves = Vectors.Scaled(frame.Displacement(u), region.Radius);
        Apply(moves);
        return region.InRadii(moves);
    }

    /// <summary>Replaces a gradient by the image with that by the step.</summary>
    public void PullBack(double[] gradient)
    {
        double[] byVariable = frame.Combination(frame.Duals, gradient);
        foreach (int i in positive) byVariable[i] *= rates[i];
        Rows.Multiply(frame.Axes, byVariable, gradient);
    }

    /// <summary>The same for a Hessian, given the gradient by the image.</summary>
    public void PullBack(double[] gradient, double[][] hessian)
    {
        double[][] jacobian = Array.ConvertAll(frame.Axes, axis => frame.Step([.. axis.Zip(rates, (a, b) => a * b)]));
        double[][] product = Array.ConvertAll(jacobian, column => Frame.Product(hessian, column));
        double[] byVariable = frame.Combination(frame.Duals, gradient);
        foreach (var (k, axis) in frame.Axes.Index())
        {
            Rows.Multiply(jacobian, product[k], hessian[k]);
            double[] bent = [.. axis.Select((entry, i) => byVariable[i] * bends[i] * entry)];
            Rows.AddTo(hessian[k], region.Radius, Frame.Product(frame.Axes, bent));
        }
    }
}
