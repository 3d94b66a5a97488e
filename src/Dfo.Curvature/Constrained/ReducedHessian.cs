using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// ZᵀHZ, learnt product by product. H is only ever asked for the part of a vector that is orthogonal to all earlier
/// ones. So no test can need more than N − M products, however it goes, and differences get well-separated directions.
/// </summary>
internal sealed class ReducedHessian
{
    private const int MatrixBatch = 192;

    private readonly Func<double[], double[]>? hessianTimes;
    private DenseBlock? matrix;
    private DenseBlock asked;
    private DenseBlock answers;
    private int known;
    private double asymmetry;

    public ReducedHessian(NullSpace space, DenseBlock hessian) =>
        (Space, matrix, Norm) = (space, hessian, hessian.SymmetricNormBound());

    public ReducedHessian(NullSpace space, Func<double[], double[]> hessianTimes) =>
        (Space, this.hessianTimes) = (space, hessianTimes);

    public NullSpace Space { get; }

    public int Size => Space.Dimension;

    public bool IsExact => hessianTimes is null;

    /// <summary>An error in the curvature that the caller knows of, to be added to the margin.</summary>
    public double Allowance { get; init; }

    public int Products { get; private set; }

    /// <summary>Whether a product was not finite. All later ones are then NaN, at no cost.</summary>
    public bool Failed => !double.IsFinite(Norm);

    /// <summary>A bound on ‖H‖ or, from products, on what they have shown of it.</summary>
    public double Norm { get; private set; }

    /// <summary>
    /// How wrong a curvature can be. A unit vector of the computed null space is within the angle θ of a true one,
    /// which changes its curvature by 2θ‖H‖ at most.
    /// </summary>
    public double Margin() =>
        (Norm * ((4 * Roundoff.Relative(Space.Size)) + (2 * Space.Angle()))) + Asymmetry() + Allowance;

    /// <summary>
    /// Lowers <see cref="Norm"/> to within N^⅛ of a matrix's 2-norm, for the price of two matrix products.
    /// </summary>
    public void SharpenNorm()
    {
        if (matrix is not { } hessian || !double.IsNormal(Norm)) return;
        var power = hessian.Copy();
        power.Scale(1 / Norm);
        power = power.Times(power);
        Norm *= Math.Min(1, Math.Pow(power.Times(power).SymmetricNormBound(), 0.25));
    }

    /// <summary>Column j. The columns must be asked for in turn, before any other product.</summary>
    public ReadOnlySpan<double> Column(int j)
    {
        if (j == known)
            Ask(ColumnsOfIdentity(j, Math.Min(Size - j, IsExact ? MatrixBatch : 1)), Space.Basis.Slice(0, j));
        return answers.Column(j);
    }

    public double[] Times(double[] y)
    {
        Reserve();
        double[] rest = [.. y], weights = new double[known];
        for (int pass = 0; pass < 2; pass++)
        {
            double[] overlap = asked.ColumnRange(0, known).TransposeTimes(rest);
            VectorProduct.Add(rest, -1, asked.ColumnRange(0, known), overlap);
            Vectors.AddScaled(weights, 1, overlap);
        }

        double length = Vectors.Normalize(rest);
        if (known < Size && length > Roundoff.Relative(Size) * Vectors.Norm(y))
        {
            Ask(new DenseBlock(rest, Size, 1), new DenseBlock(Space.Basis.Times(rest), Space.Size, 1));
            weights = [.. weights, length];
        }

        return answers.ColumnRange(0, known).Times(weights);
    }

    /// <summary>All of ZᵀHZ, from the products that are still missing.</summary>
    public DenseBlock Whole()
    {
        if (matrix is { } hessian) return hessian.Congruence(Space.Basis);
        Reserve();
        var missing = PivotedQr.FactorInOrder(asked.ColumnRange(0, known)).ComplementBasis();
        Ask(missing, Space.Basis.Times(missing));
        var whole = answers.Times(asked.Transpose());
        whole.Symmetrize();
        return whole;
    }

    /// <summary>H itself, which costs N products if it was not given. It is shared: do not change it.</summary>
    public DenseBlock Unreduced()
    {
        if (matrix is { } given) return given;
        var hessian = Multiply(DenseBlock.Identity(Space.Size));
        asymmetry = Skew(hessian);
        hessian.Symmetrize();
        matrix = hessian;
        return hessian;
    }

    private static double Skew(DenseBlock square)
    {
        var difference = square.Transpose();
        for (int j = 0; j < square.Columns; j++) Vectors.AddScaled(difference.Column(j), -1, square.Column(j));
        return difference.SymmetricNormBound();
    }

    // Errors in products are as likely to be symmetric as not, so the part that shows stands for the part that does
    // not.
    private double Asymmetry() =>
        matrix is null && known > 0
            ? Skew(asked.ColumnRange(0, known).TransposeTimes(answers.ColumnRange(0, known)))
            : asymmetry;

    private DenseBlock ColumnsOfIdentity(int first, int count)
    {
        var columns = new DenseBlock(Size, count);
        for (int k = 0; k < count; k++) columns[first + k, k] = 1;
        return columns;
    }

    private void Reserve()
    {
        if (asked.Rows < Size) (asked, answers) = (new DenseBlock(Size, Size), new DenseBlock(Size, Size));
    }

    // The leading columns of the second block are the first block's, in the user's variables.
    private void Ask(DenseBlock reduced, DenseBlock lifted)
    {
        Reserve();
        var images = Multiply(lifted.ColumnRange(0, reduced.Columns));
        reduced.CopyTo(asked.Slice(0, known));
        if (images.Columns == 1) Space.Basis.TransposeTimes(images.Column(0)).CopyTo(answers.Column(known));
        else Space.Basis.TransposeTimes(images).CopyTo(answers.Slice(0, known));
        known += reduced.Columns;
    }

    private DenseBlock Multiply(DenseBlock vectors)
    {
        if (matrix is { } hessian && vectors.Columns > 1)
        {
            Products += vectors.Columns;
            return hessian.Times(vectors);
        }

        return DenseBlock.FromColumns(
            Space.Size, [.. Enumerable.Range(0, vectors.Columns).Select(j => Multiply(vectors.Column(j)))]);
    }

    private double[] Multiply(ReadOnlySpan<double> vector)
    {
        if (Failed) return [.. Enumerable.Repeat(double.NaN, Space.Size)];
        Products++;
        if (matrix is { } hessian) return hessian.Times(vector);
        double[] image = [.. hessianTimes!(vector.ToArray()) ?? []];
        if (image.Length != Space.Size)
            throw new ArgumentException($"A product has {image.Length} entries for {Space.Size} variables.");
        Norm = double.Hypot(Norm, Vectors.Norm(image));
        return image;
    }
}
