namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Triangular solves in place. Each reads one triangle of the leading block of the right side's length.
/// </summary>
internal static class Triangular
{
    private const int SmallestSplit = 16;

    /// <summary>x ← L⁻¹x, where L has an implied unit diagonal.</summary>
    public static void SolveUnitLower(DenseBlock lower, Span<double> x)
    {
        for (int j = 0; j < x.Length - 1; j++)
        {
            if (x[j] != 0) Vectors.AddScaled(x[(j + 1)..], -x[j], lower.Column(j)[(j + 1)..x.Length]);
        }
    }

    /// <summary>x ← L⁻ᵀx, where L has an implied unit diagonal.</summary>
    public static void SolveUnitLowerTransposed(DenseBlock lower, Span<double> x)
    {
        for (int j = x.Length - 2; j >= 0; j--) x[j] -= Vectors.Dot(lower.Column(j)[(j + 1)..x.Length], x[(j + 1)..]);
    }

    /// <summary>x ← R⁻¹x.</summary>
    public static void SolveUpper(DenseBlock upper, Span<double> x)
    {
        for (int j = x.Length - 1; j >= 0; j--)
        {
            if (x[j] == 0) continue;
            x[j] /= upper[j, j];
            Vectors.AddScaled(x[..j], -x[j], upper.Column(j)[..j]);
        }
    }

    /// <summary>x ← R⁻ᵀx.</summary>
    public static void SolveUpperTransposed(DenseBlock upper, Span<double> x)
    {
        for (int j = 0; j < x.Length; j++) x[j] = (x[j] - Vectors.Dot(upper.Column(j)[..j], x[..j])) / upper[j, j];
    }

    /// <summary>X ← L⁻¹X, by halves, so that most of the work is a matrix product.</summary>
    public static void SolveUnitLower(DenseBlock lower, DenseBlock x)
    {
        int n = x.Rows, half = n / 2;
        if (n < SmallestSplit)
        {
            for (int j = 0; j < x.Columns; j++) SolveUnitLower(lower, x.Column(j));
            return;
        }

        DenseBlock top = x.Slice(0, 0, half, x.Columns), bottom = x.Slice(half, 0);
        SolveUnitLower(lower, top);
        MatrixProduct.Add(bottom, -1, lower.Slice(half, 0, n - half, half), top);
        SolveUnitLower(lower.Slice(half, half), bottom);
    }

    /// <summary>X ← L⁻ᵀX, by halves.</summary>
    public static void SolveUnitLowerTransposed(DenseBlock lower, DenseBlock x)
    {
        int n = x.Rows, half = n / 2;
        if (n < SmallestSplit)
        {
            for (int j = 0; j < x.Columns; j++) SolveUnitLowerTransposed(lower, x.Column(j));
            return;
        }

        DenseBlock top = x.Slice(0, 0, half, x.Columns), bottom = x.Slice(half, 0);
        SolveUnitLowerTransposed(lower.Slice(half, half), bottom);
        MatrixProduct.Add(top, -1, lower.Slice(half, 0, n - half, half), bottom, ProductForm.TransposeLeft);
        SolveUnitLowerTransposed(lower, top);
    }
}
