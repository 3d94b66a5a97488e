using Dfo.Curvature;
using Dfo.Problems.Comparison;

namespace Dfo.Benchmarks.Curvature;

internal sealed class CurvedBenchmark : IBenchmark
{
    public string Name => "curved";

    public string Summary =>
        "Verdicts, multipliers and escapes on curved constraints. Optional: cases of each kind, and runs among them.";

    public bool Run(string[] arguments)
    {
        int cases = arguments.Length > 0 ? int.Parse(arguments[0], null) : 1000;
        int runs = arguments.Length > 1 ? int.Parse(arguments[1], null) : cases;
        bool met = true;
        Console.WriteLine(
            "kind             cases  other sign  wrong  decided  priced to 1%  median cost - 2n  saddles left");
        foreach (var twist in Enum.GetValues<Twist>())
        {
            var trials = Enumerable.Range(0, cases)
                .Select(seed => CurvedTrial.Check(CurvedCase.Create(twist, seed))).ToList();
            var saddles = trials.Take(twist == Twist.Plain ? runs : 0).Where(trial => trial.Case.Lowest < 0).ToList();
            int wrong = trials.Count(trial => trial.IsWrong);
            int left = saddles.Count(trial => CurvedTrial.IsLeft(trial.Case));
            double decided = Share(trial => trial.Verdict != Verdict.Inconclusive);
            double priced = Share(trial => trial.IsPriced);
            double opposed = Share(trial => trial.Case.Lowest * trial.Case.OwnLowest < 0);
            int cost = trials.Select(trial => trial.Result.Curvature.Evaluations - (2 * trial.Case.X.Length))
                .Order().ElementAt(cases / 2);
            string escapes = saddles.Count > 0 ? $"{left} of {saddles.Count}" : "";
            Console.WriteLine($"{twist,-15} {cases,6} {opposed,11:p0} {wrong,6} {decided,8:p1} {priced,13:p1} "
                + $"{cost,17} {escapes,13}");
            foreach (var (seed, trial) in trials.Index().Where(pair => pair.Item.IsWrong).Take(5))
                Console.WriteLine($"  seed {seed}, truth {trial.Case.Lowest:g3}: {trial.Result.Curvature}");
            met &= wrong == 0 && left == saddles.Count && (twist != Twist.Plain || (decided >= 0.95 && priced == 1));

            double Share(Func<CurvedTrial, bool> holds) => trials.Count(holds) / (double)cases;
        }

        Console.WriteLine("Targets: none wrong; of the plain cases 95% decided, all priced, and every saddle left.");
        return met;
    }
}
