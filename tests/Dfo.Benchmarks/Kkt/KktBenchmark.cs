using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt;
using Dfo.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Benchmarks.Kkt;

/// <summary>
/// The sparse modified factorization beside the dense LDLᵀ and Gould's tables, and its growth with n.
/// </summary>
internal sealed class KktBenchmark : IBenchmark
{
    private const int Repeats = 9, WarmUps = 40;
    private const double ResidualTarget = 1e-10, GrowthTarget = 15;

    // The modifications are those of Gould's Tables 5.4 (implicit) and 5.5 (explicit).
    private static readonly (string Name, int Implicit, int Explicit, double SpeedUp)[] Systems =
        [("BLOCKQP1", 1003, 1003, 10), ("SOSQP1", 0, 0, 10), ("NCVXQP1", 515, 515, 1), ("NCVXQP4", 771, 769, 1),
            ("NCVXQP9", 237, 237, 1)];

    private static readonly string[] Header =
    [
        "system", "variant", "fill-in", "dense A+H", "pseudo", "modified", "paper", "‖E‖/‖H‖", "residual", "definite",
        "analysis ms", "all ms", "dense ms", "speed-up",
    ];

    public string Name => "kkt";

    public string Summary =>
        "The sparse KKT factorization beside the dense LDLᵀ, and its growth: kkt [FOLDER of NAME.H.mtx and NAME.A.mtx]";

    public bool Run(string[] arguments)
    {
        string folder = arguments.FirstOrDefault() ?? Repository.Reference("kkt");
        bool met = true;
        if (Directory.Exists(folder)) met = CompareWithDense(folder);
        else Console.WriteLine($"There is no folder {folder}, so the CUTEst systems are left out.");
        return met & MeasureGrowth("banded", Banded) & MeasureGrowth("control", Control);
    }

    private static bool CompareWithDense(string folder)
    {
        List<string[]> rows = [Header];
        List<string> verdicts = [];
        bool met = true;
        foreach (var system in Systems)
        {
            var hessian = MatrixFile.ReadSparseSymmetric(Path.Combine(folder, $"{system.Name}.H.mtx")).ToSparse();
            var equalities = MatrixFile.ReadSparse(Path.Combine(folder, $"{system.Name}.A.mtx")).ToSparse();
            for (int k = 0; k < WarmUps; k++) Solve(hessian, equalities); // the JIT optimizes a method after 30 calls
            var matrix = DenseMatrix(hessian, equalities, new double[hessian.RowCount]);
            double[] times = BestTimes(
                () => Ldlt.Factor(matrix), () => new KktAnalysis(hessian, equalities),
                () => Solve(hessian, equalities, KktVariant.Explicit),
                () => Solve(hessian, equalities, KktVariant.Implicit));
            foreach (var variant in Enum.GetValues<KktVariant>())
            {
                var (published, time) = variant == KktVariant.Explicit
                    ? (system.Explicit, times[2])
                    : (system.Implicit, times[3]);
                var (analysis, factors, solution) = Solve(hessian, equalities, variant);
                bool isDefinite = Ldlt.FactorInPlace(DenseMatrix(hessian, equalities, factors.Modification))
                    .Inertia.Positive == hessian.RowCount;
                met &= isDefinite && solution.Residual <= ResidualTarget;
                rows.Add(
                [
                    system.Name, Words.Of(variant), $"{analysis.FillIn}",
                    $"{analysis.DenseEqualities}+{analysis.DenseVariables}", $"{factors.PseudoModifications}",
                    $"{factors.Modifications}", $"{published}", $"{factors.RelativeModification:g3}",
                    $"{solution.Residual:0e0}", isDefinite ? "yes" : "NO",
                    $"{times[1]:f1}", $"{time:f1}", $"{times[0]:f1}", $"{times[0] / time:f1}",
                ]);
            }

            double speedUp = times[0] / Math.Min(times[2], times[3]);
            verdicts.Add($"{system.Name}: the better variant is {speedUp:f1} times as fast as the dense LDLᵀ "
                + $"(target ≥ {system.SpeedUp})");
            met &= speedUp >= system.SpeedUp;
        }

        Console.WriteLine("'all' is analysis, factorization and solve, 'dense' a factorization alone; "
            + $"processor time, best of {Repeats}. Residual target: {ResidualTarget:0e0}.");
        Columns.Print(Console.Out, rows);
        verdicts.ForEach(Console.WriteLine);
        return met;
    }

