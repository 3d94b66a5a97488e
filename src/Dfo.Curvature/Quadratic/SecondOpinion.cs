using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// A weak minimizer or a linear ray rests on a curvature that counted as zero beside the Hessian's norm. The program is
/// solved again if that may be the fault of its units, or if the Hessian is in fact positive definite.
/// </summary>
internal sealed class SecondOpinion(
    DenseBlock hessian, double[] gradient, Polyhedron region, double[] start, ScaledProblem first)
{
    /// <summary>Diagonal entries that differ by more than this factor can hide each other's curvature.</summary>
    private const double Uneven = 1e6;

    public static bool IsDue(QuadraticResult result) =>
        result.Status is QuadraticStatus.WeakMinimizer or QuadraticStatus.Undecided
        || result.Kind == DescentKind.Linear;

    public QuadraticResult Review(QuadraticResult result, Func<ScaledProblem, QuadraticResult> solve)
    {
        double[] diagonal = [.. Enumerable.Range(0, first.Size).Select(i => Math.Abs(first.Hessian[i, i]))];
        var even = new ScaledProblem(hessian, gradient, region, start, [.. first.Units.Zip(diagonal, EvenUnit)]);
        if (IsDefinite(even))
        {
            even.RateTolerance = Roundoff.Relative(even.Size);
            return solve(even) is { Status: QuadraticStatus.Minimizer } minimizer ? minimizer : Unlocated(result);
        }

        if (!diagonal.Any(entry => entry > 0 && Uneven * entry < 1)) return result;
        var second = solve(even);
        return second.X is not null && IsRefuted(result, second, even) ? second : result;
    }

    /// <summary>The unit, a power of 2, that brings a diagonal entry to about 1.</summary>
    private static double EvenUnit(double unit, double entry) =>
        double.IsNormal(entry) ? Math.ScaleB(unit, Math.Clamp(-Math.ILogB(entry) / 2, -150, 150)) : unit;

    private static bool IsDefinite(ScaledProblem problem)
    {
        double[][] rows = [.. Enumerable.Range(0, problem.Size).Select(problem.Hessian.Row)];
        double rounding = 4 * Roundoff.Relative(problem.Size) * problem.HessianNorm;
        return Cholesky.FactorShifted(rows, -rounding, Rows.Triangle(problem.Size));
    }

    private static QuadraticResult Unlocated(QuadraticResult result) => result.Status == QuadraticStatus.Undecided
        ? result
        : new QuadraticResult
        {
            X = result.X,
            F = result.F,
            Method = result.Method,
            Iterations = result.Iterations,
            Message = "The Hessian is positive definite, so there is one minimizer, but rounding hides where it is.",
        };

    private bool IsRefuted(QuadraticResult result, QuadraticResult second, ScaledProblem even)
    {
        if (result.Direction is not null)
        {
            double[] ray = even.ToScaled(result.Direction);
            Vectors.Normalize(ray);
            return Math.Abs(even.Hessian.QuadraticForm(ray)) > 1 / Uneven;
        }

        if (result.Status == QuadraticStatus.Undecided) return second.Status != QuadraticStatus.Undecided;
        double gain = result.F - second.F, rounding = Rounding(result.X!) + Rounding(second.X!);
        return second.Kind == DescentKind.NegativeCurvature
            || gain > (second.Status == QuadraticStatus.Minimizer ? -rounding : rounding);
    }

    /// <summary>The rounding in f at x, from the sizes of its terms.</summary>
    private double Rounding(IReadOnlyList<double> x)
    {
        double size = 0;
        for (int j = 0; j < x.Count; j++)
        {
            size += Math.Abs(gradient[j] * x[j]);
            for (int i = 0; i < x.Count; i++) size += Math.Abs(x[i] * hessian[i, j] * x[j]);
        }

        return first.RateTolerance * size;
    }
}
