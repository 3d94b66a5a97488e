using Dfo.Benchmarks.Families;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using Dfo.Spaces;
using MathNet.Numerics.Statistics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>
/// What each remedy and each special case of the search contributes, on whole runs of seeded families.
/// </summary>
internal sealed class AblationBenchmark : FamilyBenchmark
{
    private const double Tolerance = 1e-5;

    public override string Name => "ablation";

    public override string Summary => "Each remedy and special case switched off in turn; --only chooses among them";

    protected override bool Measure()
    {
        (string Family, TestProblem Problem)[] problems =
        [
            .. Troubles.Kinds.SelectMany(kind => Members(kind, 16, index => Troubles.Member(kind, Seed, index))),
            .. Members("sizing", 20, index => PowerLawsBenchmark.Member(Seed, index)),
            .. Members("fits", 24, index => PoorStartsBenchmark.Member(Seed, 2 * index)),
            .. Members("bounds", 35, index => BoundsBenchmark.Member(Seed, 2 * index)),
            .. DesignsBenchmark.Members(Seed).Select(problem => ("designs", problem)),
        ];
        var whole = Run(Part.None);
        Console.WriteLine(
            $"With all parts, {whole.Count(IsSolved)} of {whole.Length} problems reach τ = {Tolerance:0e0}.");
        Console.WriteLine("Without one: cost to τ, whole bill, change in solved; then the same where it matters most.");
        foreach (var part in Enum.GetValues<Part>().Where(part => part != Part.None && IsChosen($"{part}")))
        {
            var pairs = Run(part).Zip(whole).ToList();
            var worst = pairs.Index().GroupBy(pair => problems[pair.Index].Family, pair => pair.Item)
                .MaxBy(family => Cost(family) * Bill(family));
            Console.WriteLine($"{part,-20} {Describe(pairs)}   {worst.Key,-9} {Describe(worst)}");
        }

        return true;

        ResultRow[] Run(Part without) => [.. problems.AsParallel().AsOrdered().Select(one => SuiteRunner.Run(
            Name, [one.Problem], [Solver.Dfo(new() { Without = without })],
                new() { Tolerances = [Tolerance], EndEarly = false })
            .Rows[0])];
    }

    private static IEnumerable<(string, TestProblem)> Members(
        string family, int count, Func<int, TestProblem> member) =>
        Enumerable.Range(0, count).Select(index => (family, member(index)));

    private static bool IsSolved(ResultRow row) => row.Evaluations[Tolerance] is not null;

    private static double Cost(IEnumerable<(ResultRow Without, ResultRow With)> pairs) =>
        pairs.Select(pair => (double)pair.Without.Cost(Tolerance) / pair.With.Cost(Tolerance)).GeometricMean();

    private static double Bill(IEnumerable<(ResultRow Without, ResultRow With)> pairs) =>
        pairs.Select(pair => (double)pair.Without.Bill / pair.With.Bill).GeometricMean();

    private static string Describe(IEnumerable<(ResultRow Without, ResultRow With)> pairs) =>
        $"{Cost(pairs):f3} {Bill(pairs):f3} "
        + $"{pairs.Count(pair => IsSolved(pair.Without)) - pairs.Count(pair => IsSolved(pair.With)),3:+0;-0;0}";
}
