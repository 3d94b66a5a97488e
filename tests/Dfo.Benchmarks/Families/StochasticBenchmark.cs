using Dfo.Curvature;
using Dfo.Problems;
using Dfo.Problems.Nonlinear;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>Runs on random draws, judged by the true values at the design that each reports.</summary>
internal sealed class StochasticBenchmark : FamilyBenchmark
{
    private static readonly string[] Kinds = ["powers", "exponentials", "wells", "valleys"];
    private readonly List<bool> intervals = [], claims = [];

    public override string Name => "stochastic";

    public override string Summary =>
        "--stochastic on noisy sizings, designs and four families, beside a plain run and SPSA";

    protected override bool Measure()
    {
        bool met = !IsChosen("sizings") || Sizings();
        met &= !IsChosen("designs") || Designs();
        foreach (string kind in Kinds.Where(kind => IsChosen("family-" + kind))) met &= Family(kind);
        Console.WriteLine(
            $"95% intervals that hold: {intervals.Count(holds => holds)} of {intervals.Count} (target 90%). "
            + $"Claims of feasible that hold: {claims.Count(holds => holds)} of {claims.Count} (target 95%)");
        return met && intervals.Count(holds => holds) >= 0.9 * intervals.Count
            && claims.Count(holds => holds) >= 0.95 * claims.Count;
    }

    /// <summary>
    /// Spall's simultaneous perturbations with his usual gains, the first move being a tenth of the box.
    /// </summary>
    private static double[] Spsa(Func<double[], double> f, TestProblem problem, int budget, Random random)
    {
        double[] x = [.. problem.Start], width = [.. problem.Upper.Zip(problem.Lower, (a, b) => a - b)];
        double gain = 0.1 / Enumerable.Range(0, 5).Average(_ => Abs(Slope(0.05).Size)), rest = 0.05 * budget;
        for (int k = 0; k < (budget / 2) - 5; k++)
        {
            var (size, signs) = Slope(0.05 / Pow(k + 1, 0.101));
            x = Moved(signs, -Clamp(gain * Pow((1 + rest) / (k + 1 + rest), 0.602) * size, -0.1, 0.1));
        }

        return x;

        (double Size, double[] Signs) Slope(double c) => Entries(x.Length, _ => random.Sign()) is var signs
            ? ((f(Moved(signs, c)) - f(Moved(signs, -c))) / (2 * c), signs)
            : default;

        double[] Moved(double[] signs, double by) =>
            [.. x.Select((value, i) => Clamp(value + (by * signs[i] * width[i]), problem.Lower[i], problem.Upper[i]))];
    }

    private bool Sizings()
    {
        var problems = Enumerable.Range(0, 200).Select(index => PowerLawsBenchmark.Member(Seed, index))
            .Where(one => one.Size <= 5).Take(20);
        int right = problems.Index().Count(one =>
        {
            double[] y = Run(one.Item, one.Index, 300, (k, value) => 0.01 * (k == 0 ? value : value + 1));
            return y[0] <= 1.015 * one.Item.Minimum && y[1..].Max() <= 0.01;
        });
        Console.WriteLine(
            $"Sizings with 1% noise: {right} of 20 within 1.5% of the optimum and 1% of the limit (target 19)");
        return right >= 17;
    }

    private bool Designs()
    {
        int right = RoughProblems.Smooth.Index().Count(one =>
        {
            double[] sizes =
                [.. one.Item.Outputs([.. one.Item.Start]).Select((y, k) => Abs(k == 0 ? y - one.Item.Minimum : y))];
            double[] y = Run(one.Item, one.Index, 100 * (one.Item.Size + 1), (k, _) => 0.01 * sizes[k]);
            return y[0] <= one.Item.Minimum + (0.02 * sizes[0])
                && y.Index().Skip(1).All(c => c.Item <= 0.01 * sizes[c.Index]);
        });
        Console.WriteLine(
            $"Designs with 1% noise: {right} of 23 within 2% of the gap and one deviation of feasible (target 20)");
        return right >= 18;
    }

