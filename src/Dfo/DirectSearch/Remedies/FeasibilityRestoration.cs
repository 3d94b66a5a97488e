using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Iteration;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// What must hold before a search under constraints may end: its point meets them as evaluated, or else no point nearby
/// comes closer.
/// </summary>
internal sealed class FeasibilityRestoration(Planner planner) : IRemedy
{
    /// <summary>A point this close, in the constraints' sizes, misses them by inaccuracy and not by conflict.</summary>
    private const double Close = 1e-7;

    private int returns;

    public Part Part => Part.Restoration;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        if (!stall.IsEnding || stall.IsChecked || !stall.At.Goal.IsConstrained) return null;
        var (at, step) = (stall.At, stall.Step);
        var (evaluator, tolerances) = (at.Evaluator, at.Merit.Tolerances);

        // Steps that gain nothing but feasibility, each aimed further inside than the last.
        for (int steps = 0; steps < 6 && !IsInside(at.Centre); steps++)
        {
            (at, step) = planner.Propose(at, new(Caution: Math.Pow(3, steps)));
            if (step.FallsShort && !(Distance(at.Centre) < Close)) break;
            if (await evaluator.In(Phase.Search).SampleAsync(step.Point) is not { } sample) break;
            if (IsInside(sample) || Distance(sample) < Distance(at.Centre)) at = at.At(sample);
        }

        bool isMet = evaluator.IsFeasible(at.Centre);
        if (!evaluator.IsFeasible(at.Result) && await LeaveSaddleAsync(at) is { } closer) return new(closer);

        // Go back to a feasible point that is clearly better than this end, with a penalty that keeps it so.
        var best = at.Result;
        bool isBetter = at.Centre.Value - best.Value > (2 * tolerances.ObjectiveSlack) + (10 * at.Precision.Tolerance);
        if (evaluator.IsFeasible(best) && (!isMet || isBetter) && returns++ < 3)
        {
            var merit = isMet ? at.Merit : at.Merit.Preferring(best, at.Centre);
            return new(at.At(best).With(Math.Max(at.Radius, 0.1 * Position.FirstRadius)) with { Merit = merit });
        }

        if (isMet) return new(at, stall.Stop);
        double distance = Distance(at.Centre);
        var cause =
            evaluator.IsFeasible(best) || distance < Close || !step.FallsShort ? Cause.Missed : Cause.Infeasible;
        return new(at, new(cause, at.Centre.Violation)
        {
            Constraints = [.. at.Goal.Rows.Where((row, i) => Math.Abs(row.Gap(at.Centre.Rows[i]))
                > Math.Max(tolerances[i], 1e-4 * distance * tolerances.Size(i))).Select(row => row.Constraint)
                    .Distinct()],
        });

        bool IsInside(Sample sample) => tolerances.AreMet(sample.Rows) && tolerances.AreInside(sample.Rows);

        double Distance(Sample sample) => tolerances.Distance(sample.Rows);
    }

    /// <summary>
    /// The violation has saddles too, as at the centre of a circle, and flat points, as that of a product of three.
    /// </summary>
    private static async ValueTask<Position?> LeaveSaddleAsync(Position at)
    {
        var (escaping, tolerances) = (at.In(Phase.Escape), at.Merit.Tolerances);
        var squared = new DerivedValues(escaping.Evaluator, sample => Math.Pow(tolerances.Distance(sample.Rows), 2));
        double[]? displacement = await NegativeCurvature.SeekAsync(
            squared, at.Region.ContinuousRegion, at.Centre.Point, at.Scale, Escape.FirstLength, at.Problem.Options.Nesa,
                0);
        var axes = at.Axes;
        var far = Enumerable.Range(0, 2).Select(k => axes.Displacement(Vectors.Generic(axes.Size, k)));
        foreach (var (direction, sign) in from one in displacement is null
            ? far : [displacement]
                                          from sign in (int[])[1, -1]
                                          select (one, sign))
        {
            if (await new Line(escaping, direction).SampleAsync(sign) is not { } sample
                || !(tolerances.Distance(at.Centre.Rows) - tolerances.Distance(sample.Rows) > Tolerances.Share))
            {
                continue;
            }

            if (displacement is not null) at.Evaluator.MarkEscape();
            return at.At(sample).With(displacement is null ? Position.FirstRadius
                : 4 * Escape.FirstLength) with
            { Merit = at.Merit.Preferring(sample, at.Centre) };
        }

        return null;
    }
}
