using Dfo.Curvature;
using Dfo.Problems.Cutest;
using Dfo.Running;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Comparison;

/// <summary>
/// The cases behind one line of a table: those with negative curvature but no negative diagonal entry.
/// </summary>
internal sealed record PaperGroup(int Table, string Label, int Draws, IReadOnlyList<CostRow> Rows)
{
    /// <summary>The number of matrices, on average over the draws.</summary>
    public double Matrices => Rows.Count / (double)Draws;
}

/// <summary>Hare and Royer's experiments, rebuilt from the definitions of their problems.</summary>
internal sealed class PaperTables(IReadOnlyList<PaperTables.Hessian> hessians, int draws, int seed)
{
    private const int LeastSize = 4;

    public static IReadOnlyList<double> Steps { get; } = [1e-2, 1e-4, 1e-6];

    /// <summary>
    /// The Hessian of a problem after some Newton steps: exact, or by finite differences with step H.
    /// </summary>
    internal sealed record Hessian(string Subject, double? H, Matrix<double> Matrix);

    /// <summary>Each problem's start and the points after one and two Newton steps.</summary>
    public static IEnumerable<(string Subject, CutestProblem Problem, double[] X, Matrix<double> Hessian)> Points() =>
        from problem in CutestProblems.All
        from iterate in problem.NewtonIterates().Take(3).Index()
        select ($"{problem.Name}-{iterate.Index}", problem, iterate.Item.X, iterate.Item.Hessian);

    public static async Task<List<Hessian>> HessiansAsync()
    {
        List<Hessian> hessians = [];
        foreach (var (subject, problem, x, exact) in Points())
        {
            hessians.Add(new(subject, null, exact));
            var point = new BlackboxPoint(Drivers.Blocking(problem.Value), x, new(), CancellationToken.None);
            foreach (double h in Steps)
            {
                if (await point.HessianAsync(point.Frame(h)) is { } approximate)
                    hessians.Add(new(subject, h, approximate));
            }
        }

        return hessians;
    }

    /// <summary>Tables 3 to 6, and Table 6 again with rotations that are uniformly random.</summary>
    public IEnumerable<PaperGroup> Exact()
    {
        var all = Contests(MixingKind.Given, hessians.Where(hessian => hessian.H is null));
        yield return new(3, "exact", 1, all);
        yield return new(4, "exact, n >= 4", 1, all.FindAll(row => row.N >= LeastSize));
        (int, MixingKind)[] tables = [(5, MixingKind.Shuffled), (6, MixingKind.Reflected), (6, MixingKind.Rotated)];
        foreach (var (table, kind) in tables)
        {
            var large = hessians.Where(hessian => hessian.H is null && hessian.Matrix.RowCount >= LeastSize);
            yield return new(table, $"exact, {kind.ToString().ToLowerInvariant()}", draws, Contests(kind, large));
        }
    }

    /// <summary>Tables 7 to 9.</summary>
    public IEnumerable<PaperGroup> Approximate()
    {
        (int, MixingKind)[] tables = [(7, MixingKind.Given), (8, MixingKind.Shuffled), (9, MixingKind.Reflected)];
        foreach (var (table, kind) in tables)
        {
            var all = Contests(
                kind, hessians.Where(hessian => hessian.H is not null && hessian.Matrix.RowCount >= LeastSize));
            string name = kind.ToString().ToLowerInvariant();
            int repeats = kind == MixingKind.Given ? 1 : draws;
            yield return new(table, $"{name}, all h", repeats, all);
            foreach (double h in Steps)
            {
                yield return new(
                    table, FormattableString.Invariant($"{name}, h = {h:0e0}"), repeats,
                    all.FindAll(row => row.H == h));
            }
        }
    }

    /// <summary>
    /// Table 10: for each number of iterations, how often Ordered in its better build is that far behind the best
    /// order.
    /// </summary>
    public int[] OrderedBehindBest()
    {
        var variants = Variant.Published.Where(variant => variant.Options.Order == Order.Ordered);
        var ordered = new Detection([.. variants]) { TriesPermutations = true };
        int[] gaps =
        [
            .. from hessian in hessians
               where hessian.Matrix.RowCount is >= LeastSize and <= PermutationCounts.MostVariables
               where IsContest(hessian.Matrix)
               from row in ordered.OnMatrix(hessian.Subject, hessian.Matrix)
               select row.Costs.Min(cost => cost.Amount) - row.Permutations!.Best,
        ];
        int largestGap = gaps.DefaultIfEmpty().Max();
        return [.. Enumerable.Range(0, largestGap + 1).Select(gap => gaps.Count(other => other == gap))];
    }

    private static bool IsContest(Matrix<double> matrix) =>
        MatrixCheck.Run(matrix) is { Verdict: Verdict.Negative, Iterations: > 0 };

    private List<CostRow> Contests(MixingKind kind, IEnumerable<Hessian> chosen)
    {
        Mixing[] mixings = kind == MixingKind.Given ? [Mixing.None] : [.. Mixing.Draws(kind, draws, seed)];
        var detection = new Detection(Variant.Published) { Mixings = mixings };
        return
        [
            .. from hessian in chosen
               where MatrixCheck.Run(hessian.Matrix).Verdict == Verdict.Negative
               from row in detection.OnMatrix(hessian.Subject, hessian.Matrix)
               where row.IsContest
               select row with { H = hessian.H },
        ];
    }
}
