using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// The factors of what the ba pivots leave: sparse b pivots, then the dense block. Vectors go by position.
/// </summary>
internal sealed class ReducedFactors(EliminationPlan plan, SparseRows columns, double[] pivots, Ldlt dense)
{
    public void Solve(double[] x)
    {
        for (int p = plan.BaCount; p < plan.SparseCount; p++) columns.AddTo(x, -x[p] / pivots[p], p);
        var tail = x.AsSpan(plan.SparseCount, plan.DenseSize);
        dense.Solve(tail).CopyTo(tail);
        for (int p = plan.SparseCount - 1; p >= plan.BaCount; p--) x[p] = (x[p] - columns.Dot(p, x)) / pivots[p];
    }

    /// <summary>The lower triangle of the inverse's submatrix at the given sparse positions, which rise.</summary>
    public DenseBlock InverseAt(int[] positions)
    {
        DenseBlock inverse = new(positions.Length, positions.Length), tails = new(plan.DenseSize, positions.Length);
        int[] tailStarts = [.. Enumerable.Range(0, plan.SparseCount).Select(p => columns.Seek(p, plan.SparseCount))];
        double[] x = new double[plan.N + plan.M];
        for (int j = 0; j < positions.Length; j++)
        {
            int first = positions[j], last = SolveForwardFromUnit(first, x);
            var tail = x.AsSpan(plan.SparseCount, plan.DenseSize);
            tail.CopyTo(tails.Column(j));
            tail.Clear();
            for (int p = last; p >= first; p--)
                x[p] = (x[p] - columns.Dot(columns.Starts[p], tailStarts[p], x)) / pivots[p];
            for (int i = j; i < positions.Length; i++) inverse[i, j] = x[positions[i]];
            x.AsSpan(first..(last + 1)).Clear();
        }

        // The dense block's share is the costly one, so all columns take it together.
        MatrixProduct.Add(inverse, 1, tails, dense.Solve(tails), ProductForm.TransposeLeft | ProductForm.LowerOnly);
        return inverse;
    }

    // A unit vector fills in only along its path up the elimination tree. Returns the path's last sparse pivot.
    private int SolveForwardFromUnit(int p, double[] x)
    {
        x[p] = 1;
        while (true)
        {
            columns.AddTo(x, -x[p] / pivots[p], p);
            if (columns.IndicesOf(p) is not [var parent, ..] || parent >= plan.SparseCount) return p;
            p = parent;
        }
    }
}
