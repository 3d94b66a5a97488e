namespace Dfo.Benchmarks.Families;

/// <summary>
/// Structures of four members, each with a size and one of five materials: the least cost under a limit on each stress,
/// on the deflection and on the mass. Every combination is solved exactly, by its multipliers.
/// </summary>
internal sealed class MaterialsBenchmark : FamilyBenchmark
{
    private const int Count = 20, Members = 4, Materials = 5, Combinations = 625, Sampled = 5;
    private const double Least = 0.02, Most = 20;

    public override string Name => "materials";

    public override string Summary => "20 structures of four members in five materials, against enumeration";

    protected override bool Measure()
    {
        var runs = Enumerable.Range(0, Count).Where(index => IsChosen($"{index:00}")).Select(Solve).ToList();
        int found = runs.Count(run => run.IsBest);
        double share = runs.Sum(run => run.Evaluations) / runs.Sum(run => run.OneByOne);
        Console.WriteLine($"The best choice in {found} of {runs.Count} (target 90%), with "
            + $"{runs.Average(run => run.Evaluations):f0} evaluations on average, {share:p1} of what optimizing each "
            + "combination takes (target 5%)");
        return found >= 0.9 * runs.Count && share < 0.05;
    }

    /// <summary>The least multiplier at which a limit is met, which it then is by all greater ones.</summary>
    private static double Bisect(Func<double, bool> isMet)
    {
        double low = 1e-9, high = 1e9;
        for (int k = 0; k < 36; k++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = isMet(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    private (bool IsBest, int Evaluations, double OneByOne) Solve(int index)
    {
        var random = Draws.For(Seed, index);
        double[] density = Some(Materials, 0.4, 2.5), load = Some(Members, 0.3, 3), length = Some(Members, 0.5, 2);
        double[] stiffness = [.. density.Select(value => value * random.Size(0.4, 2.5))];
        double[] strength = [.. density.Select(value => value * random.Size(0.4, 2.5))];
        double[] price = [.. density.Select((value, m) =>
            Math.Sqrt(stiffness[m] * strength[m]) * random.Size(0.7, 1.4) * Math.Sqrt(stiffness[m] / value))];
        double[] lever = Some(Members, 0.2, 3);
        int[] witness = Combination(random.Next(Combinations));
        double[] reference = Outputs(witness, [.. load.Select((force, i) => 1.3 * force / strength[witness[i]])]);
        double deflection = reference[1], mass = reference[2];

        double[] optima = [.. Enumerable.Range(0, Combinations).Select(k => Optimum(Combination(k)))];
        string[] labels = [.. Enumerable.Range(0, Materials).Select(m => $"m{m}")];
        var sizes = Enumerable.Range(0, Members).Select(i => Variable.Real($"a{i}", Least, Most)).ToArray();
        Dictionary<string, double[]> properties =
            new() { ["density"] = density, ["stiffness"] = stiffness, ["strength"] = strength, ["price"] = price };
        MinimizeOptions options = new()
        {
            Outputs = ["cost", "deflection", "mass", $"use[{Members}]"],
            Constraints = ["use <= 1", $"deflection <= {deflection}", $"mass <= {mass}"],
        };
        var result = Minimizer.MinimizeOutputs(
            x => Outputs([.. x[Members..].Select(value => (int)value)], x[..Members]), [3, 3, 3, 3, 0, 0, 0, 0],
            options with
            {
                Variables = [.. sizes, .. sizes.Select(size => Variable.Choice($"of_{size.Name}", labels, properties))],
            });
        double each = Enumerable.Range(0, Sampled).Select(_ => Combination(random.Next(Combinations))).Average(chosen =>
            Minimizer.MinimizeOutputs(x => Outputs(chosen, x), [3, 3, 3, 3], options with { Variables = sizes })
                .Evaluations);
        bool isBest = result.Feasible && Math.Abs((result.F / optima.Min()) - 1) < 1e-4;
        Show($"{index:00}: {result.F:g7} for {optima.Min():g7}, {result.Stop} in {result.Evaluations}", result, isBest);
        return (isBest, result.Evaluations, Combinations * each);

        double[] Some(int count, double low, double high) => [.. new int[count].Select(_ => random.Size(low, high))];

        static int[] Combination(int k) => [k % 5, k / 5 % 5, k / 25 % 5, k / 125];

        double[] Outputs(int[] m, double[] a) =>
        [
            Sum(i => price[m[i]] * length[i] * a[i]), Sum(i => lever[i] / stiffness[m[i]] / a[i]),
            Sum(i => density[m[i]] * length[i] * a[i]), .. a.Select((area, i) => load[i] / area / strength[m[i]]),
        ];

        static double Sum(Func<int, double> term) => term(0) + term(1) + term(2) + term(3);

        double Optimum(int[] m)
        {
            double[] best = Stiff(Bisect(weight => Outputs(m, Stiff(weight))[2] <= mass)), y = Outputs(m, best);
            return y[1] <= deflection && y[2] <= mass && y[3..].Max() <= 1 + 1e-12 ? y[0] : double.PositiveInfinity;

            double[] Stiff(double weight) => Sizes(weight, Bisect(sag =>
                Sum(i => lever[i] / stiffness[m[i]] / Size(i, weight, sag)) <= deflection));

            double[] Sizes(double weight, double sag) => [.. m.Select((_, i) => Size(i, weight, sag))];

            double Size(int i, double weight, double sag) => Math.Clamp(Math.Max(
                load[i] / strength[m[i]],
                Math.Sqrt(sag * (1 + weight) * lever[i] / stiffness[m[i]] / length[i]
                    / (price[m[i]] + (weight * density[m[i]])))), Least, Most);
        }
    }
}
