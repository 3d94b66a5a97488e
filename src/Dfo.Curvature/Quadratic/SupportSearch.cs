using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// The exhaustive search behind <see cref="Copositivity"/>. By Cottle, Habetler and Lemke, a smallest block that is not
/// copositive is positive definite but for its last pivot, and that pivot's conjugate direction is nonnegative. So it
/// is enough to walk through the positive definite blocks, extending one Cholesky factor by a column at a time.
/// </summary>
internal sealed class SupportSearch(DenseBlock matrix, IReadOnlyList<bool> free)
{
    private const int BlockLimit = 1 << 18;
    private const int AlwaysAffordable = 18;

    private readonly ConjugateDirections reduced = new(DenseBlock.Identity(matrix.Rows), matrix.Copy());
    private long work;

    /// <summary>False if the search gave up on some part of the matrix.</summary>
    public bool Complete { get; private set; } = true;

    /// <summary>A direction in the cone whose curvature is not positive, or null.</summary>
    public double[]? FindViolation()
    {
        // Minimizing over the free coordinates leaves their Schur complement on the others.
        List<int> remaining = [.. Enumerable.Range(0, matrix.Rows)];
        foreach (int i in Enumerable.Range(0, matrix.Rows).Where(i => free[i]))
        {
            if (!(reduced.Theta[i, i] > 0)) return reduced.Y.Column(i).ToArray();
            remaining.Remove(i);
            reduced.Release(i, remaining);
        }

        foreach (int[] group in Groups(remaining).OrderBy(group => group.Length))
        {
            if (Search(reduced.Theta.Principal(group)) is { } weights)
                return reduced.Y.Times(Permutations.Scatter(weights, group, matrix.Rows));
        }

        return null;
    }

    // Coordinates that no chain of negative entries joins cannot help each other downhill.
    private IEnumerable<int[]> Groups(List<int> remaining)
    {
        while (remaining.Count > 0)
        {
            List<int> group = [remaining[0]];
            remaining.RemoveAt(0);
            for (int k = 0; k < group.Count; k++)
            {
                int member = group[k];
                group.AddRange(remaining.Where(j => reduced.Theta[j, member] < 0));
                remaining.RemoveAll(j => reduced.Theta[j, member] < 0);
            }

            yield return [.. group];
        }
    }

    private static bool IsDefinite(DenseBlock block) => Ldlt.Factor(block).Inertia.Positive == block.Rows;

    // Positive entries off the diagonal only add curvature on the cone.
    private static DenseBlock WithoutPositiveCouplings(DenseBlock block)
    {
        var lower = block.Copy();
        for (int j = 0; j < block.Columns; j++)
        {
            for (int i = j + 1; i < block.Rows; i++) lower[i, j] = Math.Min(0, lower[i, j]);
        }

        return lower;
    }

    private double[]? Search(DenseBlock block)
    {
        int n = block.Rows;
        if (IsDefinite(block) || IsDefinite(WithoutPositiveCouplings(block))) return null;
        var factor = new DenseBlock(n, n);

        // A large block cannot be finished, so its small supports, which are few, go first.
        int[] depths = n <= AlwaysAffordable ? [n] : [1, 2, 3, n];
        foreach (int depth in depths)
        {
            work = 0;
            if (Extend(block, factor, [], depth) is { } violation) return violation;
        }

        Complete &= work <= BlockLimit;
        return null;
    }

    private double[]? Extend(DenseBlock block, DenseBlock factor, List<int> support, int depth)
    {
        int k = support.Count;
        for (int j = k == 0 ? 0 : support[^1] + 1; j < block.Rows && work <= BlockLimit; j++)
        {
            work += 1 + (k * k / (AlwaysAffordable * AlwaysAffordable));
            var column = factor.Column(k)[..k];
            for (int i = 0; i < k; i++) column[i] = block[support[i], j];
            Triangular.SolveUpperTransposed(factor, column);
            double pivot = block[j, j] - Vectors.Dot(column, column);
            factor[k, k] = Math.Sqrt(pivot);
            support.Add(j);
            double[]? violation = pivot <= 0 ? Violation(block, factor, support)
                : k + 1 < depth ? Extend(block, factor, support, depth) : null;
            if (violation != null) return violation;
            support.RemoveAt(k);
        }

        return null;
    }

    // The last pivot's conjugate direction, moved into the cone and judged by its own curvature.
    private static double[]? Violation(DenseBlock block, DenseBlock factor, List<int> support)
    {
        int k = support.Count - 1;
        var weights = factor.Column(k)[..(k + 1)];
        Triangular.SolveUpper(factor, weights[..k]);
        for (int i = 0; i < k; i++) weights[i] = Math.Max(0, -weights[i]);
        weights[k] = 1;
        double curvature = 0;
        for (int j = 0; j <= k; j++)
        {
            for (int i = 0; i <= k && weights[j] > 0; i++)
                curvature += weights[i] * block[support[i], support[j]] * weights[j];
        }

        return curvature <= 0 ? Permutations.Scatter(weights, [.. support], block.Rows) : null;
    }
}