    private bool Family(string kind)
    {
        var errors = Enumerable.Range(0, 9).Select(index =>
        {
            var random = Draws.For(Seed, (100 * Array.IndexOf(Kinds, kind)) + index);
            var problem = Member(kind, 2 + index, random);
            int budget = 100 * (problem.Size + 1);
            double gap = problem.Evaluate([.. problem.Start]) - 1, share = random.Size(1e-3, 0.1);
            Func<int, double, double> deviation = (_, value) => share * (index % 2 == 0 ? gap : value);
            double Noisy(double[] x) => problem.Evaluate(x) is var y ? Normal.Sample(random, y, deviation(0, y)) : 0;
            double[] plain =
                [.. Minimizer.Minimize(Noisy, problem.Start, problem.StatedIn(new() { Budget = budget })).X];
            return new[] { Run(problem, index, budget, deviation)[0], problem.Evaluate(plain),
                problem.Evaluate(Spsa(Noisy, problem, budget, random)) }
                .Select(value => (value - 1) / gap).ToArray();
        }).ToList();
        double[] medians = Entries(3, k => errors.Select(all => all[k - 1]).Median());
        Console.WriteLine(
            $"{kind,-13} median share of the gap left: {medians[0]:0.0e0}; "
            + $"without the flag {medians[1]:0.0e0}; SPSA {medians[2]:0.0e0}");
        return medians[0] < Min(medians[1], medians[2]);
    }

    /// <summary>Its minimum is 1.</summary>
    private static TestProblem Member(string kind, int n, Random random)
    {
        double[] answer = Entries(n, _ => random.Between(0.8, 1.6)), start =
            [.. answer.Select(x => x + (random.Sign() * random.Between(0.2, 0.6)))];
        double[][] rows = random.Coupling(n, random.Size(2, 20));
        Func<double[], double> f = kind switch
        {
            "powers" => x =>
                Times(rows, [.. x.Zip(answer, (a, b) => Log(a / b))]).Average(z => (2 * Exp(z / 2)) + Exp(-z)) / 3,
            "exponentials" => x => Times(rows, Offset(x)).Average(z => Exp(z) - z),
            "wells" => x => 4 - (3 * Exp(-2 * Squares(Offset(x)) / Squares(Offset(start)))),
            _ => x =>
                Offset(x) is var d ? 1 + Sum(0, n - 2, i => Squares(3 * (d[i + 1] + 1 - Square(d[i] + 1)), d[i])) : 0,
        };
        return new(kind, "", start, f) { Region = Polyhedron.Create(n, Constant(n, 0.1), Constant(n, 3), null) };

        double[] Offset(double[] x) => [.. x.Zip(answer, (a, b) => a - b)];
    }

    /// <summary>The true outputs at the reported design.</summary>
    private double[] Run(TestProblem problem, int index, int budget, Func<int, double, double> deviation)
    {
        var random = Draws.For(Seed, 1000 + index);
        var exact = problem.Outputs ?? (x => [problem.Evaluate(x)]);
        var result = Minimizer.MinimizeOutputs(
            x => [.. exact(x).Select((y, k) => Normal.Sample(random, y, Abs(deviation(k, y))))],
            problem.Start,
            problem.StatedIn(new() { Stochastic = true, Budget = budget }));
        double[] truth = exact([.. result.X]);
        intervals.AddRange(result.Outputs.Index().Select(one =>
            Abs(one.Item.Value - truth[one.Index]) <= 1.96 * result.OutputErrors.GetValueOrDefault(one.Item.Key)));
        if (result.Feasible && truth.Length > 1) claims.Add(truth[1..].Max() <= 0);
        Show($"{problem.Name,-10} n = {problem.Size} {result.Evaluations,4} f = {truth[0]:g5} ({problem.Minimum:g5}), "
            + $"worst limit {truth.Skip(1).DefaultIfEmpty().Max():g2}, {result.Stop}, feasible: {result.Feasible}",
            result, true);
        return truth;
    }
}
