using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// Morrow's three tests that need only products. They work in the coordinates of an orthonormal basis W of the null
/// space, where wₙ is the nth unit vector and every vector is feasible.
/// </summary>
internal static class HessianFreeTests
{
    // Of the squared residual, which starts at 1: the paper's tolerance.
    private const double Converged = 1e-10;

    /// <summary>Algorithm 1. It takes one product a step, so that a failure saves the rest.</summary>
    public static Finding Cholesky(ReducedHessian hessian)
    {
        var factor = new DenseBlock(hessian.Size, hessian.Size);
        for (int n = 0; n < hessian.Size; n++)
        {
            var column = factor.Column(n)[..n];
            hessian.Column(n)[..n].CopyTo(column);
            Triangular.SolveUpperTransposed(factor, column);
            double alpha = hessian.Column(n)[n] - Vectors.Dot(column, column);
            factor[n, n] = Math.Sqrt(alpha);
            if (alpha > 0) continue;

            // Lemma 3, with the minus sign that equation (5) lacks.
            Triangular.SolveUpper(factor, column);
            Vectors.Scale(column, -1);
            factor[n, n] = 1;
            return Finding.Failed(hessian, factor.Column(n).ToArray());
        }

        return Finding.Passed(hessian.Size, y =>
        {
            Triangular.SolveUpperTransposed(factor, y);
            Triangular.SolveUpper(factor, y);
            return y;
        });
    }

    /// <summary>Algorithm 4. The conjugate basis is triangular in these coordinates.</summary>
    public static Finding Diagonalization(ReducedHessian hessian)
    {
        var basis = DenseBlock.Identity(hessian.Size);
        for (int n = 0; n < hessian.Size; n++)
        {
            var v = basis.Column(n);
            double[] z = hessian.Times(v.ToArray());
            double alpha = Vectors.Dot(v, z);
            if (!(alpha > 0)) return Finding.Failed(hessian, v.ToArray());
            for (int m = n + 1; m < hessian.Size; m++)
                Vectors.AddScaled(basis.Column(m)[..(n + 1)], -Vectors.Dot(basis.Column(m), z) / alpha, v[..(n + 1)]);
            Vectors.Scale(v, 1 / Math.Sqrt(alpha));
        }

        return Passed(basis);
    }

    /// <summary>
    /// Algorithm 5. Each time the iteration converges, it starts again conjugate to all that it has searched.
    /// </summary>
    public static Finding ConjugateGradients(ReducedHessian hessian)
    {
        int size = hessian.Size;
        DenseBlock directions = new(size, size), images = new(size, size);
        var searched = PivotedQr.Factor(new DenseBlock(size, 0));
        for (int done = 0; done < size;)
        {
            var (count, failure) = Iterate(hessian, searched, directions.Slice(0, done), images.Slice(0, done));
            if (failure is not null) return Finding.Failed(hessian, failure);
            for (int last = done + count; done < last; done++) searched.AppendColumn(images.Column(done), 0);
        }

        return Passed(directions);
    }

    // Algorithm 6. It stores each direction scaled to curvature 1, with its image.
    private static (int Count, double[]? Failure) Iterate(
        ReducedHessian hessian, PivotedQr searched, DenseBlock directions, DenseBlock images)
    {
        double[] residual = Vectors.Generic(hessian.Size, searched.Rank);
        searched.ProjectOntoComplement(residual);
        Vectors.Normalize(residual);
        double[] p = [.. residual];
        double omega = 1;
        int j = 0;
        for (; j < directions.Columns && omega > Converged; j++)
        {
            // The recurrence alone soon loses conjugacy, and L steps would then no longer have covered the null space.
            for (int pass = 0; pass < 2; pass++)
                VectorProduct.Add(p, -1, directions.ColumnRange(0, j), images.ColumnRange(0, j).TransposeTimes(p));
            double[] q = hessian.Times(p);
            double eta = Vectors.Dot(p, q), tau = omega;
            if (!(eta > 0)) return (j, p);
            Vectors.AddScaled(directions.Column(j), 1 / Math.Sqrt(eta), p);
            Vectors.AddScaled(images.Column(j), 1 / Math.Sqrt(eta), q);
            Vectors.AddScaled(residual, -Vectors.Dot(residual, p) / eta, q);
            searched.ProjectOntoComplement(residual);
            omega = Vectors.Dot(residual, residual);
            Vectors.Scale(p, omega / tau);
            Vectors.AddScaled(p, 1, residual);
        }

        return (j, null);
    }

    // If VᵀBV = I, then B⁻¹ = VVᵀ.
    private static Finding Passed(DenseBlock conjugate) =>
        Finding.Passed(conjugate.Rows, y => conjugate.Times(conjugate.TransposeTimes(y)));
}
