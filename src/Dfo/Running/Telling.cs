using Dfo.Curvature;
using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>Checks what is told about trials that were evaluated by hand, and records all of it or none.</summary>
/// <param name="record">The history.</param>
/// <param name="corrects">Whether trials that are finished or unknown may be told.</param>
internal sealed class Telling(HandRecord record, bool corrects)
{
    private readonly List<EvaluatedPoint> added = [];
    private readonly HashSet<int> seen = [];
    private readonly Dictionary<int, (StoredTrial Trial, DateTimeOffset Time)> asked = record.Asked.Asks
        .SelectMany(ask => ask.Trials.Select(trial => (trial, ask.Time))).ToDictionary(pair => pair.trial.Evaluation);

    /// <summary>The problem as a history's notes state it, which is all that judging an outcome needs.</summary>
    /// <exception cref="ArgumentException">There is no such history, or it has no notes.</exception>
    public static Problem StatedBeside(string history)
    {
        if (new FileInfo(history) is not { Exists: true, Length: > 0 })
            throw new ArgumentException($"There is no history {history}. 'dfo ask' starts one.");
        var notes = HistoryNotes.Read(history) ?? throw new ArgumentException(
            $"{HistoryNotes.PathBeside(history)} is missing. If {history} is a history, 'dfo ask' writes it again.");
        if (notes.Goal?.Cases is not null) throw new ArgumentException("Cases cannot be combined with trials by hand.");
        return new Problem(notes.Start, new()
        {
            ObjectiveName = notes.Objective,
            Names = notes.Names,
            Lower = notes.Lower,
            Upper = notes.Upper,
            Linear = [.. notes.Linear.Select(row => new LinearConstraint(row[..^2], row[^2], row[^1]))],
            Logarithmic = notes.Logarithmic,
            Allowed = notes.Allowed(),
            Maximize = notes.Maximize,
            Budget = notes.Budget,
            Units = notes.Units,
            Outputs = notes.Goal?.Outputs,
            Objective = notes.Goal?.Objective,
            Objectives = notes.Goal?.Objectives?.Select(text => (Objective)text),
            Constraints = notes.Goal?.Constraints.Select(text => (Constraint)text),
            Definitions = notes.Goal?.Definitions,
            Fit = notes.Goal?.Fit is not { } fit ? null : new()
            {
                Loss = fit.Loss,
                Model = fit.Model,
                Measured = fit.Measured,
                Sigma = fit.Sigma,
                Columns = fit.Columns,
            },
        });
    }

    /// <summary>The point of an evaluation, as told or else as asked for; null if it is unknown.</summary>
    public double[]? PointOf(int evaluation) =>
        record.Rows.GetValueOrDefault(evaluation)?.Point ?? asked.GetValueOrDefault(evaluation).Trial?.X;

    /// <summary>Takes in an outcome, for <see cref="Commit"/> to store.</summary>
    /// <exception cref="ArgumentException">
    /// The trial is not open, or the outcome or the settings do not fit.
    /// </exception>
    public EvaluatedPoint Add(int evaluation, Outcome outcome, double[]? x)
    {
        RequireOpen(evaluation);
        if (x is not null) CheckSettings(x);
        x ??= PointOf(evaluation) ?? throw new ArgumentException(
            $"Evaluation {evaluation} was never asked for, so its settings are needed too (--x).");
        var judged = record.Problem.Goal.Judge(x, outcome);

        // Where only a formula fails, the outputs were measured all the same, and are kept.
        if (outcome.Failure is null && judged is { Failure: { } fault, Values: [] })
            throw new ArgumentException($"Evaluation {evaluation} cannot be recorded: {fault.TrimEnd('.')}.");
        var (trial, time) = asked.GetValueOrDefault(evaluation);
        var old = record.Rows.GetValueOrDefault(evaluation);
        added.Add(record.Rows[evaluation] = new(evaluation, old?.Phase ?? trial?.Phase ?? Phase.Start, x, judged)
        {
            Timing = trial is null || old is not null ? null : new(0, time, DateTimeOffset.UtcNow - time),
        });
        return added[^1];
    }

    public void Commit() => record.WriteRows(added);

    /// <summary>Withdraws a trial, and when correcting, what was told about it.</summary>
    /// <exception cref="ArgumentException">The trial is not open.</exception>
    public void Abandon(int evaluation)
    {
        RequireOpen(evaluation);
        if (PointOf(evaluation) is null)
            throw new ArgumentException($"There is no evaluation {evaluation} to abandon.");
        record.Write(record.Asked with { Abandoned = [.. record.Asked.Abandoned.Union([evaluation])] });
        if (record.Rows.Remove(evaluation)) Commit();
    }

    private void RequireOpen(int evaluation)
    {
        if (evaluation is < 1 or > 1_000_000_000)
            throw new ArgumentException($"Evaluations are counted from 1, so there is none numbered {evaluation}.");
        if (!seen.Add(evaluation)) throw new ArgumentException($"Evaluation {evaluation} is given twice.");
        if (corrects || record.Open.Any(trial => trial.Evaluation == evaluation)) return;
        string[] open = [.. record.Open.Select(trial => $"{trial.Evaluation}")];
        string others = open is [] ? "No trial is open" : $"Open: {Listing.Of(open)}";
        throw new ArgumentException(
            record.Rows.ContainsKey(evaluation)
                ? $"Evaluation {evaluation} was told already; --correct replaces what was told. {others}."
            : asked.ContainsKey(evaluation)
                ? $"Evaluation {evaluation} was abandoned; --correct records it all the same. {others}."
            : $"Evaluation {evaluation} was never asked for; --correct with --x adds one of your own. {others}.");
    }

    /// <summary>Settings that the problem does not allow are more likely mistyped than real.</summary>
    private void CheckSettings(double[] x)
    {
        var (names, region) = (record.Problem.Names, record.Problem.Variables.UserRegion);
        if (x.Length != names.Length)
            throw new ArgumentException($"There are {x.Length} settings for the variables {Listing.Of(names)}.");
        if (!x.All(double.IsFinite)) throw new ArgumentException("Every setting must be finite.");
        var labels = record.Problem.Labels;
        if (labels.Places.FirstOrDefault(place => labels.Label(place, x[place]) is null, -1) is >= 0 and int choice)
            throw new ArgumentException($"{names[choice]} = {NumberText.Format(x[choice])} is no label's index.");
        if (corrects || region.Contains(x)) return;
        int i = Enumerable.Range(0, x.Length).FirstOrDefault(i => x[i] < region.Lower[i] || x[i] > region.Upper[i], -1);
        string fault = i < 0 ? "The settings break a linear constraint"
            : $"{names[i]} = {NumberText.Format(x[i])} is outside its bounds, "
                + $"{NumberText.Format(region.Lower[i])} to {NumberText.Format(region.Upper[i])}";
        throw new ArgumentException($"{fault}. If that is true, --correct records it, but the search cannot use it.");
    }
}
