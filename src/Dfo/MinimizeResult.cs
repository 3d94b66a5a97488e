using System.Globalization;
using Dfo.Curvature;

namespace Dfo;

/// <summary>The end of a run, however it ended. Immutable.</summary>
public sealed class MinimizeResult
{
    internal MinimizeResult()
    {
    }

    /// <summary>The best point seen; the start if no evaluation succeeded.</summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The value at <see cref="X"/>; NaN if no evaluation succeeded.</summary>
    public double F { get; internal init; }

    /// <summary>Why the run ended.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>One sentence on why the run ended, with the value and the threshold that decided it.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The curvature verdict at <see cref="X"/>; null if no evaluation succeeded.</summary>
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
        Enum.GetValues<Phase>().ToDictionary(phase => phase, phase => History.Count(point => point.Phase == phase));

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
        return string.Create(culture, $"""
            f = {F} at ({point})
            evaluations: {Evaluations} ({phases}), {Failures} failed; escapes: {Escapes}
            stop: {Word(Stop)}: {Message}
            curvature: {Curvature?.ToString() ?? "no verdict"}
            """);

        static string Word(Enum value) => value.ToString().ToLowerInvariant();
    }
}
