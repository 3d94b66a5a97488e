using Dfo.Evaluation.History;

namespace Dfo.Cli.Report;

/// <summary>A stored history with what follows from it: the best point over time, and the variables' bounds.</summary>
internal sealed class RunRecord
{
    public RunRecord(StoredHistory history, bool maximize)
    {
        (Names, Points, Notes, Maximize) = (history.Names, history.Points, history.Notes, maximize);
        Successes = [.. Points.Where(point => point.Outcome.Failure is null)];
        Failures = [.. Points.Where(point => point.Outcome.Failure is not null)];
        List<EvaluatedPoint> improvements = [];
        foreach (var point in Successes)
        {
            if (improvements.Count == 0 || Gap(point.Outcome.Value, improvements[^1].Outcome.Value) < 0)
                improvements.Add(point);
        }

        Improvements = improvements;

        // The result can be a point of a warm start, which has no row.
        if (Notes?.Result is { } result && double.IsFinite(result.F)) (BestX, BestF) = (result.X, result.F);
        else if (improvements is [.., var best]) (BestX, BestF) = (best.X, best.Outcome.Value);
    }

    public string[] Names { get; }

    public HistoryNotes? Notes { get; }

    public bool Maximize { get; }

    public IReadOnlyList<EvaluatedPoint> Points { get; }

    public IReadOnlyList<EvaluatedPoint> Successes { get; }

    public IReadOnlyList<EvaluatedPoint> Failures { get; }

    /// <summary>The evaluations that were the best so far.</summary>
    public IReadOnlyList<EvaluatedPoint> Improvements { get; }

    /// <summary>Null until an evaluation has succeeded.</summary>
    public IReadOnlyList<double>? BestX { get; }

    public double BestF { get; } = double.NaN;

    public int LastNumber => Points.Count > 0 ? Points[^1].Number : 0;

    /// <summary>How much worse a value is than another.</summary>
    public double Gap(double value, double other) => Maximize ? other - value : value - other;

    public (double Lower, double Upper) Bounds(int variable) =>
        Notes is null
            ? (double.NegativeInfinity, double.PositiveInfinity)
            : (Notes.Lower[variable], Notes.Upper[variable]);
}
