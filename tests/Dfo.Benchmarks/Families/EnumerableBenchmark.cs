using Dfo.Cli.Output;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>Small discrete problems, convex but coupled, whose optimum is found by trying every point.</summary>
internal sealed class EnumerableBenchmark : FamilyBenchmark
{
    private const int Count = 200;

    public override string Name => "enumerable";

    public override string Summary => "200 small problems of whole numbers, steps and lists, against enumeration";

    protected override bool Measure()
    {
        var runs = Enumerable.Range(0, Count).Where(index => IsChosen($"{index:000}")).Select(Solve).ToList();
        int found = runs.Count(run => run.IsOptimal), breaches = runs.Sum(run => run.Breaches);
        Console.WriteLine($"The true optimum in {found} of {runs.Count} (target 95%), with "
            + $"{runs.Average(run => run.Evaluations):f1} evaluations on average; "
            + $"{breaches} calls were repeated or not allowed (target 0)");
        return found >= 0.95 * runs.Count && breaches == 0;
    }

    private static double[] Choices(Random random, int kind, int count) => kind switch
    {
        0 => Entries(count, k => k - 4),
        1 => Entries(count, k => 0.25 * k),
        _ => [.. Entries(count, k => Math.Round(Math.Pow(1.25, k + random.Between(0, 0.5)), 2))],
    };

    private (bool IsOptimal, int Evaluations, int Breaches) Solve(int index)
    {
        var random = Draws.For(Seed, index);
        int n = 2 + index % 4;
        int[] kinds = [.. Enumerable.Range(0, n).Select(_ => index % 3 == 0 ? random.Next(3) : 0)];
        double[][] choices = [.. kinds.Select(kind => Choices(random, kind, random.Next(6, n > 3 ? 10 : 21)))];
        double[] centre = [.. choices.Select(values => random.Between(values[0], values[^1]))];
        double[][] rows = random.Coupling(n, random.Size(3, 100));
        bool isQuadratic = random.Next(2) == 0;

        double[] start = [.. choices.Select(values => values[random.Next(values.Length)])];
        var result = Minimizer.Minimize(Objective, start, new()
        {
            Lower = choices.Select(values => values[0]),
            Upper = choices.Select(values => values[^1]),
            Allowed = kinds.Select((kind, i) => kind switch
            {
                0 => AllowedValues.Integers,
                1 => AllowedValues.Multiples(0.25),
                _ => AllowedValues.Of(choices[i]),
            }),
        });
        double lowest = Lowest(new double[n], 0);
        int breaches = result.Evaluations - result.History.Select(point => point.Point)
            .Where(x => x.Zip(choices).All(pair => pair.Second.Contains(pair.First)))
            .Distinct(Spaces.PointComparer.Instance).Count();
        bool isOptimal = result.F <= lowest + 1e-12;
        Show(
            $"{index:000} n = {n} {result.Evaluations,4} evaluations, f = {result.F:g6}, optimum {lowest:g6}, "
            + $"{Words.Of(result.Stop)}, {breaches} breaches",
            result, isOptimal && breaches == 0);
        return (isOptimal, result.Evaluations, breaches);

        double Objective(double[] x) =>
            Times(rows, [.. x.Select((value, i) => (value - centre[i]) / (choices[i][^1] - choices[i][0]))])
                .Sum(z => isQuadratic ? z * z : Math.Exp(z / 2) - z / 2 - 1 + 0.1 * Fourth(z));

        double Lowest(double[] x, int i) => i == n ? Objective(x) : choices[i].Min(value =>
        {
            x[i] = value;
            return Lowest(x, i + 1);
        });
    }
}
