using System.Globalization;
using static Dfo.Curvature.Nesa.Wording;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>Turns a blackbox's evidence into a verdict and one sentence.</summary>
internal static class Verdicts
{
    private const int MostListed = 12;
    private const string NotStationary = "the point is not stationary";

    /// <summary>
    /// Both tests are strict, so that a function that looks exactly flat is not decided by a margin of zero.
    /// </summary>
    public static CurvatureResult Judge(CurvatureResult result)
    {
        string threshold = Threshold(result.Epsilon);
        if (result.Lambda + result.Margin < -result.Epsilon)
        {
            string message = $"A feasible direction has curvature {Number(result.Lambda)}, "
                + $"below {threshold} by more than {Margin(result)}.";
            return result with { Verdict = Verdict.Negative, Message = message };
        }

        if (result.Floor - result.Margin > -result.Epsilon)
        {
            string message =
                $"The lowest curvature is {Number(result.Lambda)}, above {threshold} by more than {Margin(result)}.";
            return result with { Verdict = Verdict.Nonnegative, Message = message };
        }

        return result.Lambda - result.Margin > -result.Epsilon
            ? Inconclusive(
                result, "No negative curvature was found, but too many constraints have a zero multiplier to search "
                + "their whole cone; fixing some of those variables would settle the rest.")
            : WithinMargin(result);
    }

    /// <summary>The verdict with more margin. One that is open for want of values stays as it was worded.</summary>
    public static CurvatureResult Widen(CurvatureResult result, double doubt)
    {
        var widened = result with { Margin = result.Margin + doubt };
        bool isJudged = result.Verdict != Verdict.Inconclusive
            || result.Message.Contains(Margin(result), StringComparison.Ordinal);
        if (!isJudged) return widened;
        return NoteGradient(result.Verdict == Verdict.Inconclusive ? WithinMargin(widened) : Judge(widened));
    }

    public static CurvatureResult WithinMargin(CurvatureResult result)
    {
        string remedy = result is { Certified: true, Lipschitz: > 0 }
            ? "a smaller Lipschitz constant, less noise or a better step"
            : "less noise or a better scale";
        return double.IsFinite(result.Margin)
            ? WithinMargin(result, remedy)
            : Inconclusive(result, "The error has no finite bound, because too many dependent constraints meet here or "
                + "the values are too large; dropping some constraints or scaling f down could settle it.");
    }

    public static CurvatureResult BadlyScaled(CurvatureResult result, double[] scale)
    {
        string sizes = string.Join(',', scale.Select(size => size.ToString("g2", CultureInfo.InvariantCulture)));
        string remedy = scale.Length <= MostListed ? $"the scale {sizes}" : "a scale";
        return WithinMargin(result, $"if all variables have an effect, they are badly scaled, and {remedy}");
    }

    /// <summary>
    /// The check lacks values: the budget ended with about this many still to ask for, or evaluations failed.
    /// </summary>
    public static CurvatureResult Unfinished(CurvatureResult result, Sampler sampler, long left)
    {
        if (sampler.IsOutOfBudget)
        {
            return Inconclusive(result, "The budget ended before the check did, which would take about "
                + $"{sampler.Answered + left} evaluations in all ({left} more).");
        }

        if (double.IsNaN(sampler.Centre))
            return Inconclusive(result, "The evaluation at the point itself failed, so there is nothing to check.");
        return Inconclusive(result, $"{sampler.Failures} of the evaluations near the point failed or overflowed; "
            + "a smaller step, bounds that keep those points out, or retries could settle it.");
    }

    public static CurvatureResult StepLostInRounding(CurvatureResult result) => Inconclusive(
        result, $"A step of {Number(result.H)} or less is lost in the rounding of x; a larger step or a scale would "
            + "settle it.");

    public static CurvatureResult TooManyRays(CurvatureResult result) => Inconclusive(
        result, "So many constraints meet here that their cone has too many edges to measure; dropping some would "
            + "settle it.");

