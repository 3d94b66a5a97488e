using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Geometry;

/// <summary>
/// Finds the walls that hold back steepest descent: those with a positive weight in the nonnegative combination of
/// normals nearest to −g. Lawson and Hanson's method keeps them independent, so degenerate corners need no rule of
/// their own.
/// </summary>
internal sealed class ConeProjection(int size)
{
    private readonly double[][] gram = Rows.Triangle(size);
    private readonly double[] weights = new double[size];
    private readonly double[] trial = new double[size];
    private readonly double[] residual = new double[size];
    private readonly List<int> holding = [];

    /// <summary>The part of the gradient that the holding walls leave.</summary>
    public ReadOnlySpan<double> Residual => residual;

    /// <summary>The holding walls among those touched. The list is reused by the next call.</summary>
    public List<int> Holding(Walls walls, List<int> touched, double[] gradient)
    {
        holding.Clear();
        gradient.CopyTo(residual, 0);
        double tolerance = 1e-10 * Vectors.Norm(gradient);
        for (int round = 0; round < 3 * touched.Count && holding.Count < size; round++)
        {
            int strongest = -1;
            double push = tolerance;
            foreach (int wall in touched)
            {
                double into = -Rows.Dot(residual, walls.Normal(wall));
                if (into > push && !holding.Contains(wall)) (strongest, push) = (wall, into);
            }

            if (strongest < 0) break;
            holding.Add(strongest);
            if (!FactorRow(walls, holding.Count - 1))
            {
                holding.RemoveAt(holding.Count - 1);
                break;
            }

            weights[holding.Count - 1] = 0;
            Rebalance(walls, gradient);
            gradient.CopyTo(residual, 0);
            for (int k = 0; k < holding.Count; k++) Rows.AddTo(residual, weights[k], walls.Normal(holding[k]));
        }

        return holding;
    }

    /// <summary>
    /// Moves the weights toward their least-squares values, letting go of each wall whose weight reaches zero.
    /// </summary>
    private void Rebalance(Walls walls, double[] gradient)
    {
        while (holding.Count > 0)
        {
            int count = holding.Count, leaving = -1;
            for (int k = 0; k < count; k++) trial[k] = -Rows.Dot(gradient, walls.Normal(holding[k]));
            Cholesky.Solve(gram, trial.AsSpan(0, count));

            double fraction = 1;
            for (int k = 0; k < count; k++)
            {
                if (trial[k] < 0 && weights[k] / (weights[k] - trial[k]) < fraction)
                    (leaving, fraction) = (k, weights[k] / (weights[k] - trial[k]));
            }

            for (int k = 0; k < count; k++) weights[k] += fraction * (trial[k] - weights[k]);
            if (leaving < 0) return;
            holding.RemoveAt(leaving);
            Array.Copy(weights, leaving + 1, weights, leaving, count - leaving - 1);
            for (int k = leaving; k < holding.Count; k++) FactorRow(walls, k);
        }
    }

    private bool FactorRow(Walls walls, int k)
    {
        for (int j = 0; j <= k; j++) gram[k][j] = Rows.Dot(walls.Normal(holding[k]), walls.Normal(holding[j]));
        return Cholesky.Extend(gram, k) && gram[k][k] > 1e-7;
    }
}
