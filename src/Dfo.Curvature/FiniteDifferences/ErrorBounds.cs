using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// How wrong a finite difference can be, if the Hessian has the Lipschitz constant L wherever the stencil reaches and
/// each value is within δ. A second difference is a mean of second derivatives, so L is multiplied by the mean
/// distance from x. docs/verdicts.md derives the constants.
/// </summary>
internal readonly record struct ErrorBounds(double Lipschitz, double Noise)
{
    /// <summary>The mean distance from x, in steps, of a central second difference.</summary>
    public const double Central = 1.0 / 3;

    /// <summary>The same for a one-sided difference, and a bound on it for a mixed one on any two axes.</summary>
    public const double OneSided = 1;

    /// <summary>An estimated margin is at least this many times any error that was seen.</summary>
    public const double Distrust = 3;

    /// <summary>The mean distance from a corner of the unit square, (√2 + asinh 1)/3, rounded up.</summary>
    private const double Square = 0.7652;

    /// <summary>The step that makes the margin of k axes least.</summary>
    public double BestStep(int k) =>
        Math.Cbrt(8 * k * Noise / (Lipschitz * Math.Max(5.0 / 3 * Math.Sqrt(k), Central + (Square * (k - 1)))));

    /// <summary>Hare and Royer's Lemma 2.7, which fails for large n.</summary>
    public double Paper(int n, double h) => 5.0 / 3 * Math.Sqrt(n) * Lipschitz * h;

    public double Slope(Axis axis) => axis.IsOneSided
        ? (Lipschitz * axis.Step * axis.Step / 3) + (4 * Noise / axis.Step)
        : (Lipschitz * axis.Step * axis.Step / 6) + (Noise / axis.Step);

    /// <summary>A second difference whose mean distance from x is <paramref name="reach"/> steps.</summary>
    public double Difference(double reach, double step) => (Lipschitz * reach * step) + (4 * Noise / step / step);

    /// <summary>The largest row sum of the entries' errors, which bounds the error of every eigenvalue.</summary>
    public double Block(Axis[] axes, bool areOrthogonal)
    {
        double largest = 0, mixed = areOrthogonal ? Square : OneSided;
        foreach (var row in axes)
        {
            double sum = 0, diagonal = row.IsOneSided ? OneSided : Central;
            foreach (var column in axes)
            {
                double reach = ReferenceEquals(row, column) ? diagonal : mixed;
                sum += (Lipschitz * reach * Math.Max(row.Step, column.Step)) + (4 * Noise / row.Step / column.Step);
            }

            largest = Math.Max(largest, sum);
        }

        return largest;
    }
}
