using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Input;

/// <summary>
/// A matrix as its nonzero entries, counted from 0. Each place stands once; both triangles are listed.
/// </summary>
internal sealed record MatrixEntries(int Rows, int Columns, IReadOnlyList<(int Row, int Column, double Value)> Entries)
{
    public Matrix<double> ToDense() => Matrix<double>.Build.DenseOfIndexed(Rows, Columns, Entries);

    public Matrix<double> ToSparse() => Matrix<double>.Build.SparseOfIndexed(Rows, Columns, Entries);
}
