namespace Dfo.Curvature.Factorizations;

/// <summary>
/// A = L·Lᵀ in place, on the lower triangle of an array of rows. Unlike Math.NET's it allocates nothing and reports an
/// indefinite matrix without throwing.
/// </summary>
internal static class Cholesky
{
    /// <summary>Replaces the rows with L, or returns false if A is not positive definite.</summary>
    public static bool Factor(ReadOnlySpan<double[]> rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (!Extend(rows, i)) return false;
        }

        return true;
    }

    /// <summary>The same for A + shift·I, written to as many rows as <paramref name="factor"/> has.</summary>
    public static bool FactorShifted(double[][] matrix, double shift, ReadOnlySpan<double[]> factor)
    {
        for (int i = 0; i < factor.Length; i++)
        {
            matrix[i].AsSpan(0, i + 1).CopyTo(factor[i]);
            factor[i][i] += shift;
            if (!Extend(factor, i)) return false;
        }

        return true;
    }

    /// <summary>Replaces row i with that of L, given the rows of L above it.</summary>
    public static bool Extend(ReadOnlySpan<double[]> rows, int i)
    {
        var row = rows[i].AsSpan(0, i);
        Forward(rows, row);
        double pivot = rows[i][i] - Rows.Dot(row, row);
        rows[i][i] = Math.Sqrt(pivot);
        return pivot > 0 && double.IsFinite(pivot);
    }

    /// <summary>Replaces b with A⁻¹b.</summary>
    public static void Solve(ReadOnlySpan<double[]> factor, Span<double> b)
    {
        Forward(factor, b);
        Backward(factor, b);
    }

    /// <summary>Replaces b with L⁻¹b. Its entries before <paramref name="from"/> must be zero.</summary>
    public static void Forward(ReadOnlySpan<double[]> factor, Span<double> b, int from = 0)
    {
        int i = from;
        for (; i + 4 <= b.Length; i += 4)
        {
            var (s0, s1, s2, s3) = Rows.DotFour(factor.Slice(i, 4), from, b[from..i]);
            double[] r0 = factor[i], r1 = factor[i + 1], r2 = factor[i + 2], r3 = factor[i + 3];
            double x0 = b[i] = (b[i] - s0) / r0[i];
            double x1 = b[i + 1] = (b[i + 1] - s1 - r1[i] * x0) / r1[i + 1];
            double x2 = b[i + 2] = (b[i + 2] - s2 - r2[i] * x0 - r2[i + 1] * x1) / r2[i + 2];
            b[i + 3] = (b[i + 3] - s3 - r3[i] * x0 - r3[i + 1] * x1 - r3[i + 2] * x2) / r3[i + 3];
        }

        for (; i < b.Length; i++) b[i] = (b[i] - Rows.Dot(b[from..i], factor[i].AsSpan(from))) / factor[i][i];
    }

    /// <summary>Replaces b with L⁻ᵀb.</summary>
    public static void Backward(ReadOnlySpan<double[]> factor, Span<double> b)
    {
        for (int i = b.Length - 1; i >= 0; i--)
        {
            b[i] /= factor[i][i];
            Rows.AddTo(b, -b[i], factor[i].AsSpan(0, i));
        }
    }

    /// <summary>Writes the lower triangle of A⁻¹. The square <paramref name="scratch"/> is overwritten.</summary>
    public static void Invert(ReadOnlySpan<double[]> factor, double[][] inverse, double[][] scratch)
    {
        int n = factor.Length;
        for (int i = 0; i < n; i++)
        {
            var column = scratch[i].AsSpan(0, n);
            column.Clear();
            column[i] = 1;
            Forward(factor, column, i);

            int j = 0;
            double[] row = inverse[i];
            for (; j + 3 <= i; j += 4)
                (row[j], row[j + 1], row[j + 2], row[j + 3]) = Rows.DotFour(scratch.AsSpan(j, 4), i, column[i..]);
            for (; j <= i; j++) row[j] = Rows.Dot(column[i..], scratch[j].AsSpan(i));
        }
    }
}
