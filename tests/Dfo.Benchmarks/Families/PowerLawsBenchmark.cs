using Dfo.Benchmarks.Peers;
using Dfo.Problems;
using Dfo.Problems.Nonlinear;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// Sizing problems whose limits are sums of power laws. They are convex in the logarithms, and each objective is made
/// to balance the active limits at a chosen answer, so that the minimum is known exactly.
/// </summary>
internal sealed class PowerLawsBenchmark : FamilyBenchmark
{
    private const int Count = 60;

    private static readonly double[] Powers = [-3, -2, -1, -1, -0.5, 1, 2];

    public override string Name => "power-laws";

    public override string Summary => "Sizing under limits that are sums of power laws, beside NLopt's live SLSQP";

    protected override bool Measure() =>
        Meets(Race(Name, Enumerable.Range(0, Count).Select(index => Member(Seed, index)), LivePeers.Slsqp), 1);

    public static TestProblem Member(int seed, int index)
    {
        var random = Draws.For(seed, index);
        int n = random.Next(2, 9), active = random.Next(1, n + 1);
        double[] answer = Entries(n, _ => random.Size(0.01, 100));
        var limits = Enumerable.Range(0, active + random.Next(3))
            .Select(k => Terms(random, n, k < active ? 1 : random.Between(0.3, 0.9), k % n)).ToArray();

        // A variable on which the active limits do not pull rests between two terms of its own.
        double[] pull = new double[n];
        foreach (var terms in limits[..active])
        {
            double price = random.Size(0.2, 2);
            foreach (var (share, powers) in terms) pull = [.. pull.Zip(powers, (sum, p) => sum - price * share * p)];
        }

        double[] growth = Entries(n, _ => random.Next(1, 3));
        double Cost(double[] z) => Sum(0, n - 1, i =>
            pull[i] == 0 ? 0.1 * (z[i] + 1 / z[i])
            : Math.Abs(pull[i]) / growth[i] * Math.Pow(z[i], Math.Sign(pull[i]) * growth[i]));

        double far = index % 3 == 0 ? 100 : 8;
        double[] lower = [.. answer.Select(x => x / random.Size(2, far))];
        double[] upper = [.. answer.Select(x => x * random.Size(2, far))];
        double[] start = [.. answer.Select((x, i) => Math.Clamp(x * random.Size(0.3, 4), lower[i], upper[i]))];
        return new Design($"{index:00}", start, Cost(Constant(n, 1)), new('<', limits.Length), x =>
        {
            double[] z = [.. x.All.Zip(answer, (value, size) => value / size)];
            return [Cost(z), .. limits.Select(terms =>
                terms.Sum(term => term.Share * z.Zip(term.Powers, Math.Pow).Aggregate((a, b) => a * b)) - 1)];
        })
        { Lower = lower, Upper = upper }.ToProblem("sizing", "");
    }

    /// <summary>One to three products of powers that add up to the total at the answer.</summary>
    private static (double Share, double[] Powers)[] Terms(Random random, int n, double total, int own)
    {
        double[] shares = Entries(random.Next(1, 4), _ => random.Size(0.2, 1));
        return [.. shares.Select(share => (total * share / shares.Sum(), Entries(n, i =>
            i - 1 == own || random.Next(n) < 2 ? Powers[random.Next(Powers.Length)] : 0)))];
    }
}
