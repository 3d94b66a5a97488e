using Dfo.Checks.Fitting;
using Dfo.Cli.Input;
using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Goals.Formulas;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Cli.Report;

/// <summary>Makes a result again from what a history and its notes hold.</summary>
internal static class StoredAnswer
{
    public static MinimizeResult Ended(StoredResult stored, StoredHistory history) => new()
    {
        Start = StartOf(Designs(history) ?? history.Points, history.Notes),
        X = stored.X,
        F = stored.F,
        FError = stored.FError,
        Stop = stored.Stop,
        Message = stored.Message,
        Feasible = stored.Feasible,
        Curvature = Verdict(stored.Curvature),
        Outputs = stored.Outputs ?? [],
        Constraints = [.. (stored.Constraints ?? []).Select(limit => new ConstraintResult
        {
            Text = limit.Text, Value = limit.Value, Violation = limit.Violation, Active = limit.Active,
            Multiplier = limit.Multiplier, Case = limit.Case, ByCase = limit.ByCase,
        })],
        Fit = stored.Fit is not { Residuals.Length: > 0 } fit ? null : new()
        {
            Residuals = fit.Residuals,
            Errors = fit.Errors is [_, ..] ? fit.Errors : null,
            Correlations = fit.Correlations,
            Undetermined = fit.Undetermined,
            Band = fit.Band?.Length == fit.Residuals.Length ? fit.Band : null,
            Message = fit.Message,
        },
        Minima = [.. (stored.Minima ?? []).Select(end => new Minimum
        {
            X = end.X, F = end.F, Count = end.Count, Feasible = end.Feasible, Stop = end.Stop,
            Curvature = Verdict(end.Curvature),
        })],
        Alternatives = [.. (stored.Alternatives ?? []).Select(one => new Alternative
        {
            Name = one.Name, Label = one.Label, X = one.X, F = one.F, Feasible = one.Feasible,
            Evaluations = one.Evaluations, Refined = one.Refined,
        })],
        Yield = stored.Yield?.ToResult(),
        Effects = stored.Effects ?? [],
        BoundPrices = stored.BoundPrices ?? [],
        History = history.Points,
    };

    /// <summary>For a run that has not ended: its best row, judged by the goal in the notes.</summary>
    public static MinimizeResult SoFar(StoredHistory history, EvaluatedPoint best, bool feasible)
    {
        var (goal, x) = (GoalOf(history), best.Point);
        double[]? outputs = goal?.Judge(x, best.Outcome).Reading?.Outputs;
        return new MinimizeResult
        {
            X = x,
            F = best.Outcome.Value,
            Feasible = feasible,
            Outputs = outputs is null ? [] : goal!.NamedOutputs(x, outputs),
            Constraints = outputs is null ? [] : goal!.Standing(x, outputs, new(goal, given: null)),
            Fit = outputs is not null && goal!.IsFit ? new() { Residuals = goal.Residuals(x, outputs) } : null,
            History = history.Points,
            Start = StartOf(Designs(history) ?? history.Points, history.Notes),
        };
    }

    /// <summary>The band and the definitions' errors of a formula follow from its variables' errors.</summary>
    public static FitResult? WithErrors(StoredHistory history, MinimizeResult result)
    {
        if (result.Fit is not { Errors: { } errors, Correlations: { } correlations, Undetermined: [] } fit
            || !errors.Any(double.IsFinite) || GoalOf(history) is not { Statement.Fit.Model: not null } goal
            || goal.Compiled.Residuals.Length != fit.Residuals.Count)
        {
            return result.Fit;
        }

        return Propagation.FromErrors(fit, goal, [.. result.X], errors, correlations);
    }

    public static Measurements? Measurements(StoredData? data, int rows, Dictionary<string, string>? units,
        CaseTable? cases = null) =>
        data?.Measured?.Length != rows || (data.Sigma ?? data.Measured).Length != rows
            ? null
            : new(data.Measured, data.Sigma)
            {
                Experiments = cases?.Rows?.Sum() == rows
                    ? [.. cases.Labels.Zip(cases.Rows, Enumerable.Repeat).SelectMany(labels => labels)]
                    : null,
                Along = data.Columns?.ToArray() is [var only] && only.Value?.Length == rows
                    ? (ColumnName.Title(only.Key.Split(Input.Measurements.GridPrefix, 2)[^1])
                        + (units?.GetValueOrDefault(only.Key) is { } unit ? $" ({unit})" : ""), only.Value)
                    : null,
            };

    /// <summary>With cases, the designs that ran in all of them; otherwise null.</summary>
    public static EvaluatedPoint[]? Designs(StoredHistory history)
    {
        if (!(history.Notes?.Variables < history.Names.Length)) return null;
        if (GoalOf(history) is not { HasRuns: true } goal) return [];
        var table = new DesignTable(goal, [.. Enumerable.Range(0, goal.Statement.RunLayouts.Length)]);
        return [.. history.Points
            .Select(run => table.Add(new(run.Number, run.Phase, run.Point, goal.Judge(run.Point, run.Outcome))))
            .OfType<EvaluatedPoint>()];
    }

    /// <summary>Null without notes, or if the goal was partly code, which they cannot hold.</summary>
    public static Goal? GoalOf(StoredHistory history)
    {
        if (history.Notes?.Goal is not { } goal) return null;
        try
        {
            return new Goal(history.Names[..history.Notes.Variables], new MinimizeOptions
            {
                Allowed = history.Notes.Allowed()[..history.Notes.Variables],
                CaseTable = goal.Cases,
                Outputs = goal.Outputs,
                Objective = goal.Objective,
                Objectives = goal.Objectives?.Select(text => (Objective)text),
                Constraints = goal.Constraints.Select(text => (Constraint)text),
                Definitions = goal.Definitions,
                Fit = goal.Fit is not { } fit ? null : new()
                {
                    Loss = fit.Loss,
                    Model = fit.Model,
                    Measured = fit.Measured,
                    Sigma = fit.Sigma,
                    Columns = fit.Columns,
                },
            });
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>
    /// The first row, unless a warm start held the start, so that another point came first. A constraint may have moved
    /// the start.
    /// </summary>
    private static EvaluatedPoint? StartOf(IReadOnlyList<EvaluatedPoint> points, HistoryNotes? notes) =>
        points is [{ Phase: Phase.Start } first, ..] && first.Number <= (notes?.Goal?.Cases?.Labels.Length ?? 1)
            && (notes is null || notes.Goal?.Constraints is [_, ..]
            || first.Point.Zip(notes.Start).All(x => Math.Abs(x.First - x.Second) <= 1e-8 * Math.Abs(x.Second)))
            ? first
            : null;

    private static CurvatureResult? Verdict(StoredVerdict? stored) => stored is null ? null : new()
    {
        Verdict = stored.Verdict,
        Certified = stored.Certified,
        Lambda = stored.Lambda,
        Margin = stored.Margin,
        Stationary = stored.Stationary,
        Method = stored.Method,
        Evidence = stored.Evidence ?? "",
        Applies = stored.Applies,
        Message = stored.Message,
    };
}
