namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Reflections I − τvvᵀ. The first entry of v is an implied 1, whose place holds a diagonal entry of R.
/// </summary>
internal static class Householder
{
    /// <summary>Overwrites x with its image ±‖x‖, followed by the rest of v, and returns τ.</summary>
    public static double Create(Span<double> x)
    {
        double rest = Vectors.Norm(x[1..]);
        if (rest == 0) return 0;
        double head = x[0], image = -Math.CopySign(double.Hypot(head, rest), head);
        System.Numerics.Tensors.TensorPrimitives.Divide(x[1..], head - image, x[1..]);
        x[0] = image;
        return (image - head) / image;
    }

    public static void Apply(ReadOnlySpan<double> reflector, double tau, Span<double> x)
    {
        double weight = tau * (x[0] + Vectors.Dot(reflector[1..], x[1..]));
        x[0] -= weight;
        Vectors.AddScaled(x[1..], -weight, reflector[1..]);
    }

    /// <summary>Applies a panel's product of reflections, or its transpose, as I − VTVᵀ, by matrix products.</summary>
    public static void Apply(DenseBlock panel, ReadOnlySpan<double> taus, DenseBlock x, bool transpose)
    {
        if (x.Columns == 0) return;
        var v = panel.Copy();
        for (int j = 0; j < v.Columns; j++)
        {
            v.Column(j)[..j].Clear();
            v[j, j] = 1;
        }

        DenseBlock t = Coupling(v, taus), weights = v.TransposeTimes(x);
        MatrixProduct.Add(x, -1, v, transpose ? t.TransposeTimes(weights) : t.Times(weights));
    }

    /// <summary>QR without interchanges, in place. Wide panels are factorized as narrow ones, in turn.</summary>
    public static void Triangularize(DenseBlock matrix, Span<double> taus)
    {
        const int Wide = 96, Narrow = 24;
        int width = taus.Length > 4 * Wide ? Wide : taus.Length > Narrow && matrix.Rows > 2 * Wide ? Narrow : 1;
        for (int k = 0; k < taus.Length; k += width)
        {
            int count = Math.Min(width, taus.Length - k);
            DenseBlock panel = matrix.Slice(k, k, matrix.Rows - k, count), rest = matrix.Slice(k, k + count);
            if (count == 1)
            {
                taus[k] = Create(panel.Column(0));
                for (int j = 0; j < rest.Columns; j++) Apply(panel.Column(0), taus[k], rest.Column(j));
                continue;
            }

            Triangularize(panel, taus.Slice(k, count));
            Apply(panel, taus.Slice(k, count), rest, transpose: true);
        }
    }

    // The upper triangular T of Schreiber and Van Loan.
    private static DenseBlock Coupling(DenseBlock v, ReadOnlySpan<double> taus)
    {
        DenseBlock gram = v.TransposeTimes(v), t = new(v.Columns, v.Columns);
        for (int j = 0; j < v.Columns; j++)
        {
            VectorProduct.Add(t.Column(j)[..j], -taus[j], t.Slice(0, 0, j, j), gram.Column(j)[..j]);
            t[j, j] = taus[j];
        }

        return t;
    }
}
