using System.Globalization;
using Dfo.Checks;
using Dfo.Checks.Values;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// The verdict for the best point. The check's own stencil, or a last step, may move that point slightly. The verdict
/// then moves with it, at a margin widened by what the curvature can change on the way, which spares a second stencil.
/// </summary>
internal sealed class FinalCheck
{
    /// <summary>The scaled distances over which any verdict is carried, and one that a move does not change.</summary>
    private const double Settled = FirstOrder.StationaryWithin, Unchanged = 1e-2;

    /// <summary>Toward a flat minimum, a fall below this share of the range is not worth another check.</summary>
    private const double Flat = 1e-12;

    /// <summary>
    /// How often a check is repeated only because its own points led to where its verdict fails: toward a minimum that
    /// may be flat, and toward one that was measured to be strict.
    /// </summary>
    private const int MostLost = 1, MostLostIfStrict = 3;

    /// <summary>A drift's bound is about ten times the truth, so up to this a measurement beats the model.</summary>
    private const double MostDrift = 4;

    /// <summary>How often a slope is measured again although following it has hardly moved the point.</summary>
    private const int MostInPlace = 2;

    /// <summary>The scaled distance within which a fit's Jacobian still gives its errors to about 1%.</summary>
    private const double SameErrors = 2e-3;

    private const int MostNewtonSteps = 4;

    private (Sample At, GoalVerdict Verdict)? last;

    /// <summary>A fit's errors that were measured without a verdict, and the scale of their steps.</summary>
    private (FitResult? Fit, double[] Scale)? errors;
    private Sample? measuredAt, bestAfterCheck;
    private int lostMinima, slopesInPlace;

    /// <summary>The last verdict, if it still holds for the best point.</summary>
    public CurvatureResult? Current(Position at) =>
        last is var (sample, verdict) ? CarryOver(at, verdict.Curvature, sample) : null;

    /// <summary>Whether the last check's points lay on both sides of a jump in a formula.</summary>
    public bool IsAtJump => last?.Verdict.IsAtJump == true;

    /// <summary>Whether a check is wanted, and none has been made at the best point or close to it.</summary>
    public bool IsDue(Position at) =>
        !at.Problem.Options.Stochastic && (at.Problem.Options.Check ? Current(at) is null : AreErrorsDue(at));

    /// <param name="at">The position, at the point that would be reported.</param>
    /// <param name="hints">The scale, and whatever else the search has learned.</param>
    public async ValueTask<GoalVerdict> RunAsync(Position at, PointCheckSettings hints)
    {
        at = at.In(Phase.Check);
        var before = last?.Verdict.Curvature;
        double distance = before is null ? double.PositiveInfinity : Vectors.Norm(Move(at, before, last!.Value.At));
        if (before is { Verdict: Verdict.Nonnegative, Stationary: not false }) lostMinima++;
        slopesInPlace = before is { Stationary: false } && distance <= 10 * Settled ? slopesInPlace + 1 : 0;
        var options = at.Problem.Options;
        var settings = hints with
        {
            IsScaleKnown = true,
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
            Tolerance = options.Tolerance,
            LooksAgain = options.Lipschitz is null,

            // A slope that led nowhere must not end the check again.
            StopsAtSlope = options.Tolerance is null && !(before is { Stationary: false } && distance <= Settled),
            Hessian = distance <= Unchanged && before is { IsCutShort: false, Quadratic.DriftToBottom: < MostDrift }
                ? before.Quadratic.Hessian(before.Scale!)
                : hints.Hessian,
        };
        if (!options.Check)
        {
            measuredAt = at.Centre;
            var fit = await GoalCheck.ErrorsAsync(at.Evaluator, at.Centre, settings, at.Region.ContinuousRegion);
            errors = (fit, settings.Scale);
            return new GoalVerdict(new(), [], [], Correction: null);
        }

        var verdict =
            await GoalCheck.RunAsync(at.Problem, at.Evaluator, at.Centre, settings, at.Region.ContinuousRegion);
        (last, measuredAt, bestAfterCheck) = ((at.Centre, verdict), at.Centre, at.Result);
        if (verdict.Curvature.Quadratic is null) return verdict;
        for (int steps = 0; steps < MostNewtonSteps; steps++)
        {
            await SettleAsync(at.At(last.Value.At), last.Value.Verdict);
            if (!await RecentreAsync(at)) break;
        }

        // The way down that the quadratic showed has been followed.
        return at.Improved().Value < at.Value
            ? verdict with { Curvature = verdict.Curvature with { Downhill = null } }
            : verdict;
    }

