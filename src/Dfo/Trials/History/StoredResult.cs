using System.Text.Json.Serialization;
using Dfo.Curvature;

namespace Dfo.Trials.History;

/// <summary>
/// How a run ended, as <see cref="HistoryNotes"/> stores it. A missing number is NaN. The members with defaults are
/// absent from the first release's notes.
/// </summary>
internal sealed record StoredResult(
    [property: JsonPropertyName("stop")] StopReason FirstReleaseStop,
    string Message, double[] X, double F, StoredVerdict? Curvature,
    StopReason? ExactStop = null, double FError = double.NaN, bool Feasible = true,
    Dictionary<string, double>? Outputs = null, StoredConstraint[]? Constraints = null, StoredFit? Fit = null,
    StoredMinimum[]? Minima = null, double[]? Effects = null, double[]? BoundPrices = null)
{
    /// <summary>The exchange rates at a front's knee, if the check measured them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? Exchange { get; init; }

    /// <summary>The number of designs on the front; 0 for one objective.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int FrontSize { get; init; }

    [JsonIgnore]
    public StopReason Stop => ExactStop ?? FirstReleaseStop;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredAlternative[]? Alternatives { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredYield? Yield { get; init; }

    public static StoredResult Of(MinimizeResult result) => new(
        ForFirstRelease(result.Stop), result.Message, [.. result.X], result.F, StoredVerdict.Of(result.Curvature),
        ForFirstRelease(result.Stop) == result.Stop ? null : result.Stop, result.FError, result.Feasible,
        new(result.Outputs),
        [.. result.Constraints.Select(c => new StoredConstraint(c.Text, c.Value, c.Violation, c.Active, c.Multiplier)
        {
            Case = c.Case,
            ByCase = c.ByCase?.ToArray(),
        })],
        result.Fit is { } fit
            ? new(
                [.. fit.Residuals], fit.Errors?.ToArray(), fit.Correlations?.Select(row => row.ToArray()).ToArray(),
                [.. fit.Undetermined], fit.Message, fit.KeepsBand ? fit.Band : null)
            : null,
        [.. result.Minima.Select(end =>
            new StoredMinimum([.. end.X], end.F, end.Count, end.Feasible, end.Stop, StoredVerdict.Of(end.Curvature)))],
        [.. result.Effects], [.. result.BoundPrices])
    {
        Alternatives = result.Choices.Count == 0 ? null : [.. result.Alternatives.Select(one =>
            new StoredAlternative(one.Name, one.Label, [.. one.X], one.F, one.Feasible, one.Evaluations, one.Refined))],
        Yield = StoredYield.Of(result.Yield),
        Exchange = result is { Exchange.Count: > 0, IsExchangeEstimated: false } ? [.. result.Exchange] : null,
        FrontSize = result.Front.Count,
    };

    /// <summary>Whether every list about the variables has n entries, or none.</summary>
    public bool Fits(int n) => X.Length == n
        && ((double[]?[])[Effects, BoundPrices, Fit?.Errors, .. Fit?.Correlations ?? []])
            .All(list => list is null or [] || list.Length == n)
        && (Fit?.Correlations ?? []).All(row => row?.Length == n && Fit!.Correlations!.Length == n)
        && (Alternatives ?? []).All(one => one?.X is [] || one?.X.Length == n)
        && (Minima ?? []).All(end => end?.X.Length == n) && !(Constraints ?? []).Contains(null);

    /// <summary>That release takes notes with a reason that it does not know for damaged.</summary>
    private static StopReason ForFirstRelease(StopReason stop) => stop switch
    {
        StopReason.Time => StopReason.Budget,
        StopReason.Infeasible or StopReason.Stalled => StopReason.Failed,
        _ => stop,
    };
}

/// <summary>The stored part of a <see cref="CurvatureResult"/>.</summary>
internal sealed record StoredVerdict(
    Verdict Verdict, bool Certified, double Lambda, double Margin, double PaperBound, double H, double GradientNorm,
    double[]? Direction, string Message, bool? Stationary = null, VerdictMethod Method = default,
    string? Evidence = null, bool Applies = true)
{
    public static StoredVerdict? Of(CurvatureResult? check) => check is null ? null : new(
        check.Verdict, check.Certified, check.Lambda, check.Margin, check.PaperBound, check.H, check.GradientNorm,
        check.Direction?.ToArray(), check.Message, check.Stationary, check.Method, check.Evidence, check.Applies);
}

/// <summary>A <see cref="ConstraintResult"/>.</summary>
internal sealed record StoredConstraint(string Text, double Value, double Violation, bool Active, double Multiplier)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Case { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? ByCase { get; init; }
}

/// <summary>A <see cref="FitResult"/>.</summary>
internal sealed record StoredFit(
    double[] Residuals, double[]? Errors, double[][]? Correlations, string[] Undetermined, string Message,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double[]? Band = null);

/// <summary>An <see cref="Alternative"/>.</summary>
internal sealed record StoredAlternative(
    string Name, string Label, double[] X, double F, bool Feasible, int Evaluations, Refinement Refined);

/// <summary>A <see cref="Minimum"/>.</summary>
internal sealed record StoredMinimum(
    double[] X, double F, int Count, bool Feasible, StopReason Stop, StoredVerdict? Curvature);
