using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences.Guided;

/// <summary>A function near x, on steps along which its Hessian plus εI is the identity.</summary>
/// <param name="Steps">The steps as columns, in the scaled variables.</param>
/// <param name="Slopes">The slope along each.</param>
/// <param name="Doubt">A bound below 1 on the norm of the identity's error.</param>
internal sealed record UnitBowl(DenseBlock Steps, double[] Slopes, double Doubt)
{
    /// <summary>A gain below this share of the value is none.</summary>
    private const double Trifle = 1e-9;

    /// <summary>The ε that is included.</summary>
    public double Shift { get; init; }

    /// <summary>The verdict, which is nonnegative.</summary>
    /// <param name="blank">The result to fill in.</param>
    /// <param name="value">f(x).</param>
    /// <param name="hiddenGain">The gain that errors in the values and the slopes could feign.</param>
    /// <param name="reach">The length, in the steps' own units, over which the bowl was seen to hold.</param>
    public CurvatureResult Describe(CurvatureResult blank, double value, double hiddenGain, double reach)
    {
        // As the largest eigenvalue of the inverse, the lowest curvature keeps its digits however uneven the steps are.
        double lowest = 1 / Spectrum.Of(Steps.TransposeTimes(Steps)).Values[^1];
        double[] newton = Steps.Times(Vectors.Scaled(Slopes, -1));
        double gain = Vectors.Dot(Slopes, Slopes) / 2, within = FirstOrder.StationaryWithin;
        double[] gradient = NullSpace.Of(Steps.Rows, [.. Enumerable.Range(0, Steps.Columns).Select(k => Steps.Column(k).ToArray())])
            .ShortestSolution(Slopes);
        double h = reach / Math.Sqrt(lowest), margin = Doubt * lowest;
        return Verdicts.Judge(blank with
        {
            Lambda = lowest - Shift,
            Floor = lowest - Shift,
            Margin = margin,
            H = h,
            Lipschitz = 0,
            Block = [.. Enumerable.Range(0, Steps.Rows).Where(i => Steps.Row(i).Any(entry => entry != 0))],
            GradientNorm = Vectors.Norm(gradient),
            Downhill = newton,
            Newton = (newton, gain),
            Stationary = gain <= hiddenGain + (Trifle * Math.Abs(value))
                || (Vectors.Norm(newton) <= within && gain <= within * Math.Max(1, Math.Abs(value))),
        }) with
        {
            // What the margin says of the third derivative, if it is all put down to that.
            Lipschitz = margin / h,
            PaperBound = new ErrorBounds(margin / h, 0).Paper(Steps.Rows, h),
        };
    }
}
