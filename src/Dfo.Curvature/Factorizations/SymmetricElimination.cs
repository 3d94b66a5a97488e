using System.Numerics.Tensors;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Blocked elimination with symmetric interchanges, PᵀAP = LDLᵀ, for any rule of pivoting. The updates of a panel of
/// pivots are held back and applied as one matrix product; a column that the rule wants to see gets them on demand.
/// </summary>
internal sealed class SymmetricElimination
{
    private readonly DenseBlock matrix;
    private readonly DenseBlock pending; // the panel's columns of LD
    private readonly double[] weights;
    private readonly List<(int PanelStart, int First, int Second)> interchanges = [];
    private int panelStart;

    /// <summary>Starts on a matrix whose lower triangle is read, and overwritten by L.</summary>
    public SymmetricElimination(DenseBlock matrix)
    {
        if (matrix.Rows != matrix.Columns)
            throw new ArgumentException($"A {matrix.Rows}×{matrix.Columns} matrix is not square.");
        this.matrix = matrix;
        pending = new DenseBlock(Size, Math.Min(Size + 1, Size < 400 ? 17 : 33));
        weights = new double[pending.Columns];
        Order = [.. Enumerable.Range(0, Size)];
    }

    public int Size => matrix.Rows;

    /// <summary>The number of rows eliminated, which is also the position of the next pivot.</summary>
    public int Done { get; private set; }

    /// <summary>The original index of the row at each position.</summary>
    public int[] Order { get; }

    /// <summary>Writes a column of the Schur complement into the entries from <see cref="Done"/> on.</summary>
    public void Load(int index, double[] column)
    {
        int held = Done - panelStart;
        for (int i = Done; i < index; i++) column[i] = matrix[index, i];
        matrix.Column(index)[index..].CopyTo(column.AsSpan(index));
        for (int j = 0; j < held; j++) weights[j] = pending[index, j];
        VectorProduct.Add(
            column.AsSpan(Done), -1, matrix.Slice(Done, panelStart, Size - Done, held), weights.AsSpan(0, held));
    }

    /// <summary>
    /// Moves a later row and column to an earlier position, in the matrix and in two vectors of the caller.
    /// </summary>
    public void Interchange(int position, int later, double[] one, double[] other)
    {
        if (position == later) return;
        (matrix[position, position], matrix[later, later]) = (matrix[later, later], matrix[position, position]);
        Span<double> near = matrix.Column(position), far = matrix.Column(later);
        for (int i = position + 1; i < later; i++) (near[i], matrix[later, i]) = (matrix[later, i], near[i]);
        for (int i = later + 1; i < near.Length; i++) (near[i], far[i]) = (far[i], near[i]);
        matrix.ColumnRange(panelStart, position - panelStart).SwapRows(position, later);
        pending.ColumnRange(0, Done - panelStart).SwapRows(position, later);
        (Order[position], Order[later]) = (Order[later], Order[position]);
        (one[position], one[later]) = (one[later], one[position]);
        (other[position], other[later]) = (other[later], other[position]);
        interchanges.Add((panelStart, position, later));
    }

    /// <summary>Eliminates the loaded column with a 1×1 pivot. A pivot of zero discards the column.</summary>
    public void Eliminate(double[] column, double pivot)
    {
        var multipliers = matrix.Column(Done)[(Done + 1)..];
        if (pivot == 0) multipliers.Clear();
        else TensorPrimitives.Divide(column.AsSpan(Done + 1), pivot, multipliers);
        Hold(column);
        UpdateIfPanelIsFull();
    }

    /// <summary>Eliminates two loaded columns with their 2×2 pivot, whose largest entry is off the diagonal.</summary>
    public void Eliminate(double[] first, double[] second)
    {
        // Dividing by the off-diagonal entry first keeps the determinant from overflowing.
        int k = Done;
        double offDiagonal = first[k + 1], a = first[k] / offDiagonal, d = second[k + 1] / offDiagonal;
        double scale = 1 / ((a * d) - 1) / offDiagonal;
        Span<double> left = matrix.Column(k), right = matrix.Column(k + 1);
        left[k + 1] = 0;
        for (int i = k + 2; i < left.Length; i++)
            (left[i], right[i]) = (scale * ((d * first[i]) - second[i]), scale * ((a * second[i]) - first[i]));
        Hold(first);
        Hold(second);
        UpdateIfPanelIsFull();
    }

    /// <summary>Returns L, which fills the strict lower triangle; its unit diagonal is implied.</summary>
    public DenseBlock Finish()
    {
        // Interchanges reach finished panels only now, a column at a time, since rows are scattered in memory.
        for (int j = 0, next = 0; j < Size; j++)
        {
            while (next < interchanges.Count && interchanges[next].PanelStart <= j) next++;
            var column = matrix.Column(j);
            for (int s = next; s < interchanges.Count; s++)
            {
                var (_, first, second) = interchanges[s];
                (column[first], column[second]) = (column[second], column[first]);
            }
        }

        return matrix;
    }

    private void Hold(double[] column)
    {
        column.AsSpan(Done).CopyTo(pending.Column(Done - panelStart)[Done..]);
        Done++;
    }

    private void UpdateIfPanelIsFull()
    {
        int held = Done - panelStart, rest = Size - Done;
        if (held + 2 <= pending.Columns) return;
        MatrixProduct.Add(
            matrix.Slice(Done, Done), -1, matrix.Slice(Done, panelStart, rest, held),
            pending.Slice(Done, 0, rest, held), ProductForm.TransposeRight | ProductForm.LowerOnly);
        panelStart = Done;
    }
}
