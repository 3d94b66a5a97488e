using Dfo.Cli.Output;
using Dfo.Problems.Fits;
using Dfo.Testing;

namespace Dfo.Benchmarks.Families;

/// <summary>Whole fits with default options, against NIST's certified sums, values and errors.</summary>
internal sealed class CertifiedBenchmark : FamilyBenchmark
{
    private const int MayMiss = 2;

    public override string Name => "certified";

    public override string Summary => "NIST's 54 fits against the certified sums, values and errors (reference data)";

    protected override bool Measure()
    {
        int runs = 0, right = 0;
        foreach (var set in NistDataset.Read(Repository.Reference("nist.json")))
        {
            foreach (var problem in set.Problems.Where(problem => IsChosen(problem.Name)))
            {
                var result = Minimizer.MinimizeOutputs(problem.Outputs, problem.Start, problem.StatedIn(new()));
                double sum = Worst([result.F], [set.Sum]), values = Worst(result.X, set.Certified);
                double errors = result.Fit?.Errors is { Count: > 0 } found ? Worst(found, set.Errors) : double.NaN;
                bool isRight = sum <= 1e-6 && values <= 1e-4 && errors <= 1e-2;
                (runs, right) = (runs + 1, right + (isRight ? 1 : 0));
                Show(
                    $"{problem.Name,-11} {result.Evaluations,5} evaluations; off by: sum {sum:0.0e0}, "
                    + $"values {values:0.0e0}, errors {errors:0.0e0}; {Words.Of(result.Stop)}, "
                    + $"{result.Curvature?.Verdict}",
                    result, isRight);
            }
        }

        Console.WriteLine($"{right} of {runs} runs give the sum to 1e-6, the values to 1e-4 and the errors to 1% "
            + $"(target ≥ {runs - MayMiss})");
        return right >= runs - MayMiss;
    }

    private static double Worst(IEnumerable<double> found, double[] certified) =>
        found.Zip(certified, (ours, theirs) => Math.Abs(ours / theirs - 1)).Aggregate(Math.Max);
}
