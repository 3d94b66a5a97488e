namespace Dfo.Benchmarks.Families;

/// <summary>
/// Sizings under power laws whose factors and exponents drift with two or three conditions, so that the worst corner
/// depends on the design. The peer is Dfo with a loop over all corners inside the blackbox.
/// </summary>
internal sealed class CornersBenchmark : FamilyBenchmark
{
    private const int Count = 24;

    public override string Name => "corners";

    public override string Summary => "24 sizings over 9 to 27 corners, against running every corner every time";

    protected override bool Measure()
    {
        var runs = Enumerable.Range(0, Count).Where(index => IsChosen($"{index:00}")).Select(Solve).ToList();
        int same = runs.Count(run => run.IsSame);
        double share = Mean(runs.Select(run => run.Share));
        var kinds = runs.GroupBy(run => run.Corners)
            .Select(kind => $"{Mean(kind.Select(run => run.Share)):f2} with {kind.Key}");
        Console.WriteLine($"The same optimum in {same} of {runs.Count}, for {share:f2} of the runs (target 0.4): "
            + string.Join(", ", kinds));
        return same == runs.Count && share <= 0.4;

        static double Mean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(Math.Log));
    }

    private (bool IsSame, int Corners, double Share) Solve(int index)
    {
        var random = Draws.For(Seed, index);
        int n = 3 + (index % 4), limits = 2 + (index / 12), count = 9 * (1 + (index % 3));
        double[][] corners =
            [.. Enumerable.Range(0, count).Select(c => (double[])[(c % 3) - 1, (c / 3 % 3) - 1, c / 9])];
        double[] weights = [.. new int[n].Select(_ => random.Size(0.3, 3))];
        var laws = new int[limits].Select(_ => new int[n].Select(_ => (
            Factor: random.Size(0.1, 1) / n, Power: random.Between(0.5, 2),
            Drift: corners[0].Select(_ => random.Between(-0.1, 0.1)).ToArray())).ToArray()).ToArray();
        double[][] trends = [.. laws.Select(_ => corners[0].Select(_ => random.Between(-0.15, 0.15)).ToArray())];
        MinimizeOptions options = new()
        {
            Variables = weights.Select((_, i) => Variable.Real($"x{i}", 0.05, 10)),
            Objective = "max(mass)",
            Constraints = ["use <= 1"],
        };
        double[] start = [.. weights.Select(_ => random.Between(1, 4))];
        var screened = Minimizer.MinimizeOutputs(x => [Mass(x), .. Use(x, x[n..])], start, options with
        {
            Outputs = ["mass", $"use[{limits}]"],
            Cases = corners.Select((corner, c) => new Case(
                $"c{c}", new Dictionary<string, double> { ["t"] = corner[0], ["v"] = corner[1], ["p"] = corner[2] })),
        });
        var looped = Minimizer.MinimizeOutputs(
            x => [Mass(x), .. corners.SelectMany(corner => Use(x, corner))], start,
            options with { Outputs = ["mass", $"use[{limits * count}]"] });
        bool isSame = screened.Feasible && Math.Abs((screened.F / looped.F) - 1) < 1e-6
            && corners.SelectMany(corner => Use([.. screened.X], corner)).Max() <= 1 + 1e-7;
        double share = (double)screened.Evaluations / (looped.Evaluations * count);
        Show($"{index:00}: {screened.F:g9} for {looped.F:g9}, {screened.Stop}, {screened.Curvature?.Verdict}, "
            + $"{screened.Evaluations} runs, {share:f2}", screened, isSame);
        return (isSame, count, share);

        double Mass(double[] x) => weights.Zip(x, (weight, size) => weight * size).Sum();

        IEnumerable<double> Use(double[] x, double[] corner) => laws.Select((law, j) =>
            Math.Exp(Dot(trends[j], corner))
            * law.Select((term, i) => term.Factor * Math.Pow(x[i], -term.Power - Dot(term.Drift, corner))).Sum());

        static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();
    }
}