    /// <summary>The ending at the best point, with all that the check knows about it.</summary>
    public Ending Conclude(Position at, Stop stop)
    {
        if (stop.Reason == StopReason.Converged && at.Size > 0 && at.IsConstant)
            stop = new(Cause.Constant);
        var ending = new Ending(stop, at.Result);
        if (errors is var (fit, _) && !AreErrorsDue(at))
            return ending with { Fit = FitCheck.Beside(fit, new(), Fall(at)) };
        if (!at.Problem.Options.Check || stop.Reason == StopReason.Infeasible) return ending;
        bool wasInterrupted = last?.Verdict.Curvature.Verdict == Verdict.Inconclusive
            && at.Evaluator.Stop is { Reason: not StopReason.Budget };
        if (at.Problem.Options.Stochastic) return ending;
        if (IsDue(at) && last?.Verdict is { IsAtJump: true } jump) return ending with { Curvature = jump.Curvature };
        if (IsDue(at) || wasInterrupted) return ending with { Curvature = Unchecked(at, stop) };
        var verdict = last!.Value.Verdict;
        var curvature = verdict.Final(Current(at)!);
        return ending with
        {
            Stop = Convergence.Review(stop, curvature),
            Curvature = curvature,
            Multipliers = verdict.Multipliers,
            BoundPrices = verdict.BoundPrices,
            Fit = FitCheck.Beside(verdict.Fit, Current(at)!, Fall(at)),
        };
    }

    /// <summary>The ending of a search whose bounds and equalities leave a single point.</summary>
    public async ValueTask<Ending> PinnedAsync(Position at)
    {
        if (!at.Evaluator.IsFeasible(at.Centre))
        {
            var missed = at.Goal.Rows.Where((row, i) => row.Gap(at.Centre.Rows[i]) != 0).Select(row => row.Constraint);
            return Conclude(at, new(Cause.PinnedInfeasible) { Constraints = [.. missed.Distinct()] });
        }

        if (IsDue(at)) await RunAsync(at, new() { Scale = at.Scale });
        return Conclude(at, at.Evaluator.Stop ?? new(Cause.Pinned));
    }

    private bool AreErrorsDue(Position at) => at.Problem.Options is { FitErrors: true, Fit.Loss: Loss.Squares }
        && (errors is not var (_, scale) || Vectors.Norm(Move(at, new() { Scale = scale }, measuredAt!)) > SameErrors);

    /// <summary>The sum of squares at the best point, over that where the errors were measured.</summary>
    private double Fall(Position at) => measuredAt!.Value > 0 ? at.Result.Value / measuredAt.Value : 1;

    private static CurvatureResult Unchecked(Position at, Stop stop) => new()
    {
        Certified = at.Problem.Options.Lipschitz is not null,
        Scale = at.Scale,
        Message = stop.Cause == Cause.Edge
            ? "The curvature is not checked at an edge, where differences mean nothing." : string.Create(
            CultureInfo.InvariantCulture,
            $"The run ended before the curvature at this point was checked, "
            + $"which would take about {((long)at.Size * (at.Size + 3) / 2) + 15} evaluations."),
    };

