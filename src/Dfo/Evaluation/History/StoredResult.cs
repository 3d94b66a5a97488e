using Dfo.Curvature;

namespace Dfo.Evaluation.History;

/// <summary>How a run ended, as <see cref="HistoryNotes"/> stores it. A missing number is NaN.</summary>
internal sealed record StoredResult(StopReason Stop, string Message, double[] X, double F, StoredVerdict? Curvature)
{
    public static StoredResult Of(MinimizeResult result) => new(
        result.Stop, result.Message, [.. result.X], result.F,
        result.Curvature is { } check
            ? new(
                check.Verdict, check.Certified, check.Lambda, check.Margin, check.PaperBound, check.H,
                check.GradientNorm, check.Direction?.ToArray(), check.Message)
            : null);
}

/// <summary>The stored part of a <see cref="CurvatureResult"/>.</summary>
internal sealed record StoredVerdict(
    Verdict Verdict, bool Certified, double Lambda, double Margin, double PaperBound, double H, double GradientNorm,
    double[]? Direction, string Message);
