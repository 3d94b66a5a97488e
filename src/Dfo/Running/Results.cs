using Dfo.Checks.Fitting;
using Dfo.DirectSearch;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Strategies.Fronts;
using Dfo.Trials;

namespace Dfo.Running;

/// <summary>States an ending in the user's terms.</summary>
internal static class Results
{
    public static MinimizeResult Of(Evaluator evaluator, Scheduler scheduler, Ending ending)
    {
        var problem = evaluator.Problem;
        var (goal, point) = (problem.Goal, ending.Point);
        var constraints = point is null
            ? goal.Statement.Constraints.Select(constraint => new ConstraintResult { Text = constraint.Text })
            : goal.Standing(point.UserPoint, point.Outputs, evaluator.Tolerances, ending.Errors).Select((standing, k) =>
                Priced(standing, ending.Multipliers?[k] ?? (standing.Active ? double.NaN : 0)));
        var result = new MinimizeResult
        {
            X = [.. point?.UserPoint ?? problem.UserStart],
            F = goal.Sign * point?.Value ?? double.NaN,
            FError = ending.Errors?[goal.Compiled.Objective] ?? double.NaN,
            OutputErrors = ending.Errors is { } errors ? goal.Named(errors) : [],
            Stop = ending.Stop.Reason,
            Message = StopMessage.Of(ending.Stop, evaluator) + StopMessage.OnWarmStart(point, evaluator)
                + StopMessage.OnSlope(ending) + StopMessage.OnFit(ending.Fit, point, problem),
            Curvature = Verdict(ending),
            Outputs = point is null ? [] : goal.NamedOutputs(point.UserPoint, point.Outputs),
            Feasible = ending.IsFeasible ?? evaluator.IsFeasible(point),
            Constraints = [.. constraints],
            Fit = goal.IsFit && point is not null
                ? Propagation.Complete(
                    (ending.Fit ?? new() { Message = NoErrors(problem) }) with
                    {
                        Residuals = goal.Residuals(point.UserPoint, point.Outputs),
                    },
                    goal, point.UserPoint, point.Outputs)
                : null,
            Minima = [.. ending.Minima.Select(minimum => new Minimum
            {
                X = [.. minimum.End.Point!.UserPoint],
                F = goal.Sign * minimum.End.Point.Value,
                Count = minimum.Count,
                Feasible = minimum.End.IsFeasible ?? evaluator.IsFeasible(minimum.End.Point),
                Stop = minimum.End.Stop.Reason,
                Curvature = Verdict(minimum.End),
            })],
            Choices = problem.Labels.Places.ToDictionary(
                i => problem.Names[i], i => problem.Labels.Show(i, (point?.UserPoint ?? problem.UserStart)[i])),
            Alternatives = ending.Alternatives,
            Yield = ending.Yield is not { } yield ? null : yield with
            {
                Evaluations = evaluator.Paid,
                Message = double.IsNaN(yield.Yield) ? StopMessage.Of(ending.Stop, evaluator) : yield.Message,
            },
            BoundPrices = ending.BoundPrices ?? [],
            Effects = ending.Effects,
            History = [.. scheduler.Ledger.Paid.OrderBy(row => row.Number).Select(goal.Shown)],
            Start = evaluator.Ledger.Known.LastOrDefault(row =>
                row.Number <= Math.Max(1, goal.Statement.RunLayouts.Length)
                && row.Point.SequenceEqual(problem.UserStart)),
            EscapedAt = scheduler.Escapes,
            Rounds = scheduler.Rounds,
        };
        if (!goal.HasSeveralObjectives) return result;
        var front = !result.Feasible ? []
            : ending.Stop.Cause == Cause.NoConflict ? [point!]
            : Front.With(new Front(evaluator).Members, point!);
        return result.WithFront(goal, front, point, ending.Exchange);

        Curvature.CurvatureResult? Verdict(Ending end) =>
            end.Curvature is null ? null : problem.Variables.ToUser(end.Curvature, end.Point!.UserPoint);
    }

    /// <summary>Adds a front to the result at its knee. Exchange rates that were not measured are estimated.</summary>
    public static MinimizeResult WithFront(
        this MinimizeResult result, Goal goal, IReadOnlyList<Sample> front, Sample? knee, double[]? exchange)
    {
        result.Objectives = [.. goal.Statement.Objectives.Select(one => one.Text)];
        result.Maximized = [.. goal.Statement.Objectives.Select(one => one.Maximize == true)];
        result.Front = [.. front.Select(member => FrontPoint.Of(goal, member.UserPoint, member.Reading!))
            .OrderBy(member => member.Objectives[0]).ThenBy(member => member.Objectives[1])];
        result.Exchange = front.Count > 1 ? exchange ?? Knee.EstimateExchange(front, knee!) : [];
        result.IsExchangeEstimated = front.Count > 1 && exchange is null;
        return result;
    }

    /// <summary>A constraint that the check found to have a price is active, even from a little way inside.</summary>
    private static ConstraintResult Priced(ConstraintResult standing, double multiplier) =>
        standing.Active || (double.IsFinite(multiplier) && multiplier != 0)
            ? standing with { Active = true, Multiplier = multiplier }
            : standing with { Multiplier = multiplier };

    private static string NoErrors(Problem problem) =>
        problem.Options.Fit!.Loss != Loss.Squares ? "Only a sum of squares gives standard errors."
        : problem.Options is { Check: false, FitErrors: false }
            ? "The errors come from the final check, which was switched off; the check \"errors\" gives them alone."
        : "The run ended before the errors at this point were measured.";
}