    private static bool MeasureGrowth(
        string name, Func<int, (Matrix<double> Hessian, Matrix<double> Equalities)> create)
    {
        var (small, large) = (create(10_000), create(100_000));
        Func<object>[] runs =
            [() => Solve(small.Hessian, small.Equalities), () => Solve(large.Hessian, large.Equalities)];

        // Ten small runs in a row meet as much garbage collection, and as much other load, as one large one.
        double[] times = BestTimes(() => Enumerable.Range(0, 10).Select(_ => runs[0]()).ToList(), runs[1]);
        times[0] /= 10;
        double[] megabytes = Array.ConvertAll(runs, AllocatedMegabytes);
        var (analysis, factors, solution) = Solve(large.Hessian, large.Equalities);
        Console.WriteLine($"{name}, n = 10,000 and 100,000: "
            + $"{times[0]:f0} and {times[1]:f0} ms (× {times[1] / times[0]:f1}), "
            + $"{megabytes[0]:f0} and {megabytes[1]:f0} MB allocated (× {megabytes[1] / megabytes[0]:f1}); "
            + $"linear is 10, target ≤ {GrowthTarget}. "
            + $"Fill-in {analysis.FillIn}, {factors.Modifications} modified, residual {solution.Residual:0e0}.");
        return times[1] <= GrowthTarget * times[0] && megabytes[1] <= GrowthTarget * megabytes[0];
    }

    /// <summary>An indefinite pentadiagonal H, and a row of four neighbours for every second variable.</summary>
    private static (Matrix<double>, Matrix<double>) Banded(int n)
    {
        var random = new Random(1);
        double[] band = [.. Enumerable.Range(0, 3 * n).Select(_ => random.NextDouble() - 0.4)];
        var entries =
            from i in Enumerable.Range(0, n)
            from j in Enumerable.Range(i - 2, 5)
            where j >= 0 && j < n
            select (i, j, band[3 * Math.Min(i, j) + Math.Abs(i - j)]);
        var rows =
            from i in Enumerable.Range(0, n / 2 - 1)
            from k in Enumerable.Range(0, 4)
            select (i, 2 * i + k, random.NextDouble() - 0.5);
        return (Matrix<double>.Build.SparseOfIndexed(n, n, entries),
            Matrix<double>.Build.SparseOfIndexed(n / 2 - 1, n, rows));
    }

    /// <summary>
    /// Euler steps yₖ₊₁ = (1 − h)·yₖ + h·uₖ across a fixed interval, so h = 2/n, under a convex cost.
    /// </summary>
    private static (Matrix<double>, Matrix<double>) Control(int n)
    {
        var rows = Enumerable.Range(0, n / 2 - 1)
            .SelectMany(k => new[] { (k, 2 * k, 1 - 2.0 / n), (k, 2 * k + 1, 2.0 / n), (k, 2 * k + 2, -1) });
        return (Matrix<double>.Build.SparseIdentity(n), Matrix<double>.Build.SparseOfIndexed(n / 2 - 1, n, rows));
    }

    private static (KktAnalysis, KktFactorization, KktSolution) Solve(
        Matrix<double> hessian, Matrix<double> equalities, KktVariant variant = KktVariant.Explicit)
    {
        var analysis = new KktAnalysis(hessian, equalities);
        var factors = analysis.Factorize(hessian, variant);
        var gradient = Vector<double>.Build.Dense(Vectors.Generic(hessian.RowCount, seed: 1));
        return (analysis, factors, factors.Solve(gradient));
    }

    private static DenseBlock DenseMatrix(
        Matrix<double> hessian, Matrix<double> equalities, IReadOnlyList<double> modification)
    {
        int n = hessian.RowCount;
        var matrix = new DenseBlock(n + equalities.RowCount, n + equalities.RowCount);
        foreach (var (i, j, value) in hessian.EnumerateIndexed(Zeros.AllowSkip)) matrix[i, j] = value;
        foreach (var (i, j, value) in equalities.EnumerateIndexed(Zeros.AllowSkip)) matrix[n + i, j] = value;
        for (int j = 0; j < n; j++) matrix[j, j] += modification[j];
        return matrix;
    }

    // Processor time, with the contestants taking turns, so that other load on the machine matters little.
    private static double[] BestTimes(params Func<object>[] runs)
    {
        double[] best = [.. runs.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < Repeats * runs.Length; turn++)
        {
            GC.Collect();
            var start = Environment.CpuUsage.TotalTime;
            runs[turn % runs.Length]();
            best[turn % runs.Length] = Math.Min(
                best[turn % runs.Length], (Environment.CpuUsage.TotalTime - start).TotalMilliseconds);
        }

        return best;
    }

    private static double AllocatedMegabytes(Func<object> run)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        run();
        return (GC.GetAllocatedBytesForCurrentThread() - before) / 1e6;
    }
}
