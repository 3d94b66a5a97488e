using System.Diagnostics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>Dfo's own work for each evaluation, late in the search for a front of three objectives.</summary>
internal sealed class FrontOverheadBenchmark : IBenchmark
{
    private const int Size = 10, Before = 1000, Timed = 100;
    private const double Target = 0.2;

    public string Name => "overhead-fronts";

    public string Summary => "Time for each evaluation with 10 variables and three objectives, after 1,000";

    public bool Run(string[] arguments)
    {
        var (calls, before) = (0, TimeSpan.Zero);
        var result = Minimizer.MinimizeOutputs(Octant, [.. Enumerable.Repeat(0.4, Size)], new()
        {
            Lower = Enumerable.Repeat(0.0, Size),
            Upper = Enumerable.Repeat(1.0, Size),
            Objectives = ["y[1]", "y[2]", "y[3]"],
            Tolerance = 0,
            Budget = Before + Timed,
        });
        double each = (Used() - before).TotalSeconds / Timed;
        Console.WriteLine($"{each:f3} s for each evaluation (target: {Target}), with {result.Front.Count} designs.");
        return calls == Before + Timed && each <= Target;

        static TimeSpan Used() => Process.GetCurrentProcess().TotalProcessorTime;

        double[] Octant(double[] x)
        {
            if (++calls == Before) before = Used();
            double radius = 1 + x[2..].Sum(value => Math.Pow(value - 0.6, 2));
            var (first, second) = (Math.SinCos(Math.PI * x[0] / 2), Math.SinCos(Math.PI * x[1] / 2));
            return [radius * first.Cos * second.Cos, radius * first.Cos * second.Sin, radius * first.Sin];
        }
    }
}
