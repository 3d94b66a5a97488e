using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// The two tests that factorize H bordered by A, both scaled to a norm of about 1. Unlike the paper's, they also read
/// a direction of negative curvature from their factors.
/// </summary>
internal sealed class ClassicalTests
{
    private const double LargestError = 1e-8;

    private readonly ReducedHessian source;
    private readonly DenseBlock hessian;
    private readonly DenseBlock normals;
    private readonly double scale;
    private readonly double relativeError;

    public ClassicalTests(ReducedHessian source)
    {
        this.source = source;
        hessian = source.Unreduced().Copy();
        scale = double.IsNormal(source.Norm) ? source.Norm : 1;
        hessian.Scale(1 / scale);

        // Rounding errors in the block of zeros meet A's smallest singular value twice (Morrow, Appendix B), which is
        // why the paper's inertia test errs first. Where that would matter, orthonormal rows stand in for A.
        double rounding = Roundoff.Relative(Space.Size + Space.Rank);
        double magnified = rounding / Math.Pow(Space.SmallestSingularValue, 2);
        (normals, relativeError) = magnified < LargestError
            ? (IndependentRows(), magnified)
            : (Space.RowBasis(), rounding);
    }

    private NullSpace Space => source.Space;

    /// <summary>Test 2: the last N − M leading minors of [0 A; Aᵀ H] must all have the sign (−1)ᴹ.</summary>
    public Finding Bordered()
    {
        if (source.Failed) return Finding.Breakdown;

        // The minors mean nothing unless A's first M columns are independent.
        var (n, m) = (Space.Size, Space.Rank);
        int[] order = [.. PivotedQr.Factor(normals.Transpose(), tolerance: 0).Order];
        var bordered = new DenseBlock(n + m, n + m);
        hessian.Principal(order).CopyTo(bordered.Slice(m, m));
        for (int k = 0; k < m; k++) Permutations.Gather(normals.Column(k), order).CopyTo(bordered.Column(k)[m..]);
        bordered.Slice(m, 0, n, m).Transpose().CopyTo(bordered.Slice(0, m));

        var lu = new BorderedLu(bordered, 2 * m);
        if (lu.DeterminantSign != (m % 2 == 0 ? 1 : -1)) return Finding.Breakdown;
        while (lu.Size < n + m)
        {
            if (!(lu.Extend() > 0)) return Failed(Permutations.Scatter(lu.LastPivotVector().AsSpan(m), order));
        }

        return Passed(x =>
        {
            double[] solution = [.. new double[m], .. x];
            lu.Solve(solution);
            return solution[m..];
        });
    }

    /// <summary>Test 3: [H Aᵀ; A 0] must have the inertia (N, M, 0).</summary>
    public Finding Inertia()
    {
        if (source.Failed) return Finding.Breakdown;
        var system = new LagrangianSystem(hessian, normals, (source.Margin() / scale) + relativeError);
        if (system.NegativeCount > 0)
            return Failed(system.NegativeDirection()) with { NegativeEigenvalues = system.NegativeCount };
        if (system.NegativeCount < 0 || system.LevelDirections.Count > 0) return Finding.Breakdown;
        return Passed(x => system.Step([.. x.Select(entry => -entry)]));
    }

    private DenseBlock IndependentRows()
    {
        var rows = new DenseBlock(Space.Size, Space.Rank);
        for (int k = 0; k < Space.Rank; k++) Space.UnitNormals.Column(Space.Order[k]).CopyTo(rows.Column(k));
        return rows;
    }

    private Finding Passed(Func<double[], double[]> inverse) =>
        new(scale * Finding.Passed(Space.Size, inverse).Curvature) { Error = scale * relativeError };

    private Finding Failed(double[] direction)
    {
        // Twice, since little may be left after the first time.
        for (int pass = 0; pass < 2; pass++)
        {
            Space.Project(direction);
            Vectors.Normalize(direction);
        }

        return new Finding(scale * hessian.QuadraticForm(direction), direction);
    }
}
