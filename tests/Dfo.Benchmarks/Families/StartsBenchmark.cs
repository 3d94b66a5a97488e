using MathNet.Numerics.Statistics;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// One run with twelve starts against twelve separate runs from random points, on the functions of Dixon and Szegő
/// (Towards global optimisation 2, 1978) and Himmelblau's.
/// </summary>
internal sealed class StartsBenchmark : FamilyBenchmark
{
    private const int Starts = 12, Repeats = 5;

    private static readonly double[][] HimmelblauMinima =
        [[3, 2], [-2.805118, 3.131313], [-3.779310, -3.283186], [3.584428, -1.848127]];

    private static readonly double[][] ShekelCentres =
    [
        [4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7],
        [2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6],
    ];

    private static readonly Landscape[] Landscapes =
    [
        new("himmelblau", [-5, -5], [5, 5], 0, x => Squares(x[0] * x[0] + x[1] - 11, x[0] + x[1] * x[1] - 7)),
        new("branin", [-5, 0], [10, 15], 0.397887, x =>
            Square(x[1] - 5.1 * Square(x[0] / Tau) + 5 * x[0] / PI - 6) + 10 * (1 - 1 / (8 * PI)) * Cos(x[0]) + 10),
        new("camel", [-3, -2], [3, 2], -1.031628, x =>
            (4 - 2.1 * x[0] * x[0] + Fourth(x[0]) / 3) * x[0] * x[0] + x[0] * x[1] + 4 * (Fourth(x[1]) - x[1] * x[1])),
        Hartmann(
            -3.86278, [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
            [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]]),
        Hartmann(
            -3.32237,
            [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14],
                [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]],
            [
                [1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
                [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381],
            ]),
        Shekel(5, -10.1532), Shekel(7, -10.4029), Shekel(10, -10.5364),
    ];

    public override string Name => "starts";

    public override string Summary => "Twelve starts in one run against twelve separate runs, on eight landscapes";

    protected override bool Measure()
    {
        var trials = Landscapes.Index().Where(pair => IsChosen(pair.Item.Name)).SelectMany(pair =>
            Enumerable.Range(0, Repeats).Select(k => Try(pair.Item, Draws.For(Seed, Repeats * pair.Index + k))))
            .ToList();
        foreach (var group in trials.GroupBy(trial => trial.Name)) Print(group.Key, [.. group]);
        Print("all", trials);
        int incomplete = trials.Count(trial => trial.MissesMinimum);
        Console.WriteLine("Targets: a share of at most 0.6, and the lowest found as often. "
            + $"Runs that missed one of Himmelblau's four minima: {incomplete} (target 0)");
        return trials.Select(trial => trial.Share).GeometricMean() <= 0.6 && incomplete == 0
            && trials.Count(trial => trial.Found) >= trials.Count(trial => trial.FoundSeparately);

        static void Print(string name, List<Attempt> some) => Console.WriteLine(
            $"{name,-12} {some.Select(trial => trial.Share).GeometricMean():f2} of the separate runs' evaluations; "
            + $"lowest found in {some.Count(trial => trial.Found)} of {some.Count}, "
            + $"separately in {some.Count(trial => trial.FoundSeparately)}");
    }

    private static Landscape Hartmann(double lowest, double[][] rates, double[][] centres)
    {
        double[] depths = [1, 1.2, 3, 3.2];
        int n = rates[0].Length;
        return new($"hartmann{n}", Constant(n, 0), Constant(n, 1), lowest, x => -Sum(0, 3, i =>
            depths[i] * Exp(-Sum(0, n - 1, j => rates[i][j] * Square(x[j] - 1e-4 * centres[i][j])))));
    }

    private static Landscape Shekel(int wells, double lowest)
    {
        double[] widths = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5];
        return new($"shekel{wells}", Constant(4, 0), Constant(4, 10), lowest, x =>
            -Sum(0, wells - 1, i => 1 / (widths[i] + Sum(0, 3, j => Square(x[j] - ShekelCentres[i][j])))));
    }

    private Attempt Try(Landscape landscape, Random random)
    {
        var options = new MinimizeOptions { Lower = landscape.Lower, Upper = landscape.Upper, Seed = random.Next() };
        var starts = Enumerable.Range(0, Starts)
            .Select(_ => landscape.Lower.Zip(landscape.Upper, random.Between).ToArray()).ToList();
        var separate = starts.ConvertAll(start => Minimizer.Minimize(landscape.F, start, options));
        var joint = Minimizer.Minimize(landscape.F, starts[0], options with { Starts = Starts });
        int bill = separate.Sum(run => run.Evaluations);
        bool misses = landscape == Landscapes[0] && !HimmelblauMinima.All(known =>
            joint.Minima.Any(end => end.X.Zip(known).All(pair => Abs(pair.First - pair.Second) < 1e-3)));
        Show(
            $"{landscape.Name,-12} {joint.Evaluations,5} against {bill,5} evaluations; f = {joint.F:g7} against "
            + $"{separate.Min(run => run.F):g7}; {joint.Minima.Count} minima",
            joint, !misses);
        return new(
            landscape.Name, (double)joint.Evaluations / bill, IsLowest(joint), separate.Exists(IsLowest), misses);

        bool IsLowest(MinimizeResult run) => run.F <= landscape.Lowest + 1e-4;
    }

    private sealed record Landscape(
        string Name, double[] Lower, double[] Upper, double Lowest, Func<double[], double> F);

    private sealed record Attempt(string Name, double Share, bool Found, bool FoundSeparately, bool MissesMinimum);
}
