using Dfo.Curvature;
using Dfo.Problems.Comparison;

namespace Dfo.Benchmarks.Curvature;

internal sealed class VerdictBenchmark : IBenchmark
{
    public string Name => "verdicts";

    public string Summary =>
        "Wrong and inconclusive verdicts from a function and a point alone. Optional: cases of each kind.";

    public bool Run(string[] arguments)
    {
        int cases = arguments.Length > 0 ? int.Parse(arguments[0], null) : 1000;
        bool met = true;
        Console.WriteLine(
            "kind          cases  wrong  inconclusive  of those with |lambda| >= 0.1  worst error/margin  median cost "
                + "beyond n(n+3)/2");
        foreach (var hardship in Enum.GetValues<Hardship>())
        {
            var runs = Enumerable.Range(0, cases).Select(seed => Check(hardship, seed)).ToList();
            var wrong = runs.FindAll(
                run => run.Result.Verdict == (run.Case.Lowest < 0 ? Verdict.Nonnegative : Verdict.Negative));
            double open = ShareOpen(runs), clearOpen = ShareOpen(runs.FindAll(run => Math.Abs(run.Case.Lowest) >= 0.1));
            int[] extra = [.. runs.Where(run => run.Result.Verdict != Verdict.Negative)
                .Select(run => run.Result.Evaluations - (run.Case.X.Length * (run.Case.X.Length + 3) / 2)).Order()];
            Console.WriteLine($"{hardship,-12} {cases,6} {wrong.Count,6} {open,13:p1} {clearOpen,30:p1} "
                + $"{WorstError(runs, hardship),19:f2} {extra[extra.Length / 2],28}");
            foreach (var run in wrong.Take(5))
            {
                Console.WriteLine(
                    $"  seed {run.Seed}, n = {run.Case.X.Length}, truth {run.Case.Lowest:g3}, h = {run.Result.H:g3}: "
                        + $"{run.Result}");
            }

            met &= wrong.Count == 0 && (hardship != Hardship.Smooth || open <= 0.05);
        }

        met &= AtWalls(12 * cases);
        Console.WriteLine("Targets: none wrong, and at most 5% of the smooth cases inconclusive.");
        return met;
    }

    private static bool AtWalls(int cases)
    {
        int wrong = 0, open = 0;
        foreach (var planted in Enumerable.Range(0, cases).Select(WalledCase.Create))
        {
            foreach (var result in (CurvatureResult[])[planted.Check(), planted.CheckGuided()])
            {
                open += result.Verdict == Verdict.Inconclusive ? 1 : 0;
                if (!planted.IsWrong(result)) continue;
                wrong++;
                Console.WriteLine($"  seed {planted.Options.Seed}, truth {planted.Lowest:g3}: {result}");
            }
        }

        Console.WriteLine($"On and near bounds, mostly noisy, alone and with a model: {wrong} wrong of {2 * cases}, "
            + $"{open / (2.0 * cases):p1} inconclusive");
        return wrong == 0;
    }

    /// <summary>
    /// Where the whole matrix was read, λ should be the planted eigenvalue, unless the units were changed.
    /// </summary>
    private static double WorstError(
        List<(int Seed, PlantedCase Case, CurvatureResult Result)> runs, Hardship hardship) =>
        hardship == Hardship.BadlyScaled ? double.NaN : runs.Where(run => run.Result.Verdict != Verdict.Negative)
            .Max(run => Math.Abs(run.Result.Lambda - run.Case.Lowest) / run.Result.Margin);

    private static double ShareOpen(List<(int Seed, PlantedCase Case, CurvatureResult Result)> runs) =>
        runs.Count(run => run.Result.Verdict == Verdict.Inconclusive) / (double)runs.Count;

    private static (int Seed, PlantedCase Case, CurvatureResult Result) Check(Hardship hardship, int seed)
    {
        var planted = PlantedCase.Create(hardship, seed);
        return (seed, planted, CurvatureCheck.AtPoint(planted.Objective, planted.X));
    }
}
