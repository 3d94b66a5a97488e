using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Nesa;

/// <summary>The entries of an exact matrix, dense or sparse. Nothing is copied.</summary>
internal sealed class MatrixEntries(Matrix<double> matrix) : IEntrySource
{
    public double[] Diagonal { get; } = matrix.Diagonal().ToArray();

    public int BatchSize => 1;

    public bool CanProbe => true;

    /// <summary>The entry of the symmetric part, which is all that curvature sees.</summary>
    public double this[int row, int column]
    {
        get
        {
            double entry = matrix.At(row, column);
            return entry + ((matrix.At(column, row) - entry) / 2);
        }
    }

    public ValueTask ReadAsync(IReadOnlyList<(int Row, int Column)> entries, List<double> values)
    {
        for (int k = 0; k < entries.Count; k++) values.Add(this[entries[k].Row, entries[k].Column]);
        return ValueTask.CompletedTask;
    }

    public ValueTask<double> ProbeAsync(double[] v, double curvature, int j)
    {
        double sum = 0;
        for (int i = 0; i < v.Length; i++)
        {
            if (v[i] != 0) sum += v[i] * this[i, j];
        }

        return ValueTask.FromResult(sum);
    }
}