    public static CurvatureResult TooManyKinks(CurvatureResult result) => Inconclusive(
        result, "More kinks meet here than can be told apart, as when all residuals of a fit vanish; the loss "
            + "\"squares\" could settle that.");

    public static CurvatureResult NoDirection(CurvatureResult result) => result with
    {
        Verdict = Verdict.Nonnegative,
        GradientNorm = 0,
        Stationary = true,
        Message = "The constraints leave no direction to move in.",
    };

    public static CurvatureResult AllBlocked(CurvatureResult result) => result with
    {
        Verdict = Verdict.Nonnegative,
        Method = VerdictMethod.Slopes,
        Evidence = "The slope was read along each edge that leaves the constraints.",
        Message = "The objective rises at first order along every feasible direction, so no curvature leads down.",
    };

    public static CurvatureResult BySpotChecks(CurvatureResult result, string known, int count) => result with
    {
        Method = VerdictMethod.SpotChecks,
        Evidence = $"{known}, and spot checks along {count} random directions bounded the rest.",
    };

    /// <summary>The check ends where it is, since no further value could show a sign.</summary>
    public static CurvatureResult Undecidable(CurvatureResult result, bool hasStarted) => Inconclusive(
        result with { Stationary = result.Stationary is false ? false : null },
        $"The check {(hasStarted ? "stopped early" : "was not started")}, because noise or jumps in the values "
            + "are larger than any curvature that they show; smoother values could settle it.");

    /// <summary>A way down stands on its own values. Nothing else that differences say across a kink does.</summary>
    public static CurvatureResult AtKink(CurvatureResult result)
    {
        result = result with { Stationary = null, HasKink = true };
        return result.Verdict == Verdict.Negative ? result : Inconclusive(
            result with { Lambda = double.NaN, Margin = double.NaN, Direction = null, Slopes = null },
            "The objective has a kink here, or a feature narrower than the step; giving its pieces as outputs, and the "
            + "abs, max or min as a formula, could settle it.");
    }

    public static CurvatureResult CutShort(CurvatureResult result) =>
        Inconclusive(result with { Stationary = false, IsCutShort = true }, "The curvature was not judged.");

    /// <summary>Takes back the claim that a slope leads down.</summary>
    public static CurvatureResult WithoutSlope(CurvatureResult result) =>
        result with { Stationary = null, Message = result.Message.Split($"; {NotStationary}")[0].TrimEnd('.') + "." };

    public static CurvatureResult NoteGradient(CurvatureResult result)
    {
        string note = $"{NotStationary}: its gradient has length {Number(result.GradientNorm)}"
            + (result.Gain > 0 ? $", and a step would gain about {Number(result.Gain)}" : "");
        return result.Stationary is false
            ? result with { Message = $"{result.Message.TrimEnd('.')}; {note}." }
            : result;
    }

    private static CurvatureResult WithinMargin(CurvatureResult result, string remedy)
    {
        // An estimated margin grows with the tests that only a verdict in reach pays for.
        double enough = ((result.Certified ? 1 : ErrorBounds.Distrust) * result.Margin) - result.Lambda;

        // An ε that lets the objective fall by much of its size within one scale would say nothing.
        string advice = enough > Math.Max(10, result.TypicalSlope / 10) ? ""
            : enough > 0 ? $", and so would an epsilon of {AtLeast(enough)}"
            : ", and so would a larger epsilon";
        return Inconclusive(result, $"The lowest curvature, {Number(result.Lambda)}, is within {Margin(result)} of "
            + $"{Threshold(result.Epsilon)}; {remedy} could settle it{advice}.");
    }

    private static string Margin(CurvatureResult result) =>
        $"the {(result.Certified ? "certified" : "estimated")} margin {Number(result.Margin)}";

    public static CurvatureResult Inconclusive(CurvatureResult result, string message) =>
        result with { Verdict = Verdict.Inconclusive, Message = message };
}
