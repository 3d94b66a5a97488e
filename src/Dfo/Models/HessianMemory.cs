using Dfo.Curvature.Factorizations;
using Dfo.Geometry;

namespace Dfo.Models;

/// <summary>
/// A running mean of one output's Hessians, as the prior mean of its fit. With many variables the fit has too few
/// points for a whole Hessian, and this keeps what the points that it had to drop have shown.
/// </summary>
internal sealed class HessianMemory(Frame frame)
{
    private const double Rate = 0.1;

    // The mean is in the frame and the output's own units, and the prior in radii and typical changes.
    private readonly double[][] mean = Rows.Create(frame.Size, frame.Size), prior = Rows.Create(frame.Size, frame.Size);
    private readonly double[][] latest = Rows.Create(frame.Size, frame.Size);
    private double factor;

    public void Clear() => Array.ForEach(mean, Array.Clear);

    /// <summary>Sets the prior for a new fit. It is 0 unless points have had to be dropped.</summary>
    public void Follow(TrustRegion region, double unit, bool isUsed)
    {
        if (!ReferenceEquals(frame, region.Frame))
        {
            double[][] mixing = Array.ConvertAll(region.Frame.Axes, axis => frame.Step(axis));
            for (int k = 0; k < mean.Length; k++) Rows.Multiply(mean, mixing[k], latest[k]);
            for (int k = 0; k < mean.Length; k++) Rows.Multiply(mixing, latest[k], mean[k]);
        }

        (frame, factor) = (region.Frame, region.Radius * region.Radius / unit);
        for (int k = 0; k < mean.Length; k++) prior[k] = Vectors.Scaled(mean[k], isUsed ? factor : 0);
    }

    /// <summary>Takes in the Hessian that the fit has added to the prior.</summary>
    public void Learn(Action<double[][]> write)
    {
        write(latest);
        AddCurvature(latest, 1);
        for (int k = 0; k < mean.Length; k++)
        {
            Vectors.Scale(mean[k], 1 - Rate);
            Rows.AddTo(mean[k], Rate / factor, latest[k]);
        }
    }

    public double Value(double[] u) => 0.5 * Rows.Dot(u, Frame.Product(prior, u));

    public void AddSlope(double[] u, double[] gradient) => Rows.AddTo(gradient, 1, Frame.Product(prior, u));

    public void AddCurvature(double[][] hessian, double weight)
    {
        for (int k = 0; k < mean.Length; k++) Rows.AddTo(hessian[k], weight, prior[k]);
    }
}
