using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// Gould's section 4.2.4: one variable for each dense row, such that their columns are well conditioned. Those late in
/// the pivot order are preferred, as in (4.32). Finding them also proves that the dense rows are independent.
/// </summary>
internal static class CondemnedColumns
{
    // A column will do if its distance from the chosen ones is this share of the largest distance.
    private const double Share = 0.3;

    // Squared distances that shrank by more than this have lost most of their digits to cancellation.
    private const double Remeasure = 1e-8;

    /// <param name="columns">The transpose of the dense rows, scaled so that their rounding errors are alike.</param>
    /// <param name="order">The variables in pivot order.</param>
    /// <param name="rowNumbers">Each dense row's place in A, for the message.</param>
    /// <exception cref="ArgumentException">The rows are dependent.</exception>
    public static List<int> Choose(SparseRows columns, List<int> order, int[] rowNumbers)
    {
        int[] candidates = [.. order.Where(variable => columns.IndicesOf(variable).Length > 0)];
        var qr = new UpdatedQr(columns.ColumnCount);
        double[] squares = new double[candidates.Length];
        double measured = double.PositiveInfinity;
        List<int> chosen = [];
        while (qr.Columns < qr.Rows)
        {
            if (TensorPrimitives.Max<double>(squares) < Remeasure * measured)
            {
                Array.Clear(squares);
                for (int k = qr.Columns; k < qr.Rows; k++) AddSquaredComponents(k, 1);
                measured = TensorPrimitives.Max<double>(squares);
            }

            double largest = TensorPrimitives.Max<double>(squares);
            if (!(Math.Sqrt(largest) > ActiveRows.RankTolerance))
                throw ActiveRows.Dependent(
                    rowNumbers[Vectors.IndexOfMaxMagnitude(qr.Q.Column(qr.Columns))]);
            chosen.Add(candidates[Array.FindLastIndex(squares, square => square >= Share * Share * largest)]);
            double[] column = new double[qr.Rows];
            columns.AddTo(column, 1, chosen[^1]);
            qr.AppendColumn(column);
            AddSquaredComponents(qr.Columns - 1, -1);
        }

        return chosen;

        void AddSquaredComponents(int k, int sign)
        {
            double[] direction = qr.Q.Column(k).ToArray();
            for (int c = 0; c < candidates.Length; c++)
            {
                double component = columns.Dot(candidates[c], direction);
                squares[c] += sign * component * component;
            }
        }
    }
}
