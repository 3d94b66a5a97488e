using Dfo.Cli.Output;
using Dfo.Curvature;
using Dfo.Problems;
using Dfo.Problems.Cutest;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Problems.Cutest.HyperDual;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// Whole runs whose stops and verdicts are judged by exact derivatives. In units of the answer's own sizes, an end is a
/// minimum if the Hessian is positive definite and Newton's step is under 1%; it is a clear one if that step is under
/// 0.1% and the curvatures are within a factor of a million.
/// </summary>
internal sealed class HonestEndsBenchmark : FamilyBenchmark
{
    private const int EachKind = 50;
    private static readonly string[] Kinds = ["amplitude", "decay", "units", "saturating", "far", "valley"];

    public override string Name => "honest-ends";

    public override string Summary => "300 runs with extreme amplitudes, saturation and far starts, judged exactly";

    protected override bool Measure()
    {
        var ends = Enumerable.Range(0, EachKind * Kinds.Length).Select(Member)
            .Where(member => IsChosen(member.Problem.Name))
            .Select(member => Judge(member.Problem, member.Sizes)).ToList();
        int falseStops = ends.Count(end => end.IsFalseStop), wrong = ends.Count(end => end.IsWrongVerdict);
        int clear = ends.Count(end => end.IsClear), settled = ends.Count(end => end.IsClear && end.IsNonnegative);
        Console.WriteLine($"{ends.Count} runs, {ends.Count(end => end.IsMinimum)} at a minimum, "
            + $"{ends.Average(end => end.Evaluations):f0} evaluations on average");
        Console.WriteLine($"False 'converged': {falseStops} (target 0). Wrong verdicts: {wrong} (target 0). "
            + $"Clear minima called nonnegative: {settled} of {clear} (target 95%)");
        return falseStops == 0 && wrong == 0 && settled >= 0.95 * clear;
    }

    private End Judge(CutestProblem problem, double[] sizes)
    {
        var result = Minimizer.Minimize(problem.Value, problem.Start);
        var (gradient, hessian) = problem.Derivatives([.. result.X]);
        var natural = Scaled(hessian, sizes);
        var (least, most) = Curvatures(natural);
        double step = natural.Solve(gradient.MapIndexed((i, slope) => slope * sizes[i])).InfinityNorm();
        bool isMinimum = least > 0 && step < 1e-2;

        var check = result.Curvature;
        double seen = check?.Scale is { } scale ? Curvatures(Scaled(hessian, scale)).Least : double.NaN;
        bool isWrong = check?.Verdict switch
        {
            Verdict.Negative => least > 0,
            Verdict.Nonnegative => least < -1e-12 * most && seen < -check.Margin - check.Epsilon,
            _ => false,
        };
        var end = new End(
            result.Evaluations, isMinimum, IsClear: isMinimum && step < 1e-3 && most < 1e6 * least,
            IsFalseStop: result.Stop == StopReason.Converged && !isMinimum, isWrong,
            check?.Verdict == Verdict.Nonnegative);
        string fault = end.IsFalseStop ? "FALSE STOP" : isWrong ? "WRONG VERDICT"
            : end.IsClear && !end.IsNonnegative ? "unsettled" : !isMinimum ? "unsolved" : "";
        Show(
            $"{problem.Name,-14} {problem.Description,-12} n = {sizes.Length} {result.Evaluations,5} "
            + $"{Words.Of(result.Stop),-10} {check?.Verdict,-13} Newton's step {step:0.0e0}, "
            + $"curvatures {least:0.0e0} to {most:0.0e0} {fault}",
            result, fault == "");
        return end;
    }

    private static Matrix<double> Scaled(Matrix<double> hessian, IReadOnlyList<double> sizes) =>
        hessian.MapIndexed((i, j, entry) => entry * sizes[i] * sizes[j], Zeros.Include);

    private static (double Least, double Most) Curvatures(Matrix<double> hessian)
    {
        double size = hessian.Enumerate().Max(Math.Abs);
        if (!double.IsNormal(size)) return (0, 0);
        var values = (hessian / size).Evd(Symmetricity.Symmetric).EigenValues.Real() * size;
        return (values.Minimum(), values.Maximum());
    }

    private (CutestProblem Problem, double[] Sizes) Member(int index)
    {
        var random = Draws.For(Seed, index);
        string kind = Kinds[index / EachKind];
        int n = kind == "decay" ? 2 : random.Next(2, 6);
        double amplitude = random.Size(1e-12, 1e12), rate = random.Between(0.1, 0.6), steepness = random.Size(5, 60);
        double[] answer = Formula.Entries(n, _ => random.Sign() * random.Between(0.5, 2));
        double[] start = Formula.Entries(n, _ => random.Between(-3, 3)), sizes = Formula.Constant(n, 1);
        double[][] rows = random.Coupling(n, random.Size(2, 300));
        Func<HyperDual[], HyperDual> f = Bowl;
        string trait = $"{amplitude:0.0e0}";
        switch (kind)
        {
            case "amplitude":
                f = x => amplitude * (1 + Bowl(x));
                break;
            case "decay":
                (start, sizes) = ([1, 1], [amplitude, rate]);
                f = x => Squares(5, t => x[0] * Exp(-x[1] * t) - amplitude * Math.Exp(-rate * t));
                break;
            case "units":
                (start, sizes) = (Formula.Constant(n, 1), Formula.Entries(n, _ => random.Size(1e-6, 1e6)));
                f = x => Bowl([.. x.Select((value, i) => value / sizes[i])]);
                trait = $"{sizes.Min():0e0} {sizes.Max():0e0}";
                break;
            case "saturating":
                (start[0], sizes[0], trait) = (random.Between(0.5, 1.5), 1 / steepness, $"rate {steepness:f0}");
                f = x => Bowl([answer[0] + Saturating(steepness * x[0]), .. x[1..]]);
                break;
            case "far":
                start = Formula.Entries(n, _ => random.Sign() * random.Size(1e2, 1e6));
                trait = $"{start.Max(Math.Abs):0e0} away";
                break;
            default:
                f = x => amplitude * Sum(0, n - 2, i => Squares(steepness / 5 * (x[i + 1] - Square(x[i])), 1 - x[i]));
                break;
        }

        return (new($"{kind}-{index % EachKind:00}", trait, start, f), sizes);

        // Convex, and from far away either a paraboloid or a cone.
        HyperDual Bowl(HyperDual[] x) => Sum(0, n - 1, i =>
        {
            var z = Sum(0, n - 1, j => rows[i][j] * (x[j] - answer[j]));
            return index % 2 == 0 ? z * z : z * z / (1 + Sqrt(1 + z * z));
        });

        HyperDual Saturating(HyperDual z) => index % 4 < 2 ? Exp(-z) - 2 : 1 / (1 + Exp(z)) - 0.7;
    }

    private sealed record End(
        int Evaluations, bool IsMinimum, bool IsClear, bool IsFalseStop, bool IsWrongVerdict, bool IsNonnegative);
}
