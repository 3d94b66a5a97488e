using System.Diagnostics;
using Dfo.Benchmarks.Families;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>
/// The optimizer's own processor time and memory with many outputs, on winding valleys that cost next to nothing and
/// take thousands of evaluations to descend.
/// </summary>
internal sealed class OutputsOverheadBenchmark : IBenchmark
{
    public string Name => "overhead-outputs";

    public string Summary => "Time with 50 constraints, and time and memory with 10,000 residuals: [constraints|fit]";

    public bool Run(string[] arguments) =>
        (arguments is ["fit"] || Constraints()) & (arguments is ["constraints"] || Residuals());

    private static bool Constraints()
    {
        const int n = 20, count = 50, budget = 500;
        double[][] rows = [.. Enumerable.Range(0, count).Select(k => Draws.For(1, k).Coupling(n, 1)[0])];
        var limited = new MinimizeOptions { Outputs = ["f", $"c[{count}]"], Constraints = ["c <= 0"] };
        var (single, _) =
            Time(options => Minimizer.Minimize(x => Outputs(x)[0], new double[n], options), new(), budget);
        var (many, result) =
            Time(options => Minimizer.MinimizeOutputs(Outputs, new double[n], options), limited, budget);
        int near = Outputs([.. result.X]).Skip(1).Count(value => value > -0.01);
        Console.WriteLine($"n = {n}: {single:f1} ms for each evaluation with one output, {many:f1} ms with {count} "
            + $"constraints, {near} of them nearly active: {many / single:f1} times (target ≤ 10, aim 3)");
        return many <= 10 * single;

        // The objective pulls sideways too, so that the path slides along several of the walls.
        double[] Outputs(double[] x)
        {
            double[] aside = Aside(x);
            var walls = rows.Select(row => Dot(row, aside) + Squares(aside) / n - 0.3);
            return [Squares(aside) - x[0] - aside.Sum(), .. walls];
        }
    }

    private static bool Residuals()
    {
        const int n = 10, budget = 1000;
        double few = Fit(1000), many = Fit(10_000), megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine($"n = {n}: {many:f1} ms for each evaluation with 10,000 residuals (target < 200), "
            + $"{many / few:f1} times that with 1,000 (target ≤ 12); peak memory {megabytes:f0} MB (target < 500)");
        return many < 200 && many <= 12 * few && megabytes < 500;

        static double Fit(int m)
        {
            double[][] rows = Gaussian(m, n, new(1)).ToRowArrays();
            var fit = new MinimizeOptions { Outputs = [$"r[{m}]"], Fit = new() };
            return Time(
                options => Minimizer.MinimizeOutputs(
                    x => Times(rows, [(1e5 - x[0]) / 1e4, .. Aside(x)[1..]]), new double[n], options),
                fit, budget).Milliseconds;
        }
    }

    /// <summary>How far each variable is from a path that winds along the first.</summary>
    private static double[] Aside(double[] x) => [0, .. x.Skip(1).Select((value, i) => value - Math.Sin(x[0] + i))];

    private static (double Milliseconds, MinimizeResult Result) Time(
        Func<MinimizeOptions, MinimizeResult> run, MinimizeOptions options, int budget)
    {
        // A short run first, so that compiling is not counted.
        run(options with { Budget = budget / 4 });
        var before = Environment.CpuUsage.TotalTime;
        var result = run(options with { Budget = budget });
        if (result.Evaluations < 0.9 * budget) Console.WriteLine($"Ended after {result.Evaluations}: {result.Message}");
        return ((Environment.CpuUsage.TotalTime - before).TotalMilliseconds / result.Evaluations, result);
    }
}
