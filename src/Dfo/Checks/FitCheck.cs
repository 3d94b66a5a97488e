using Dfo.Checks.Fitting;
using Dfo.Checks.Values;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.Lagrangian;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Checks;

/// <summary>
/// The verdict and the statistics of a sum of squares, from the same differences where that is enough.
/// </summary>
internal sealed class FitCheck(
    Problem problem, CheckPoints points, Sample at, PointCheckSettings settings, Polyhedron region)
{
    private readonly int rows = problem.Goal.Rows.Length;
    private SquaresCheck? squares;
    private bool isMeasured;

    /// <summary>With what the residuals have shown of the sum's noise, which its own few values can miss.</summary>
    public PointCheckSettings Settings =>
        settings with { NoiseEstimate = Math.Max(settings.NoiseEstimate ?? 0, squares?.Noise ?? 0) };

    public bool IsAwayFromRows => Enumerable.Range(0, rows).All(k => !problem.Goal.Rows[k].IsEquality
        && at.Rows[k] < -FirstOrder.StationaryWithin * points.Evaluator.Tolerances.Size(k));

    /// <summary>Null unless the point is a clear minimum, away from the limits of all rows.</summary>
    public async ValueTask<LagrangianResult?> JudgeAsync()
    {
        if (!IsAwayFromRows) return null;
        await MeasureAsync(region);
        if (squares is null || problem.Goal.HasKinks || await squares.JudgeAsync() is not { } verdict) return null;

        // A slope may be held back by a row that is closer than it seemed.
        if (verdict.Stationary is false && rows > 0) return null;
        var found = LagrangianResult.WithoutRows(Verdicts.NoteGradient(verdict), region, at.Point);
        return found with { Multipliers = new double[rows], Active = new bool[rows] };
    }

    /// <summary>Null if the run ended first.</summary>
    public async ValueTask<FitResult?> StatisticsAsync(LagrangianResult found)
    {
        ActiveSide[] sides = [.. found.Sides.Where(side => side.Index < rows)];
        if (sides.Length < found.Active.Take(rows).Count(isActive => isActive))
            return Missing("an active constraint has no slope that could be measured");
        if (!isMeasured || sides.Length > 0) await MeasureAsync(Along(sides));
        return squares?.Statistics(problem, at) ?? Missing("evaluations close to the point failed");
    }

    /// <summary>The statistics as they stand beside the verdict that a run ends with.</summary>
    /// <param name="fit">As measured.</param>
    /// <param name="verdict">The verdict at the run's last point.</param>
    /// <param name="fall">The sum there, over the sum where they were measured. </param>
    public static FitResult? Beside(FitResult? fit, CurvatureResult verdict, double fall = 1)
    {
        if (fit?.Errors is not { } errors) return fit;
        double factor = fit.Axes is { IsAbsolute: true } ? 1 : Math.Sqrt(fall);
        fit = fit with
        {
            Errors = [.. errors.Select(error => error * factor)],
            Axes = fit.Axes is { } axes ? axes with { Deviation = axes.Deviation * factor } : null,
        };
        return verdict is { Verdict: not Verdict.Negative, Stationary: not false }
            ? fit
            : fit with { Message = $"{fit.Message} This is no minimum, so the errors are only a guide.".TrimStart() };
    }

    private FitResult? Missing(string reason) =>
        points.Exhausted ? null : new() { Message = $"There are no errors, since {reason}." };

    private async ValueTask MeasureAsync(Polyhedron within)
    {
        var source = new ResidualSource(problem.Goal, points, at, settings.Scale, within);
        (squares, isMeasured) = (await SquaresCheck.MeasureAsync(source, settings), true);
    }

    /// <summary>
    /// The part of the region on the tangents of the active rows, which hold the fit as a bound does.
    /// </summary>
    private Polyhedron Along(ActiveSide[] sides)
    {
        var independent = new SideSpace(sides.FirstOrDefault()?.Normal.Length ?? 0, []).With(sides).Sides;
        var tangents = independent.Select(side =>
        {
            double[] row = [.. settings.Scale.Select((size, i) => side.Normal[i] / size)];
            return new LinearConstraint(row, Vectors.Dot(row, at.Point), Vectors.Dot(row, at.Point));
        });
        return new Polyhedron(region.Lower, region.Upper, [.. region.Linear, .. tangents]);
    }
}
