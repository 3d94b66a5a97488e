using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// Gould's section 2, on the dense block. Each a− or ba pivot removes one row of A and one negative eigenvalue, so what
/// is left at the end is positive definite exactly if H is sufficient, and a modified Cholesky factorization makes it
/// so.
/// </summary>
internal sealed class ForsgrenMurray
{
    private readonly SymmetricElimination elimination;
    private readonly int variableCount;
    private readonly double[] row, variable;

    private ForsgrenMurray(DenseBlock block, int rowCount)
    {
        elimination = new SymmetricElimination(block.Copy());
        variableCount = block.Rows - rowCount;
        (row, variable) = (new double[block.Rows], new double[block.Rows]);
    }

    /// <summary>
    /// What to add to the diagonal of a block whose last rows are A's, with a negative semidefinite corner.
    /// </summary>
    public static double[] Modification(DenseBlock block, int rowCount, ScaledHessian hessian)
    {
        var state = new ForsgrenMurray(block, rowCount);
        for (int k = 0; k < rowCount; k++) state.EliminateRow();
        double[] added = ModifiedCholesky.Factor(state.Remainder(), hessian.Threshold, hessian.Floor).Modification;
        return Permutations.Scatter(added, state.elimination.Order.AsSpan(state.elimination.Done), block.Rows);
    }

    // Walks to an entry of A that is about the largest in both its row and its column, unless an a− pivot is stable.
    private void EliminateRow()
    {
        int i = Array.FindIndex(elimination.Order, elimination.Done, index => index >= variableCount);
        while (true)
        {
            elimination.Load(i, row);
            var (j, size) = Largest(row, inA: false);
            if (-row[i] >= size / 2 || size == 0) break;
            elimination.Load(j, variable);
            variable[i] = row[j];
            var (rival, rivalSize) = Largest(variable, inA: true);
            if (rivalSize > 2 * size)
            {
                i = rival;
                continue;
            }

            // The determinant might not be negative; but then the a− pivot adds less than twice the variable's
            // diagonal.
            if (Math.Abs(row[i] / size * variable[j]) > size / 2 && row[i] < 0) break;
            EliminatePair(i, j);
            return;
        }

        elimination.Interchange(elimination.Done, i, row, variable);
        elimination.Eliminate(row, row[elimination.Done]);
    }

    private void EliminatePair(int i, int j)
    {
        var (first, second) = i < j ? (row, variable) : (variable, row);
        elimination.Interchange(elimination.Done, Math.Min(i, j), row, variable);
        elimination.Interchange(elimination.Done + 1, Math.Max(i, j), row, variable);
        elimination.Eliminate(first, second);
    }

    private (int Position, double Size) Largest(double[] column, bool inA)
    {
        (int Position, double Size) largest = (-1, 0);
        for (int k = elimination.Done; k < column.Length; k++)
        {
            if (elimination.Order[k] >= variableCount == inA && Math.Abs(column[k]) > largest.Size)
                largest = (k, Math.Abs(column[k]));
        }

        return largest;
    }

    private DenseBlock Remainder()
    {
        int done = elimination.Done;
        var remainder = new DenseBlock(row.Length - done, row.Length - done);
        for (int j = 0; j < remainder.Columns; j++)
        {
            elimination.Load(done + j, row);
            row.AsSpan(done).CopyTo(remainder.Column(j));
        }

        return remainder;
    }
}
