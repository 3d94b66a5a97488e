using Dfo.Curvature;
using Dfo.Problems.Comparison;

namespace Dfo.Benchmarks.Curvature;

internal sealed class ValleysBenchmark : IBenchmark
{
    /// <summary>A gain counts once it is this many units of the last printed digit.</summary>
    private const double Visible = 10;

    private const double Tolerance = 1e-4;

    private int seed;
    private bool lists;

    public string Name => "valleys";

    public string Summary =>
        "Slopes, stops and prices in narrow valleys. Optional: points, runs or prices; a seed; cases of a kind; list.";

    public bool Run(string[] arguments)
    {
        string? part = arguments.ElementAtOrDefault(0);
        seed = int.Parse(arguments.ElementAtOrDefault(1) ?? "1", null);
        int? cases = arguments.Length > 2 ? int.Parse(arguments[2], null) : null;
        lists = arguments.Contains("list");
        bool met = true;
        if (part is not ("runs" or "prices")) met &= Points(cases ?? 167);
        if (part is not ("points" or "prices")) met &= Runs(cases ?? 50);
        if (part is not ("points" or "runs")) met &= Prices(cases ?? 50);
        return met;
    }

    private bool Points(int cases)
    {
        Console.WriteLine("kind    digits  points  falsely stationary  wrong  slopes found  minima confirmed  cost");
        int faults = 0, confirmed = 0;
        foreach (var (kind, digits) in Kinds([0, 6]))
        {
            var trials = Cases(kind, digits, cases).Select(valley =>
                (Valley: valley, AtMinimum: valley.Check(valley.Minimum), OnFloor: valley.Check(valley.OnFloor)))
                .ToList();
            int missed = Count(trials, "falsely stationary", trial => trial.OnFloor.Stationary is true
                && trial.Valley.Gain(trial.Valley.OnFloor) > Visible * trial.Valley.Resolution(trial.Valley.OnFloor),
                trial => Describe(trial.Valley, trial.Valley.OnFloor, trial.OnFloor));
            int wrong = Count(trials, "wrong", trial => trial.AtMinimum.Stationary is false
                || trial.AtMinimum.Verdict == Verdict.Negative || trial.OnFloor.Verdict == Verdict.Negative,
                trial => $"{Describe(trial.Valley, trial.Valley.Minimum, trial.AtMinimum)} / {trial.OnFloor}");
            int open = Count(trials, digits == 0 ? "open" : null,
                trial => trial.AtMinimum is not { Verdict: Verdict.Nonnegative, Stationary: true },
                trial => Describe(trial.Valley, trial.Valley.Minimum, trial.AtMinimum));
            Console.WriteLine($"{kind,-7} {digits,6} {2 * cases,7} {missed,19} {wrong,6} "
                + $"{trials.Count(trial => trial.OnFloor.Stationary is false) / (double)cases,13:p1} "
                + $"{1 - (open / (double)cases),17:p1} {trials.Average(trial => trial.AtMinimum.Evaluations),5:f0}");
            faults += missed + wrong;
            if (digits == 0) confirmed += cases - open;
        }

        Console.WriteLine($"Of the exact minima {confirmed / (3.0 * cases):p1} were confirmed. "
            + "Targets: none falsely stationary, none wrong, and 98% confirmed.\n");
        return faults == 0 && confirmed >= 0.98 * 3 * cases;
    }

    /// <summary>Every other run states a tolerance. The others are held to a millionth of the objective.</summary>
    private bool Runs(int cases)
    {
        Console.WriteLine("kind    digits  runs  converged  with a gain left  evaluations  of them the check");
        int faults = 0;
        foreach (var (kind, digits) in Kinds([0, 6]))
        {
            var runs = Cases(kind, digits, cases).Select((valley, k) => (
                Valley: valley,
                Allowed: k % 2 == 0 ? Tolerance : 1e-6 * Math.Max(1, valley.Least),
                Result: valley.Minimize(new() { Tolerance = k % 2 == 0 ? Tolerance : null }))).ToList();
            int early = Count(runs, "early", run => run.Result.Stop == StopReason.Converged
                && run.Valley.Gain([.. run.Result.X])
                    > Math.Max(run.Allowed, Visible * run.Valley.Resolution([.. run.Result.X])),
                run => $"{Describe(run.Valley, [.. run.Result.X], run.Result.Curvature)} {run.Result.Message}");
            Console.WriteLine($"{kind,-7} {digits,6} {cases,5} "
                + $"{runs.Count(run => run.Result.Stop == StopReason.Converged),10} {early,17} "
                + $"{runs.Average(run => run.Result.Evaluations),12:f0} "
                + $"{runs.Average(run => run.Result.History.Count(row => row.Phase == Phase.Check)),18:f0}");
            faults += early;
        }

        Console.WriteLine("Target: none converged with a gain left.\n");
        return faults == 0;
    }

    private bool Prices(int cases)
    {
        Console.WriteLine("kind    values    runs  within 10%  missing  further off  a wrong 0");
        bool met = true;
        foreach (var (kind, digits) in Kinds([4, 5, 6, 0]).Where(pair => pair.Kind != ValleyKind.Free))
        {
            var runs = Cases(kind, digits, cases).Select(valley =>
            {
                var result = valley.Minimize(new(), failing: digits == 0 ? 0.2 : 0);
                double price = kind == ValleyKind.Curved ? result.Constraints[0].Multiplier
                    : result.BoundPrices.Count > 0 ? result.BoundPrices[^1]
                    : double.NaN;
                return (Share: price / valley.Price, Text: $"{price / valley.Price:g3} of the price, {result.Stop}, "
                    + Describe(valley, [.. result.X], result.Curvature));
            }).ToList();
            int missing = Count(runs, "missing", run => double.IsNaN(run.Share), run => run.Text);
            int off = Count(runs, "off", run => run.Share != 0 && Math.Abs(run.Share - 1) > 0.1, run => run.Text);
            int zero = Count(runs, "zero", run => run.Share == 0, run => run.Text);
            Console.WriteLine($"{kind,-7} {(digits == 0 ? "failing" : $"{digits} digits"),-8} {cases,5} "
                + $"{cases - missing - off - zero,11} {missing,8} {off,12} {zero,10}");
            met &= off + zero == 0 && missing <= cases / 10;
        }

        Console.WriteLine("Targets: within 10%, or missing in at most one run of ten, and never a wrong 0.");
        return met;
    }

    private static IEnumerable<(ValleyKind Kind, int Digits)> Kinds(int[] digits) =>
        digits.SelectMany(_ => Enum.GetValues<ValleyKind>(), (count, kind) => (kind, count));

    private IEnumerable<ValleyCase> Cases(ValleyKind kind, int digits, int cases) =>
        Enumerable.Range(0, cases).Select(k => new ValleyCase(kind, (100_000 * seed) + (10 * k) + (int)kind, digits));

    private static string Describe(ValleyCase valley, double[] x, CurvatureResult? result) =>
        $"n {x.Length}, condition {valley.Condition:e0}, gain {valley.Gain(x):g2}, "
        + $"stationary {result?.Stationary}, {result}";

    private int Count<T>(List<T> trials, string? fault, Func<T, bool> holds, Func<T, string> describe)
    {
        var found = trials.Index().Where(pair => holds(pair.Item)).ToList();
        foreach (var (k, trial) in found.Take(lists && fault is not null ? 4 : 0))
            Console.WriteLine($"  {fault} {k}: {describe(trial)}");
        return found.Count;
    }
}
