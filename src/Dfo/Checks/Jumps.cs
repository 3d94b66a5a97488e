using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Checks;

/// <summary>Differences across a jump of a formula measure no derivative, however smooth they look.</summary>
internal static class Jumps
{
    /// <summary>Whether any of the samples lies on another branch of an if, or another step of a rounding.</summary>
    public static bool Separate(Goal goal, Sample at, params IEnumerable<Sample> others)
    {
        if (!goal.MayJump) return false;
        double[] piece = goal.Piece(at.UserPoint, at.Outputs);
        return others.Any(other => !goal.Piece(other.UserPoint, other.Outputs).SequenceEqual(piece));
    }

    /// <summary>What is left of a verdict with points on both sides: no curvature, slope, price or error.</summary>
    public static GoalVerdict Withdraw(GoalVerdict found) => new(
        new CurvatureResult
        {
            Verdict = Verdict.Inconclusive,
            Evaluations = found.Curvature.Evaluations,
            H = found.Curvature.H,
            Scale = found.Curvature.Scale,
            Message = "A formula's if, floor, ceil or round changes branch close to this point, so the problem may "
                + "jump here, and better points may lie along that edge. State the edge as a constraint.",
        },
        [.. found.Active.Select(isActive => isActive ? double.NaN : 0)], found.Active, Correction: null)
    {
        IsAtJump = true,
        BoundPrices = Array.ConvertAll(found.BoundPrices, price => price == 0 ? 0 : double.NaN),
        Fit = found.Fit is null ? null : new() { Message = "There are no errors, since the model may jump here." },
    };
}
