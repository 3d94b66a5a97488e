using Dfo.Cli.Output;
using Dfo.Curvature;

namespace Dfo.Cli.Results;

/// <summary>Plain words for a verdict, which claim no more than its numbers do.</summary>
internal static class VerdictPhrases
{
    /// <summary>The one sentence that <c>dfo check</c> leads with, on both slope and curvature.</summary>
    public static string OfPoint(CurvatureResult verdict, bool maximize)
    {
        var (goal, way, lead) = maximize ? ("maximum", "upward", "uphill") : ("minimum", "downward", "downhill");
        string gain = verdict.Gain > 0 ? $", by about {Words.Rounded(verdict.Gain, 2)}" : "";
        bool hasCurvature = double.IsFinite(verdict.Lambda), isStrict = !(verdict.Lambda <= verdict.Margin);
        string favourable = !hasCurvature ? "the constraints leave no direction to curve along"
            : $"no feasible direction curves {way}{(isStrict ? "" : " by more than the tolerance ε")}";
        return (verdict.Stationary, verdict.Verdict) switch
        {
            (true, Verdict.Nonnegative) when isStrict =>
                $"The point is a local {goal}: it is stationary, and {favourable}.",
            (true, Verdict.Nonnegative) => $"The point is stationary, and {favourable}.",
            (true, Verdict.Negative) =>
                $"The point is no {goal}: it is stationary, but a feasible direction curves {way}.",
            (true, _) =>
                $"The point is stationary, but the numbers do not settle whether its curvature makes it a {goal}.",
            (false, Verdict.Nonnegative) =>
                $"The point is not stationary, so it is no {goal}: its slope leads {lead}{gain}, though {favourable}.",
            (false, Verdict.Negative) =>
                $"The point is not stationary, so it is no {goal}: its slope leads {lead}, and a feasible direction "
                + $"curves {way}.",
            (false, _) =>
                $"The point is not stationary, so it is no {goal}: its slope leads {lead}, whatever the curvature.",
            (null, Verdict.Nonnegative) =>
                $"The numbers do not settle whether the point is stationary, though {favourable}.",
            (null, Verdict.Negative) =>
                $"The point is no {goal}: a feasible direction curves {way}, whatever the slope.",
            _ => $"The numbers settle neither the slope nor the curvature, so the point may or may not be a {goal}.",
        };
    }

    public static string OfRun(CurvatureResult verdict, bool maximize)
    {
        var (goal, way) = maximize ? ("maximum", "upward") : ("minimum", "downward");
        return verdict.Verdict switch
        {
            _ when !verdict.Applies => verdict.Message,
            Verdict.Nonnegative when !double.IsFinite(verdict.Lambda) =>
                $"The best point is not a saddle: it has no free direction in which to curve {way}.",
            Verdict.Nonnegative when verdict.Lambda > verdict.Margin =>
                $"The best point is not a saddle: no feasible direction curves {way} from it.",
            Verdict.Nonnegative =>
                $"No feasible direction curves {way} from the best point by more than the tolerance ε.",
            Verdict.Negative => $"The best point is not a {goal}: a feasible direction curves {way} from it.",
            _ => $"The numbers do not settle whether the best point is a {goal} or a saddle.",
        };
    }

    /// <summary>What a run's verdict on the curvature does not say.</summary>
    public static string Caveat(CurvatureResult verdict, StopReason stop, bool maximize) =>
        !verdict.Applies ? ""
        : verdict.Verdict != Verdict.Nonnegative ? verdict.Stationary switch
        {
            false => "The slope there is not zero, so better values lie nearby.",
            null when verdict is { Verdict: Verdict.Inconclusive, Method: not VerdictMethod.None } =>
                "Nor do they exclude a slope that leads further.",
            _ => "",
        }
        : stop != StopReason.Converged
            ? "But the run did not converge, so the slope there may still lead to better values."
        : verdict.Stationary == false ? "But the slope there is not zero, so better values lie nearby."
        : verdict.Stationary is null && verdict.Method != VerdictMethod.None
            ? "But the values are too coarse to exclude a slope that leads further."
        : $"This is a local statement: a {(maximize ? "higher" : "lower")} value may lie far away.";
}
