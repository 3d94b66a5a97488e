using Dfo.DirectSearch;
using Dfo.Trials;
using static System.FormattableString;

namespace Dfo.Strategies.Yields;

/// <summary>Estimates the yield of one design, or finds the best design with a given yield.</summary>
internal static class YieldStrategy
{
    private const int MostRounds = 8;

    /// <summary>Shares of the allowed failures: the one that is aimed at, and the least that ends the search.</summary>
    private const double Aim = 0.88, Enough = 0.68;

    public static async ValueTask<Ending> EstimateAsync(Evaluator evaluator, double[] x)
    {
        var estimate = new YieldEstimate(evaluator.For(evaluator.Problem.AsMade()), x);
        await estimate.BeginAsync();
        var result = await estimate.FinishAsync(evaluator.Problem.Options.Budget);
        var ending = double.IsNaN(result.Yield) && estimate.Nominal is null
            ? Start.Failure(evaluator)
            : new(evaluator.Stop ?? new(Cause.Yield) { Detail = "The yield is estimated." }, estimate.Nominal);
        return ending with { Yield = result };
    }

    /// <summary>Searches as usual, backs each limit off by what the models say, and searches again.</summary>
    public static async ValueTask<Ending> DesignAsync(
        Evaluator evaluator, double target, Func<Evaluator, ValueTask<Ending>> search)
    {
        var (problem, made) = (evaluator.Problem, evaluator.For(evaluator.Problem.AsMade()));
        var nominal = await search(evaluator.For(problem.Nominal(options => options with { Check = false })));
        var (end, margins, allowed) = (nominal, Array.Empty<double>(), 1 - target);
        double nominalYield = double.NaN, hidden = 0;
        List<Ending> judged = [];
        YieldEstimate? estimate = null;
        for (int round = 1; end.Point is { } point && !evaluator.IsStopped(); round++)
        {
            if (round == 1 && end.Stop.Reason is not (StopReason.Converged or StopReason.Stalled)) break;
            bool hasMoved = estimate?.Nominal?.UserPoint.SequenceEqual(point.UserPoint) != true;
            if (hasMoved) await (estimate = new(made, point.UserPoint)).BeginAsync();
            double failing = 1 - estimate!.Forecast?.Yield + hidden ?? double.NaN;
            if (round == 1) nominalYield = 1 - failing;
            bool isLast = !hasMoved || round == MostRounds || estimate.Model is null
                || end.Stop.Reason is not (StopReason.Converged or StopReason.Stalled);
            if (!hasMoved && judged is [.., var latest] && latest.Point == estimate.Nominal) break;
            if (isLast || (failing < 1.2 * allowed && (round == 1 || failing > 0.5 * allowed))
                || (round > 2 && failing < allowed))
            {
                var result = await estimate.FinishAsync();
                judged.Add(new(end.Stop, estimate.Nominal) { Yield = result, Effects = end.Effects });
                if (round == 1) nominalYield = result.Yield;
                if (isLast || (result.Reaches(target) && (round == 1 || 1 - result.Yield >= Enough * allowed))) break;

                // Plain samples may show failures that the models do not know of.
                hidden = result.IsSampled ? estimate.Forecast!.Yield - result.Yield : 0;
            }

            double[] values = problem.Goal.Evaluate(point.UserPoint, point.Outputs);
            double risk = Math.Max((Aim * allowed) - hidden, 0.1 * allowed);
            margins = BackOff.Margins(
                problem.Goal.Compiled, estimate.Model!, values, margins, risk, problem.Options.Seed + 2);
            double? tolerance =
                problem.Options.Tolerance ?? Tolerance(estimate.Model!, problem.Goal.Compiled.Objective);
            var next = await search(evaluator.For(problem.Nominal(options =>
                options with { Margins = margins, Check = false, Starts = 1, Tolerance = tolerance })));
            end = next.Point is null ? end with { Stop = next.Stop } : next;
        }

        if (nominal.Point is null) return nominal;
        var best = judged.Where(one => one.Yield!.Reaches(target)).MinBy(one => one.Point!.Value)
            ?? judged.MaxBy(one => one.Yield!.Yield - one.Yield.Error)
            ?? new(end.Stop, made.Find(end.Point!.UserPoint)) { Yield = new() { X = end.Point.UserPoint } };
        return best with
        {
            IsFeasible = best.Yield!.Reaches(target),
            Stop = evaluator.Stop ?? Conclusion(best, target),
            Yield = best.Yield! with
            {
                Target = target,
                NominalX = nominal.Point.UserPoint,
                NominalF = problem.Goal.Sign * nominal.Point.Value,
                NominalYield = nominalYield,
            },
        };
    }

    /// <summary>A gain far below the objective's own scatter between parts is not worth an evaluation.</summary>
    private static double? Tolerance(PartModel model, int objective)
    {
        double[] values = [.. model.Draw(100, 0).Select(part => part.Values![objective]).Where(double.IsFinite)];
        return values.Length > 0 && values.Max() > values.Min() ? 1e-3 * (values.Max() - values.Min()) : null;
    }

    private static Stop Conclusion(Ending best, double target) => best.Yield!.Yield switch
    {
        double.NaN => best.Stop,
        var yield when !best.Yield.Reaches(target) => new(Cause.LowYield)
        {
            Detail = Invariant(
                $"No design was found of which {100 * target:0.##}% pass; the best has {100 * yield:0.##}%. ")
                + "Tighten a tolerance or loosen a limit.",
        },
        _ when best.Stop.Reason is StopReason.Converged or StopReason.Infeasible => new(Cause.Yield)
        {
            Detail = "No better design was found within the limits, each backed off for the tolerances.",
        },
        _ => best.Stop,
    };
}
