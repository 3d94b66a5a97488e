using System.Diagnostics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>
/// The optimizer's own work with many whole variables, and how soon it heeds a cancellation in a step.
/// </summary>
internal sealed class ResponseBenchmark : IBenchmark
{
    public string Name => "response";

    public string Summary => "Time for each evaluation with 50 whole variables, and the delay of a cancellation";

    public bool Run(string[] arguments)
    {
        Minimize(8, whole: true, CancellationToken.None);
        var before = Environment.CpuUsage.TotalTime;
        var result = Minimize(50, whole: true, CancellationToken.None);
        double each = (Environment.CpuUsage.TotalTime - before).TotalMilliseconds / result.Evaluations;
        bool isRight = result.X.Index().All(x => x.Item == Math.Round(Centre(x.Index)));
        Console.WriteLine(
            $"50 whole variables: {each:f1} ms for each of {result.Evaluations} evaluations (target < 50); "
            + $"the answer is {(isRight ? "right" : "wrong")}");
        double worst = new[] { (50, true), (200, true), (300, false) }.Max(one => Delay(one.Item1, one.Item2));
        Console.WriteLine($"The longest delay of a cancellation: {worst:f2} s (target < 1)");
        return each < 50 && isRight && worst < 1;
    }

    private static double Centre(int i) => 7.3 * Math.Sin(1 + i);

    private static MinimizeResult Minimize(int n, bool whole, CancellationToken token) => Minimizer.Minimize(
        x => x.Select((value, i) => (1 + (i % 5)) * Math.Pow(value - Centre(i), 2)).Sum(),
        new double[n],
        new()
        {
            Lower = Enumerable.Repeat(-20.0, n),
            Upper = Enumerable.Repeat(20.0, n),
            Allowed = Enumerable.Repeat(whole ? AllowedValues.Integers : null, n),
        },
        token);

    private static double Delay(int n, bool whole)
    {
        var wait = TimeSpan.FromSeconds(2);
        using var source = new CancellationTokenSource(wait);
        var watch = Stopwatch.StartNew();
        Minimize(n, whole, source.Token);
        return (watch.Elapsed - wait).TotalSeconds;
    }
}
