using Dfo.Curvature.Factorizations;

namespace Dfo.Geometry;

/// <summary>
/// Which directions the points near the centre leave uncovered: the low eigenvectors of Σ u·uᵀ over their steps.
/// </summary>
internal sealed class Coverage(int size)
{
    /// <summary>A direction is covered if the steps reach this share of the radius along it.</summary>
    private const double Enough = 0.2;

    private readonly double[][] moments = Rows.Triangle(size);
    private readonly double[][] factor = Rows.Triangle(size);
    private readonly double[] generic = Vectors.Generic(size);

    /// <summary>Counts a step; one longer than the radius counts as if it had that length.</summary>
    public void Add(double[] step, double radius)
    {
        double weight = 1 / Math.Max(radius * radius, Rows.Dot(step, step));
        for (int k = 0; k < size; k++) Rows.AddTo(moments[k], weight * step[k], step.AsSpan(0, k + 1));
    }

    /// <summary>Counts a unit direction as covered so well that no poll has a part along it.</summary>
    public void Exclude(double[] direction)
    {
        for (int k = 0; k < size; k++) Rows.AddTo(moments[k], 1e4 * direction[k], direction.AsSpan(0, k + 1));
    }

    public bool IsComplete() => Factor(-Enough * Enough);

    /// <summary>
    /// A unit vector along which the steps reach least, by inverse iteration. It then counts as covered.
    /// </summary>
    public double[] TakeLeastCovered()
    {
        double[] direction = [.. generic];
        for (int left = Factor(1e-3 * Enough * Enough) ? 8 : 0; left > 0; left--)
        {
            Cholesky.Solve(factor, direction);
            Vectors.Normalize(direction);
        }

        Add(direction, 1);
        return direction;
    }

    private bool Factor(double shift) => Cholesky.FactorShifted(moments, shift, factor);
}
