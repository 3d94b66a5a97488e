using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>Reads a <c>--linear</c> file, whose rows are a₁, …, aₙ, lower, upper. Faults are ArgumentExceptions.</summary>
internal static class LinearFile
{
    public static LinearConstraint[] Read(string path, int n)
    {
        string text = TextFile.Read(path);
        IReadOnlyList<double[]> rows = MatrixMarket.IsOne(text)
            ? MatrixMarket.Parse(text, path, MatrixFile.MaxDenseSize).ToDense().ToRowArrays()
            : new NumberGrid(new TextTable(text, path)).Rows;
        return [.. rows.Select((row, index) => Constraint(row, n, $"{path}, row {index + 1}"))];
    }

    private static LinearConstraint Constraint(double[] row, int n, string place)
    {
        if (row.Length != n + 2)
        {
            throw new ArgumentException(
                $"{place}: there are {row.Length} numbers, but {n} coefficients, a lower and an upper limit make {n + 2}.");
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
