using System.Diagnostics;
using Dfo.Curvature;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Benchmarks.Curvature;

internal sealed class ScanBenchmark : IBenchmark
{
    private const int Repeats = 3;

    public string Name => "scan";

    public string Summary => "A full NESA scan against one Math.NET Evd, and the memory of an early stop. Optional: n.";

    public bool Run(string[] arguments)
    {
        int n = arguments.Length > 0 ? int.Parse(arguments[0], null) : 1000;
        var factor = Matrix<double>.Build.Random(n, n, new Normal(new Random(1)));
        var matrix = (factor.TransposeThisAndMultiply(factor) / n) + Matrix<double>.Build.DenseIdentity(n);
        double evd = Best(() => matrix.Evd(Symmetricity.Symmetric));
        Console.WriteLine($"n = {n}: Evd {evd:f2} s");
        bool met = true;
        foreach (var build in Enum.GetValues<Build>())
        {
            CurvatureResult result = null;
            double scan = Best(() => result = MatrixCheck.Run(matrix, new() { Build = build }));
            Console.WriteLine(
                $"Build {(int)build}: {scan:f2} s, {scan / evd:f2} of Evd (target 1.5), {result.Iterations} entries, "
                    + $"{result.Verdict}");
            met &= scan <= 1.5 * evd && result.Verdict == Verdict.Nonnegative;
        }

        return ShowMemory() && met;
    }

    /// <summary>The dense form of this matrix would take 80 GB.</summary>
    private static bool ShowMemory()
    {
        const int Size = 100_000;
        bool met = true;
        foreach (int row in (int[])[10, 300, 1000, 3000])
        {
            var matrix = Matrix<double>.Build.SparseIdentity(Size);
            matrix[row, row - 1] = matrix[row - 1, row] = 2;
            long before = GC.GetAllocatedBytesForCurrentThread();
            int entries = MatrixCheck.Run(matrix).Iterations;
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            Console.WriteLine(
                $"Sparse, n = {Size}: {entries} entries read, {bytes / 1e6:f1} MB allocated (target: 100 bytes a "
                    + "variable and an entry)");
            met &= bytes <= 100L * (Size + entries);
        }

        return met;
    }

    private static double Best(Action action) => Enumerable.Range(0, Repeats).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });
}
