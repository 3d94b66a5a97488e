using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>
/// Reads a <c>--linear</c> file, whose rows are a₁, …, aₙ, lower, upper. Faults are ArgumentExceptions.
/// </summary>
internal static class LinearFile
{
    public static LinearConstraint[] Read(string path, int n)
    {
        string text = TextFile.Read(path);
        IReadOnlyList<double[]> rows = MatrixMarket.IsOne(text)
            ? MatrixMarket.Parse(text, path, MatrixFile.MaxDenseSize).ToDense().ToRowArrays()
            : LimitsLast(new NumberGrid(new TextTable(text, path)));
        return [.. rows.Select((row, index) => Constraint(row, n, $"{path}, row {index + 1}"))];
    }

    /// <summary>A header may put the limits elsewhere, as in lower ≤ a·x ≤ upper.</summary>
    private static List<double[]> LimitsLast(NumberGrid grid)
    {
        int[] limits = [grid.Find("lower"), grid.Find("upper")];
        if (limits.Min() < 0 || limits.Max() >= grid.Columns) return grid.Rows;
        int[] order = [.. Enumerable.Range(0, grid.Columns).Except(limits), .. limits];
        return grid.Rows.ConvertAll(row => Array.ConvertAll(order, column => row[column]));
    }

    private static LinearConstraint Constraint(double[] row, int n, string place)
    {
        if (row.Length != n + 2)
        {
            throw new ArgumentException(
                $"{place}: there are {row.Length} numbers, but {n} coefficients, "
                    + $"a lower and an upper limit make {n + 2}.");
        }

        try
        {
            return new LinearConstraint(row[..n], row[n], row[n + 1]);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{place}: {error.Message}", error);
        }
    }
}
