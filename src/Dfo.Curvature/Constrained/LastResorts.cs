using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.Constrained;

/// <summary>Two proofs for a given matrix that need no margin on the null space.</summary>
internal static class LastResorts
{
    private const int LargestExact = 200;

    /// <summary>Turns an inconclusive result into a nonnegative one, if it can.</summary>
    public static NullSpaceResult Apply(
        NullSpaceResult result, DenseBlock hessian, DenseBlock equalities, double epsilon)
    {
        double rounding = 4 * Roundoff.Relative(hessian.Rows) * hessian.SymmetricNormBound();
        var lowered = hessian.Copy();
        lowered.AddToDiagonal(-rounding);
        if (Ldlt.FactorInPlace(lowered).Inertia.Positive == hessian.Rows)
        {
            return result with
            {
                Verdict = Verdict.Nonnegative,
                StrictlyPositive = true,
                Margin = rounding,
                Message = "The Hessian is positive definite in every direction, whichever are feasible.",
            };
        }

        if (hessian.Rows > LargestExact || !IsExactlySemidefinite(hessian, equalities, epsilon)) return result;
        return result with
        {
            Verdict = Verdict.Nonnegative,
            Lambda = Math.Max(result.Lambda, 0 - epsilon),
            Margin = 0,
            Message = $"In exact arithmetic no feasible direction has curvature below {Wording.Threshold(epsilon)}, "
                + "but the curvature is not clearly positive.",
        };
    }

    // Data of few digits, such as integers, can be reduced without rounding. Any rounding on the way gives NaN.
    private static bool IsExactlySemidefinite(DenseBlock hessian, DenseBlock equalities, double epsilon)
    {
        if (ExactBasis(equalities) is not { } basis) return false;
        var reduced = new DenseBlock(basis.Count, basis.Count);
        for (int j = 0; j < basis.Count; j++)
        {
            double[] image =
                [.. basis[j].Select((entry, i) => Sum(Dot(hessian.Column(i), basis[j]), Product(epsilon, entry)))];
            for (int i = 0; i < basis.Count; i++) reduced[i, j] = Dot(basis[i], image);
            if (!double.IsFinite(Vectors.SumOfMagnitudes(reduced.Column(j)))) return false;
        }

        return ExactSemidefinite.Proves(reduced, 0);
    }

    // Bareiss's elimination, on the columns of the identity.
    private static List<double[]>? ExactBasis(DenseBlock equalities)
    {
        List<double[]> basis =
            [.. Enumerable.Range(0, equalities.Columns).Select(i => Vectors.Unit(equalities.Columns, i))];
        double previous = 1;
        foreach (double[] row in Enumerable.Range(0, equalities.Rows).Select(equalities.Row))
        {
            double[] rates = [.. basis.Select(vector => Dot(row, vector))];
            if (!rates.All(double.IsFinite)) return null;
            int pivot = Array.FindIndex(rates, rate => rate != 0);
            if (pivot < 0) continue;
            double[] Eliminate(int k) => [.. basis[k].Zip(basis[pivot], (own, other) =>
                Quotient(Sum(Product(rates[pivot], own), Product(-rates[k], other)), previous))];
            basis = [.. Enumerable.Range(0, basis.Count).Where(k => k != pivot).Select(Eliminate)];
            previous = rates[pivot];
        }

        return basis;
    }

    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++) sum = Sum(sum, Product(x[i], y[i]));
        return sum;
    }

    private static double Sum(double a, double b) => a + b - a == b && a + b - b == a ? a + b : double.NaN;

    // Near underflow the fused remainder could itself be rounded away.
    private static double Product(double a, double b) =>
        a == 0 || b == 0 || (Math.Abs(a * b) > 1e-250 && Math.FusedMultiplyAdd(a, b, -(a * b)) == 0)
            ? a * b
            : double.NaN;

    private static double Quotient(double a, double b) => Product(a / b, b) == a ? a / b : double.NaN;
}
