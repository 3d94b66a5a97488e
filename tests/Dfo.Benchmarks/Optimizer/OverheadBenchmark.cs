using System.Diagnostics;
using Dfo.Benchmarks.Constrained;
using Dfo.Benchmarks.Peers;
using Dfo.Models;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>The optimizer's own time and memory, on an objective that is free and never solved.</summary>
internal sealed class OverheadBenchmark : IBenchmark
{
    private const int Evaluations = 10_000, Window = 400;

    public string Name => "overhead";

    public string Summary => "Time per iteration at n = 10, 20 and 100, its growth, memory, and a run at n = 500";

    public bool Run(string[] arguments)
    {
        bool met = Measure(10) & Measure(20) & Measure(100);
        double megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine($"Peak memory of this process, after n = 100 with {Evaluations} evaluations: "
            + $"{megabytes:f0} MB (target < 300)");

        var large = Time(500, 1500);
        Console.WriteLine(
            $"n = 500: {large.Times[^100..].Average():f0} ms per iteration at evaluation {large.Times.Length}");
        return met && megabytes < 300;
    }

    /// <summary>A narrow valley that winds downhill for ever.</summary>
    private static double Valley(double[] x)
    {
        double sum = -x[0];
        for (int i = 1; i < x.Length; i++)
            sum += 100 * Math.Pow(x[i] + (0.3 * x[1 + (i % (x.Length - 1))]) - Math.Sin(x[0] + i), 2);
        return sum;
    }

    private static bool Measure(int n)
    {
        var (times, bytes) = Time(n, Evaluations);
        double early = Typical(times, 1000), late = Typical(times, Evaluations);

        int size = Surrogate.Capacity(n);
        var root = Matrix<double>.Build.Random(size, size, 1);
        var definite = root.TransposeThisAndMultiply(root) + Matrix<double>.Build.DenseIdentity(size);
        double cholesky = Clock.Best(() => definite.Cholesky())[0];
        Console.WriteLine($"n = {n}: {late:f2} ms per iteration "
            + $"= {late / cholesky:f1} Math.NET Cholesky factorizations of size {size} (target ≤ 4); "
            + $"{late / early:f2} times that at evaluation 1,000 (target ≤ 2); "
            + $"{bytes:f0} bytes allocated per evaluation; NLopt's NEWUOA: {Newuoa(n):f3} ms");
        return late <= 4 * cholesky && late <= 2 * early;
    }

    /// <summary>
    /// The median over groups of ten iterations, which ignores interruptions but not work that is done every few.
    /// </summary>
    private static double Typical(double[] times, int end) =>
        times[(end - Window)..end].Chunk(10).Select(group => group.Average()).Median();

    /// <summary>
    /// The milliseconds before each evaluation, and the bytes allocated per evaluation in the second half.
    /// </summary>
    private static (double[] Times, double Bytes) Time(int n, int budget)
    {
        var times = new List<double>(budget);
        long last = Stopwatch.GetTimestamp(), halfway = 0;
        var result = Minimizer.Minimize(Timed, new double[n], new() { Budget = budget });
        if (result.Stop != StopReason.Budget)
            throw new InvalidOperationException($"The run at n = {n} ended early: {result.Message}");
        return ([.. times], (GC.GetAllocatedBytesForCurrentThread() - halfway) / (budget / 2.0));

        double Timed(double[] x)
        {
            times.Add(Stopwatch.GetElapsedTime(last).TotalMilliseconds);
            if (times.Count == budget / 2) halfway = GC.GetAllocatedBytesForCurrentThread();
            last = Stopwatch.GetTimestamp();
            return Valley(x);
        }
    }

    private static double Newuoa(int n)
    {
        int calls = 0;
        return Nlopt.IsInstalled ? Clock.Best(Run)[0] / calls : double.NaN;

        void Run()
        {
            calls = 0;
            Nlopt.Minimize(Nlopt.Newuoa, x => Valley(x) + (0 * calls++), new double[n], 1000);
        }
    }
}
