using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.Lagrangian;
using Dfo.Evaluation;
using Dfo.Fitting;

namespace Dfo.Checks;

/// <summary>The verdict and the statistics of a sum of squares, from the same differences where that is enough.</summary>
internal static class FitCheck
{
    public static async ValueTask<(LagrangianResult Found, FitResult? Fit)> RunAsync(
        Problem problem, Gateway gateway, Sample at, PointCheckSettings settings, Polyhedron region)
    {
        var goal = problem.Goal;
        bool isFree = goal.Rows.Select((row, k) => !row.IsEquality && at.Rows[k] < -1e-4 * goal.Tolerances.Size(k)).All(inside => inside);
        var squares = isFree ? await MeasureAsync(region) : null;
        if (squares is not null && !goal.HasKinks && await squares.JudgeAsync() is { } verdict
            && (verdict.Stationary is true || !goal.IsConstrained))
        {
            var plain = LagrangianResult.WithoutRows(Verdicts.NoteGradient(verdict), region, at.Point);
            return Noted(plain with { Multipliers = new double[goal.Rows.Length], Active = new bool[goal.Rows.Length] });
        }

        var found = await GoalCheck.OfAnyGoalAsync(goal, gateway, at, settings with { Hessian = null }, region);
        ActiveSide[] sides = [.. found.Sides.Where(side => side.Index < goal.Rows.Length)];
        if (sides.Length < found.Active.Take(goal.Rows.Length).Count(isActive => isActive))
            return (found, new() { Message = "There are no errors, since an active constraint has no slope that could be measured." });
        if (!isFree || sides.Length > 0) squares = await MeasureAsync(Along(sides, region, at.Point, settings.Scale));
        return Noted(found);

        ValueTask<SquaresCheck?> MeasureAsync(Polyhedron within) =>
            SquaresCheck.MeasureAsync(new ResidualSource(goal, gateway, at, settings.Scale, within), settings);

        (LagrangianResult, FitResult?) Noted(LagrangianResult result)
        {
            if (squares?.Statistics(problem, at) is not { } fit)
                return (result, gateway.Exhausted ? null : new() { Message = "There are no errors, since evaluations close to the point failed." });
            bool isMinimum = result.Curvature is { Verdict: not Verdict.Negative, Stationary: not false };
            return (result, isMinimum ? fit : fit with
            {
                Message = $"{fit.Message} The point is not a minimum, so its errors are only a guide.".TrimStart(),
            });
        }
    }

    /// <summary>The part of the region on the tangents of the active rows, which hold the fit as a bound does.</summary>
    private static Polyhedron Along(ActiveSide[] sides, Polyhedron region, double[] x, double[] scale)
    {
        var independent = new SideSpace(sides.FirstOrDefault()?.Normal.Length ?? 0, []).With(sides).Sides;
        var tangents = independent.Select(side =>
        {
            double[] row = [.. scale.Select((size, i) => side.Normal[i] / size)];
            return new LinearConstraint(row, Vectors.Dot(row, x), Vectors.Dot(row, x));
        });
        return new Polyhedron(region.Lower, region.Upper, [.. region.Linear, .. tangents]);
    }
}
