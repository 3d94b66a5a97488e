using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Poll;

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

    public void Clear()
    {
        foreach (double[] row in moments) Array.Clear(row);
    }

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

    /// <summary>Writes a unit vector along which the steps reach least, by inverse iteration.</summary>
    public void LeastCovered(double[] direction)
    {
        generic.CopyTo(direction, 0);
        if (!Factor(1e-3 * Enough * Enough)) return;
        for (int iteration = 0; iteration < 8; iteration++)
        {
            Cholesky.Solve(factor, direction);
            Vectors.Normalize(direction);
        }
    }

    private bool Factor(double shift) => Cholesky.FactorShifted(moments, shift, factor);
}
