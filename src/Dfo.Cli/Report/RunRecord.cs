using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Trials.History;

namespace Dfo.Cli.Report;

/// <summary>A stored history with what follows from it: the best point over time, and the answer so far.</summary>
internal sealed class RunRecord
{
    private readonly double tolerance;

    public RunRecord(StoredHistory history, bool maximize)
    {
        (Names, Points, Notes, Maximize) = (history.Names, history.Points, history.Notes, maximize);
        Names = Names[..(Notes?.Variables ?? Names.Length)];
        Successes = [.. Points.Where(point => point.Outcome.Failure is null)];
        Failures = [.. Points.Where(point => point.Outcome.Failure is not null)];

        // The run's own tolerances are not stored. Its result shows what they allowed.
        double accepted = Notes?.Result is { Feasible: true, Constraints: [_, ..] limits }
            ? limits.Max(limit => limit.Violation)
            : 0;
        tolerance = Math.Max(accepted, Tolerances.Share * Math.Min(1, Successes.Select(point => point.Violation)
            .FirstOrDefault(violation => violation > 0)));
        List<EvaluatedPoint> improvements = [];
        var designs = StoredAnswer.Designs(history)?.Where(one => one.Outcome.Failure is null) ?? Successes;
        foreach (var point in designs.Where(point => point.Phase != Phase.Yield))
        {
            if (improvements.Count == 0 || Rank(point).CompareTo(Rank(improvements[^1])) < 0) improvements.Add(point);
        }

        Improvements = improvements;

        // The result can be a point of a warm start, which has no row.
        var result = Notes?.Result is { } ended && double.IsFinite(ended.F) ? StoredAnswer.Ended(ended, history)
            : improvements is [.., var best] ? StoredAnswer.SoFar(history, best, IsFeasible(best))
            : new MinimizeResult { F = double.NaN, History = Points };
        result.Fit = StoredAnswer.WithErrors(history, result);
        var front = StoredFront.Of(history, IsFeasible);
        (result, Trials) = (front?.Result(history) ?? result, front?.Trials ?? []);
        var goal = Notes?.Goal;
        string label = Labels.Objective(goal?.Objective, goal?.Outputs, goal?.Fit?.Loss);
        Answer = new Answer(result, Names, label, maximize)
        {
            Choices = history.Columns.Labels,
            Lower = Notes?.Lower,
            Upper = Notes?.Upper,
            Linear = [.. (Notes?.Linear ?? [])
                .Select(row => new LinearConstraint(row[..Names.Length], row[^2], row[^1]))],
            Units = Notes?.Units,
            Data = StoredAnswer.Measurements(goal?.Fit, result.Fit?.Residuals.Count ?? 0, Notes?.Units, goal?.Cases),
            Cases = goal?.Cases?.Labels ?? [],
        };
    }

    public string[] Names { get; }

    public HistoryNotes? Notes { get; }

    public bool Maximize { get; }

    public IReadOnlyList<EvaluatedPoint> Points { get; }

    public IReadOnlyList<EvaluatedPoint> Successes { get; }

    public IReadOnlyList<EvaluatedPoint> Failures { get; }

    /// <summary>
    /// The evaluations that were the best so far: the best feasible one, or else the least infeasible.
    /// </summary>
    public IReadOnlyList<EvaluatedPoint> Improvements { get; }

    /// <summary>With several objectives, every evaluation that has a value.</summary>
    public IReadOnlyList<(FrontPoint Design, bool IsFeasible)> Trials { get; }

    public Answer Answer { get; }

    public MinimizeResult Result => Answer.Result;

    public int LastNumber => Points.Count > 0 ? Points[^1].Number : 0;

    public bool IsFeasible(EvaluatedPoint point) => point.Violation <= tolerance;

    /// <summary>How much worse a value is than another.</summary>
    public double Gap(double value, double other) => Maximize ? other - value : value - other;

    public (double Lower, double Upper) Bounds(int variable) =>
        Notes is null
            ? (double.NegativeInfinity, double.PositiveInfinity)
            : (Notes.Lower[variable], Notes.Upper[variable]);

    private (double, double) Rank(EvaluatedPoint point) =>
        (IsFeasible(point) ? 0 : point.Violation, Gap(point.Outcome.Value, 0));
}
