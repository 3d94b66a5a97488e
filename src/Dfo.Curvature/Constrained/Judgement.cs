using Dfo.Curvature.Factorizations;
using static Dfo.Curvature.Nesa.Wording;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// Runs one of the tests, and believes it only beyond the margin. A close call goes to the eigenvalues.
/// </summary>
internal static class Judgement
{
    // A passed test's lowest eigenvalue is an estimate from above.
    private const double Caution = 4;

    public static NullSpaceResult Reach(ReducedHessian hessian, NullSpaceOptions options)
    {
        var result = hessian.Size == 0 ? NoDirection : Test(hessian, options);
        return result with { Certified = hessian.IsExact, Rank = hessian.Space.Rank, Products = hessian.Products };
    }

    /// <summary>The verdict on a curvature. It is the lowest one, unless it is negative beyond the margin.</summary>
    public static NullSpaceResult Of(double lambda, double[]? direction, double margin, double epsilon)
    {
        var result = new NullSpaceResult { Lambda = lambda, Margin = margin };
        string beyond = $"by more than the margin {Number(margin)}";
        if (lambda + margin < -epsilon)
        {
            string message =
                $"A feasible direction has curvature {Number(lambda)}, below {Threshold(epsilon)} {beyond}.";
            return result with
            {
                Verdict = Verdict.Negative,
                Direction = Array.AsReadOnly(direction!),
                Message = message,
            };
        }

        if (lambda - margin > -epsilon)
        {
            bool strict = lambda > margin;
            string standing = strict ? "strictly positive" : $"not clearly positive, but above {Threshold(epsilon)}";
            string message = $"The lowest curvature on the null space is {Number(lambda)}: {standing} {beyond}.";
            return result with { Verdict = Verdict.Nonnegative, StrictlyPositive = strict, Message = message };
        }

        return result with
        {
            Message = $"The lowest curvature on the null space, {Number(lambda)}, is within the margin "
                + $"{Number(margin)} of {Threshold(epsilon)}; "
                + $"an epsilon of {AtLeast(margin - lambda)} would settle it.",
        };
    }

    public static NullSpaceResult NoDirection { get; } = new()
    {
        Verdict = Verdict.Nonnegative,
        StrictlyPositive = true,
        NegativeEigenvalues = 0,
        Message = "The equalities leave no direction to move in.",
    };

    public static NullSpaceResult Unfinished { get; } =
        new() { Message = "A product with the Hessian was missing or not finite." };

    private static NullSpaceResult Test(ReducedHessian hessian, NullSpaceOptions options)
    {
        var finding = options.Method switch
        {
            SecondOrderMethod.Cholesky => HessianFreeTests.Cholesky(hessian),
            SecondOrderMethod.Diagonalization => HessianFreeTests.Diagonalization(hessian),
            SecondOrderMethod.Pcg => HessianFreeTests.ConjugateGradients(hessian),
            SecondOrderMethod.Bordered => new ClassicalTests(hessian).Bordered(),
            _ => new ClassicalTests(hessian).Inertia(),
        };
        if (hessian.Failed) return Unfinished;
        if (!IsClear(finding, hessian, options.Epsilon))
        {
            hessian.SharpenNorm();
            if (!IsClear(finding, hessian, options.Epsilon))
                return ByEigenvalues(hessian, options.Epsilon) with { CloseCall = true };
        }

        return Of(finding.Curvature, finding.Direction, hessian.Margin(), options.Epsilon)
            with
        { NegativeEigenvalues = finding.Direction is null ? 0 : finding.NegativeEigenvalues };
    }

    private static bool IsClear(Finding finding, ReducedHessian hessian, double epsilon) => finding.Direction is null
        ? finding.Curvature > Caution * (hessian.Margin() + finding.Error) && double.IsFinite(finding.Curvature)
        : finding.Curvature + hessian.Margin() < -epsilon && hessian.Space.DoubtfulRows() == 0;

    private static NullSpaceResult ByEigenvalues(ReducedHessian hessian, double epsilon)
    {
        var whole = hessian.Whole();
        if (hessian.Failed) return Unfinished;
        var spectrum = Spectrum.Of(whole);
        double margin = hessian.Margin();
        var result = Of(spectrum.Values[0], hessian.Space.Basis.Times(spectrum.LowestVector()), margin, epsilon);

        // Each row that only seems dependent could forbid one more direction, but by interlacing no more than one.
        int doubtful = hessian.Space.DoubtfulRows();
        bool survives = doubtful < hessian.Size && spectrum.Values[doubtful] + margin < -epsilon;
        if (result.Verdict == Verdict.Negative && !survives) return TooDependent(result);
        if (result.Verdict == Verdict.Inconclusive && hessian.Space.Angle() > 1e-6) return TooDependent(result);
        return result with
        {
            NegativeEigenvalues = doubtful == 0 ? spectrum.Values.Count(value => value < -margin) : null,
        };
    }

    private static NullSpaceResult TooDependent(NullSpaceResult result) => result with
    {
        Verdict = Verdict.Inconclusive,
        Direction = null,
        Margin = Math.Max(result.Margin, Math.Abs(result.Lambda)),
        Message = "The equalities are so nearly dependent that rounding hides which directions are feasible; "
            + "dropping the redundant rows, or writing them in a better-conditioned form, would settle it.",
    };
}