    /// <summary>
    /// Steps to the bottom of the measured quadratic. Where the curvature fades on the way, it goes on while that
    /// gains: three such steps reach the bottom of x⁴, and pass the inflection of x³.
    /// </summary>
    private static async ValueTask SettleAsync(Position from, GoalVerdict found)
    {
        var (verdict, quadratic) = (found.Curvature, found.Curvature.Quadratic!);

        // Under constraints a verdict carries only a short way, so a slight gain may cost another check.
        double least = verdict.Stationary is not true || !quadratic.HoldsToBottom ? 0
            : from.Goal.IsConstrained ? from.Precision.Tolerance : from.Precision.Given;
        if (quadratic.Gain <= Math.Max(least, quadratic.HiddenGain)) return;
        double[] step = [.. quadratic.Newton.Zip(verdict.Scale!, (entry, size) => entry * size)];
        var line = new Line(from, step) { Return = found.Return };
        if (-await line.RiseAsync(1) >= 1.1 * quadratic.Gain) await line.ExtendAsync(1, 3);
    }

    /// <summary>Reads only the slopes again, if the curvature carries to the best point and they may not.</summary>
    private async ValueTask<bool> RecentreAsync(Position at)
    {
        var ((sample, verdict), best) = (last!.Value, at.Result);
        var (known, quadratic) = (verdict.Curvature, verdict.Curvature.Quadratic!);
        if (known.IsCutShort || quadratic.Bending is not null || !(best.Value < sample.Value - (quadratic.Gain / 2)))
            return false;
        var carried = quadratic.CarryOver(known, Move(at, known, sample));
        if (carried is not { Verdict: Verdict.Nonnegative, Stationary: false }) return false;
        var points = new CheckPoints(at.Evaluator, best, replaces: !known.Certified);
        var sampler = new Sampler(points, at.Region.ContinuousRegion, best.Point, [.. known.Scale!]);
        if (await quadratic.RecentreAsync(carried, sampler) is not { } fresh) return false;
        last = (best, verdict with { Curvature = fresh });
        return true;
    }

    /// <summary>The scaled displacement from a checked point to the best one.</summary>
    private static double[] Move(Position at, CurvatureResult verdict, Sample sample) =>
        [.. at.Result.Point.Select((value, i) => (value - sample.Point[i]) / verdict.Scale![i])];

    /// <summary>The verdict at the best point; null if that is too far from the checked one.</summary>
    private CurvatureResult? CarryOver(Position at, CurvatureResult verdict, Sample sample)
    {
        if (verdict.IsCutShort) return null;
        double[] move = Move(at, verdict, sample);
        double distance = Vectors.Norm(move);
        if (Array.Exists(at.Problem.Variables.Lattice.Discrete, i => move[i] != 0)) return null;
        if (last!.Value.Verdict.Fit is not null && Vectors.Norm(Move(at, verdict, measuredAt!)) > SameErrors)
            return null;
        if (distance == 0) return verdict;
        if (Jumps.Separate(at.Goal, sample, at.Result)) return null;
        var moved = verdict.Quadratic is { } quadratic
            ? quadratic.CarryOver(verdict, move)
            : PointCheck.CarryOver(verdict, distance);
        if (moved is null) return null;
        bool isKept = moved.Verdict == verdict.Verdict, isStationary = moved.Stationary is not false;
        if (verdict.Quadratic is not null && isKept && isStationary) return moved;

        bool isFlat = moved.Verdict == Verdict.Inconclusive && verdict.Quadratic?.HoldsToBottom is not true
            && Math.Abs(sample.Value - at.Result.Value) <= Flat * at.Range;
        if (isFlat && isStationary && distance <= 10 * Unchanged) return moved;
        int mostLost = verdict.Quadratic?.HoldsToBottom is true ? MostLostIfStrict : MostLost;
        if (verdict.Verdict == Verdict.Nonnegative && !isKept && lostMinima < mostLost) return null;
        double reach = Math.Max(isKept && isStationary ? Unchanged : Settled, verdict.H > 0 ? 3 * verdict.H : 0);

        // A slope that has been followed says nothing of the point that it led to.
        bool isFollowed = !isStationary && (sample.Value - at.Result.Value > verdict.Quadratic?.Gain / 2
            || (at.Result != bestAfterCheck && slopesInPlace < MostInPlace));
        return distance > reach || isFollowed ? null : moved;
    }
}
