using System.Globalization;
using MathNet.Numerics.Statistics;

namespace Dfo.Benchmarks.Families;

/// <summary>Estimated yields, and designs for a yield, against a million true samples each.</summary>
internal sealed class YieldBenchmark : IBenchmark
{
    private const int Samples = 1_000_000;
    private const double Share = 0.9;

    public string Name => "yield";

    public string Summary => "[COUNT [SEED [smooth|rough|design]]]: yields under tolerances against true samples";

    public bool Run(string[] arguments)
    {
        int[] numbers = [.. arguments.Take(2).Select(text => int.Parse(text, CultureInfo.InvariantCulture))];
        int[] seeds = [.. Enumerable.Range(1000 * numbers.ElementAtOrDefault(1), numbers.FirstOrDefault(40))];
        string[] parts = arguments.Length > 2 ? arguments[2..] : ["smooth", "rough", "design"];
        return parts.Count(part =>
            part == "design" ? Designs(seeds) : Estimates(seeds, part == "rough")) == parts.Length;
    }

    private static bool Estimates(int[] seeds, bool isRough)
    {
        int close = 0, covered = 0, sampled = 0;
        foreach (int seed in seeds)
        {
            var design = new TolerancedDesign(seed, isRough);
            var found = YieldAnalysis.Estimate(design.Evaluate, design.Nominal, design.Options);
            double truth = design.TrueYield(design.Nominal, Samples), miss = Math.Abs(found.Yield - truth);
            bool isClose =
                miss <= Math.Min(0.01, (1 - truth) / 3) && found.Evaluations <= 10 * (design.Nominal.Length + 1);
            close += isClose ? 1 : 0;
            covered += miss <= found.Error ? 1 : 0;
            sampled += found.IsSampled ? 1 : 0;
            Console.WriteLine($"  {seed}: n = {design.Nominal.Length}, {found.Yield:f4} ± {found.Error:f4} in "
                + $"{found.Evaluations} runs, truly {truth:f4}{(miss <= found.Error ? "" : ", not covered")}");
        }

        Console.WriteLine($"{(isRough ? "Rough" : "Smooth")}, of {seeds.Length}: {close} close within 10(n + 1) runs"
            + $"{(isRough ? "" : " (target: all)")}, {covered} covered (target 90%), {sampled} sampled");
        return covered >= Share * seeds.Length && (isRough || close == seeds.Length);
    }

    private static bool Designs(int[] seeds)
    {
        List<(bool IsInside, double Cost)> runs = [];
        foreach (int seed in seeds)
        {
            var design = new TolerancedDesign(seed, isRough: false);
            var nominal = Minimizer.MinimizeOutputs(design.Evaluate, design.Nominal, design.Options);
            var found =
                Minimizer.MinimizeOutputs(design.Evaluate, design.Nominal, design.Options with { Yield = 0.99 });
            double truth = design.TrueYield(found.X, Samples);
            Console.WriteLine(
                $"  {seed}: n = {design.Nominal.Length}, {found.Stop}, {found.Yield!.Yield:f4}, truly {truth:f4}, "
                + $"in {found.Evaluations} runs ({found.EvaluationsByPhase[Phase.Yield]} parts) "
                + $"against {nominal.Evaluations}");

            // A nominal optimum that is far from its limits has a higher yield for nothing.
            bool isFree = found.X.SequenceEqual(found.Yield.NominalX);
            runs.Add((truth >= 0.985 && (truth <= 0.995 || isFree), (double)found.Evaluations / nominal.Evaluations));
        }

        int inside = runs.Count(run => run.IsInside), cheap = runs.Count(run => run.Cost <= 3);
        Console.WriteLine(
            $"Designs, of {seeds.Length}: {inside} from 98.5% to 99.5% (target 90%), {cheap} within three "
            + $"times the nominal cost (target: all), {runs.Select(run => run.Cost).Median():f2} times in the median");
        return inside >= Share * seeds.Length && cheap == seeds.Length;
    }
}
