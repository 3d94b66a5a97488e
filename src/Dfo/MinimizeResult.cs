using System.Globalization;
using Dfo.Curvature;

namespace Dfo;

/// <summary>The end of a run, however it ended. Immutable.</summary>
public sealed class MinimizeResult
{
    internal MinimizeResult()
    {
    }

    /// <summary>
    /// The best feasible point seen, else the least infeasible; the start if no evaluation succeeded. With
    /// several objectives it is the knee of their front, and <see cref="F"/> is its first objective.
    /// </summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The value at <see cref="X"/>; NaN if no evaluation succeeded.</summary>
    public double F { get; internal init; }

    /// <summary>In a stochastic run, the standard error of the estimate <see cref="F"/>; otherwise NaN.</summary>
    public double FError { get; internal init; } = double.NaN;

    /// <summary>
    /// The outputs and definitions at <see cref="X"/>, in order. A list's members are named as in s[3].
    /// </summary>
    public IReadOnlyDictionary<string, double> Outputs { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// In a stochastic run, the standard error of each of the <see cref="Outputs"/>; otherwise empty.
    /// </summary>
    public IReadOnlyDictionary<string, double> OutputErrors { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// Whether <see cref="X"/> has a value and meets every constraint; in a stochastic run, with 95% confidence.
    /// </summary>
    public bool Feasible { get; internal init; }

    /// <summary>How each constraint stands at <see cref="X"/>, in order.</summary>
    public IReadOnlyList<ConstraintResult> Constraints { get; internal init; } = [];

    /// <summary>The residuals and errors of a fit; otherwise null.</summary>
    public FitResult? Fit { get; internal set; }

    /// <summary>
    /// With <see cref="MinimizeOptions.Yield"/>, the yield at <see cref="X"/> and its cost; otherwise null.
    /// </summary>
    public YieldResult? Yield { get; internal init; }

    /// <summary>With several starts, their distinct ends, best first; otherwise empty.</summary>
    public IReadOnlyList<Minimum> Minima { get; internal init; } = [];

    /// <summary>The label of each choice at <see cref="X"/>, which holds its index.</summary>
    public IReadOnlyDictionary<string, string> Choices { get; internal init; } = new Dictionary<string, string>();

    /// <summary>For each choice and each other label, the best design that was found with it.</summary>
    public IReadOnlyList<Alternative> Alternatives { get; internal init; } = [];

    /// <summary>With several objectives, their formulas without a leading word; otherwise empty.</summary>
    public IReadOnlyList<string> Objectives { get; internal set; } = [];

    /// <summary>
    /// With several objectives, the feasible designs that no other beats in all of them, by rising first objective.
    /// </summary>
    public IReadOnlyList<FrontPoint> Front { get; internal set; } = [];

    /// <summary>
    /// At the knee, for each objective after the first: what the first gains for each unit that this one may worsen.
    /// It is empty unless the front has several designs.
    /// </summary>
    public IReadOnlyList<double> Exchange { get; internal set; } = [];

    /// <summary>Whether <see cref="Exchange"/> was read from nearby designs, since no check measured it.</summary>
    public bool IsExchangeEstimated { get; internal set; }

    /// <summary>Why the run ended.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>One sentence on why the run ended, with the value and the threshold that decided it.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>
    /// The curvature verdict at <see cref="X"/>; null if no evaluation succeeded, or without a check.
    /// </summary>
    public CurvatureResult? Curvature { get; internal init; }

    /// <summary>How often a step along negative curvature lowered the objective.</summary>
    public int Escapes => EscapedAt.Count;

    /// <summary>Every evaluation in order, those of a resumed history included.</summary>
    public IReadOnlyList<EvaluatedPoint> History { get; internal init; } = [];

    /// <summary>How many evaluations were paid for.</summary>
    public int Evaluations => History.Count;

    /// <summary>How many of them failed.</summary>
    public int Failures => History.Count(point => point.Outcome.Failure is not null);

    /// <summary>How many evaluations each phase paid for.</summary>
    public IReadOnlyDictionary<Phase, int> EvaluationsByPhase =>
        Enum.GetValues<Phase>().Where(phase => phase != Phase.Yield || Yield is not null)
            .ToDictionary(phase => phase, phase => History.Count(point => point.Phase == phase));

    /// <summary>
    /// For each variable, what the model says a move of a tenth of its scale changes f by; empty without a model.
    /// </summary>
    public IReadOnlyList<double> Effects { get; internal init; } = [];

    /// <summary>
    /// For each variable, the gain for each unit that its active bound is loosened; NaN or empty if unknown.
    /// </summary>
    public IReadOnlyList<double> BoundPrices { get; internal init; } = [];

    /// <summary>The outcome at the start, which may come from a warm start; null if it is not known.</summary>
    internal EvaluatedPoint? Start { get; init; }

    /// <summary>For each of <see cref="Objectives"/>, whether greater is better.</summary>
    internal IReadOnlyList<bool> Maximized { get; set; } = [];

    /// <summary>For each escape, the number of the evaluation at which it ended.</summary>
    internal IReadOnlyList<int> EscapedAt { get; init; } = [];

    /// <summary>For each evaluation, how many rounds of at most Workers evaluations had been run by its end.</summary>
    internal IReadOnlyList<int> Rounds { get; init; } = [];

    /// <summary>The best point, the evaluations by phase, why the run stopped, and the verdict.</summary>
    public override string ToString()
    {
        var culture = CultureInfo.InvariantCulture;
        string point = string.Join(", ", X.Select(value => value.ToString(culture)));
        string phases = string.Join(
            ", ", EvaluationsByPhase.Where(pair => pair.Value > 0).Select(pair => $"{Word(pair.Key)} {pair.Value}"));
        string line = Environment.NewLine;
        string limits = string.Concat(Constraints.Where(limit => limit.Active).Select(limit => string.Create(
            culture, $"{line}{limit.Text}: missed by {limit.Violation:G3}, multiplier {limit.Multiplier:G4}")));
        string errors = Fit?.Errors is { } known
            ? $"{line}errors: ({string.Join(", ", known.Select(error => error.ToString("G3", culture)))})"
            : "";
        string front = Front.Count > 1 ? $"the knee of a front of {Front.Count} designs: " : "";
        return string.Create(culture, $"""
            {front}f = {F} at ({point}){(Feasible || double.IsNaN(F) ? "" : ", which is not feasible")}{limits}{errors}
            evaluations: {Evaluations} ({phases}), {Failures} failed; escapes: {Escapes}
            stop: {Word(Stop)}: {Message}
            curvature: {Curvature?.ToString() ?? "no verdict"}
            """);

        static string Word(Enum value) => value.ToString().ToLowerInvariant();
    }
}
