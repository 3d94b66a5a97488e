using Dfo.Text;

namespace Dfo.Goals;

/// <summary>What cases add to a goal. A run is a design followed by the index of its case.</summary>
internal sealed partial class Goal
{
    private readonly Goal[] runs;
    private bool[]? idle;

    /// <summary>Whether a design takes one run of the blackbox for each case. Formulas alone need none.</summary>
    public bool HasRuns => runs.Length > 0;

    /// <summary>The labels in a history's row: those of the choices, and then the case.</summary>
    public PointLabels RowLabels => !HasRuns ? Statement.Labels
        : new([.. Statement.Variables.Select((_, i) => Statement.Labels[i]), Statement.Cases!.Conditions]);

    /// <summary>The goal as if these cases never bound. Its lists must have their lengths.</summary>
    public Goal Without(bool[] cases)
    {
        var relaxed = (Goal)MemberwiseClone();
        relaxed.idle = cases;
        relaxed.Compile();
        return relaxed;
    }

    /// <summary>A run as its user sees it: the design, and the case by its label.</summary>
    public EvaluatedPoint Shown(EvaluatedPoint row) => !HasRuns ? row
        : new(row.Number, row.Phase, row.Point[..^1], row.Outcome) { Case = LabelOf(row.Point) };

    /// <summary>A run as the blackbox gets it: the design, followed by the case's conditions.</summary>
    public Trial Shown(Trial trial) => !HasRuns ? trial : new(
        trial.Number, trial.Phase,
        [.. trial.Point[..^1],
            .. Statement.Cases!.Conditions.Properties.Values.Select(all => all[(int)trial.Point[^1]])],
        trial.Worker)
    {
        Case = LabelOf(trial.Point),
    };

    private static Goal[] RunsOf(string[] variables, MinimizeOptions options) =>
        options.CaseTable is { IsOneRun: false } cases && (options.Outputs?.Any() ?? options.Fit?.Model is null)
            ? [.. cases.Labels.Select((_, c) => new Goal(variables, cases.ForOneRun(options, c)))]
            : [];

    private string LabelOf(double[] run) => Statement.Cases!.Labels[(int)run[^1]];

    /// <summary>
    /// The value and the violation are those of this case alone. Only the design's goal can fail on a formula, so where
    /// the objective needs other cases, the first output stands in.
    /// </summary>
    private Outcome JudgeRun(double[] run, Outcome outcome)
    {
        var (own, x) = (runs[(int)run[^1]], run[..^1]);
        var judged = own.Judge(x, outcome);
        if (judged.EndsRun) return judged;
        if (judged is { Failure: { } reason, Values: [] })
        {
            string named = $"case {LabelOf(run)}: ";
            return Outcome.Failed(reason.StartsWith(named, StringComparison.Ordinal) ? reason : named + reason);
        }

        if (judged.Failure is null) return judged;
        double[] values = own.Evaluate(x, judged.Values);
        double objective = values[own.Compiled.Objective];
        double violation = own.Rows.Select(row => Math.Abs(row.Gap(values[row.Node]))).Where(double.IsFinite)
            .DefaultIfEmpty().Max();
        return judged.Judged(
            double.IsFinite(objective) ? objective : judged.Values[0], reading: new(own, judged.Values, [], violation));
    }

    /// <summary>Where a constraint reduces the cases, as min(gain) ≥ 20 does, its nearest row tells.</summary>
    private string? ClosestCase(int constraint, double[] values)
    {
        int? closest = Compiled.Limited.TryGetValue(constraint, out var members)
            ? members.Zip(Compiled.Shown[constraint]).MaxBy(pair => values[pair.Second.Excess]).First.Case
            : Compiled.Cases is not { } owners ? null
            : Rows.Where(row => row.Constraint == constraint).OrderByDescending(row => values[row.Node])
                .Select(row => owners[row.Node]).FirstOrDefault();
        return closest is { } index ? Statement.Cases!.Labels[index] : null;
    }

    /// <summary>Of a list, each case shows its member that is nearest to the limit.</summary>
    private double[]? LimitedByCase(int constraint, double[] values) =>
        Compiled.Limited.GetValueOrDefault(constraint)?.Zip(Compiled.Shown[constraint])
            .GroupBy(pair => pair.First.Case)
            .Select(own => values[own.MaxBy(pair => values[pair.Second.Excess]).First.Node]).ToArray();
}
