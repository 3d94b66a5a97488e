using Dfo.Benchmarks.Peers;
using Dfo.Curvature;
using Dfo.Problems;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// Problems whose answer lies on or beside bounds. Each is a function with its least value 0 at the answer, plus slopes
/// that press the answer against its bounds, so that the minimum is known exactly.
/// </summary>
internal sealed class BoundsBenchmark : FamilyBenchmark
{
    private const int EachKind = 10;
    private static readonly string[] Kinds = ["linear", "vertex", "face", "product", "valley", "onesided", "wide"];

    public override string Name => "bounds";

    public override string Summary => "Vertices, valleys beside a bound, one-sided and wide bounds, beside live BOBYQA";

    protected override bool Measure() => Meets(
        Race(Name, Enumerable.Range(0, EachKind * Kinds.Length).Select(index => Member(Seed, index)), LivePeers.Bobyqa),
            0.5);

    public static TestProblem Member(int seed, int index)
    {
        var random = Draws.For(seed, index);
        string kind = Kinds[index / EachKind];
        int n = random.Next(2, kind == "valley" ? 6 : 11);
        double[] width = Entries(n, _ => kind == "valley" ? random.Between(2, 5) : random.Size(2, 30));
        double[] lower = Entries(n, i => kind switch
        {
            "product" => width[i - 1] * random.Between(0.05, 0.3),
            "onesided" or "wide" => 0,
            _ => random.Next(2) * -width[i - 1] * random.NextDouble(),
        });
        double[] upper = [.. lower.Zip(width, (low, span) => low + span)];

        // +1 where the answer is on its lower bound, and −1 on its upper.
        double[] side = Entries(n, i => kind switch
        {
            "linear" or "vertex" => random.Sign(),
            "product" => -1,
            "valley" => i == n && index % 2 == 0 ? -1 : 0,
            "face" => random.Next(2) * random.Sign(),
            _ => random.Next(2),
        });
        double[] place = Entries(n, i =>
            side[i - 1] != 0 ? (1 - side[i - 1]) / 2
                : kind == "valley" ? random.Between(0.8, 0.99) : random.Between(0.1, 0.9));
        double[] answer = Entries(n, i =>
            place[i - 1] == 1 ? upper[i - 1] : lower[i - 1] + place[i - 1] * width[i - 1]);
        double[] slope = Entries(n, i => side[i - 1] * random.Size(0.1, 3));
        var shape = Shape(kind, random, width, answer);

        // The start is on, a hair from, or well inside the side that is further from the answer.
        double[] start = Entries(n, i =>
        {
            double depth = width[i - 1] * (index % 3) switch { 0 => 0, 1 => 1e-3, _ => random.Between(0.05, 0.4) };
            return place[i - 1] >= 0.5 ? lower[i - 1] + depth : upper[i - 1] - depth;
        });
        if (kind == "onesided") upper = null;
        if (kind == "wide") (lower, upper) = (Entries(n, i => side[i - 1] == 0 ? -1e6 : 0), Constant(n, 1e6));
        return new($"{kind}-{index % EachKind}", "", start, x =>
        {
            double[] offset = Entries(n, i => (x[i - 1] - answer[i - 1]) / width[i - 1]);
            return shape(offset) + (kind == "product" ? 0 : Dot(slope, offset));
        })
        {
            Minimum = 0,
            Region = Polyhedron.Create(n, lower, upper, null),
        };
    }

    /// <summary>A function of the offset from the answer, in units of the widths.</summary>
    private static Func<double[], double> Shape(string kind, Random random, double[] width, double[] answer)
    {
        int n = width.Length;
        double[][] rows = random.Coupling(n, random.Size(3, 100));
        double steepness = random.Size(3, 10);
        return kind switch
        {
            "linear" => d => 0.02 * Times(rows, d).Sum(z => Math.Sqrt(1 + z * z) - 1),
            "vertex" or "face" => d => Squares(Times(rows, d)),
            "product" => d => 1 - d.Select((z, i) => 1 + z * width[i] / answer[i]).Aggregate((a, b) => a * b),
            "valley" => d => Sum(0, n - 2, i =>
                Squares(steepness * (1 + width[i + 1] * d[i + 1] - Square(1 + width[i] * d[i])), width[i] * d[i])),
            "onesided" => d => Times(rows, d).Sum(z => Math.Exp(z / 3) - z / 3 - 1),
            _ => d => Times(rows, d).Sum(z => z * z + 0.1 * Fourth(z)),
        };
    }
}
