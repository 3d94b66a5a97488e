using System.Globalization;
using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Geometry;
using Dfo.Trials;

namespace Dfo.DirectSearch.Escape;

/// <summary>
/// The verdict for the best point. The check's own stencil, or a last step, may move that point slightly. The verdict
/// then moves with it, at a margin widened by what the curvature can change on the way, which spares a second stencil.
/// </summary>
internal sealed class FinalCheck(SearchState state)
{
    /// <summary>The scaled distances over which any verdict is carried, and one that a move does not change.</summary>
    private const double Settled = FirstOrder.StationaryWithin, Unchanged = 1e-2;

    /// <summary>Toward a flat minimum, a fall below this share of the range is not worth another check.</summary>
    private const double Flat = 1e-12;

    /// <summary>How often a check is repeated only because its own points led to where its verdict fails.</summary>
    private const int MostLost = 1;

    /// <summary>A drift's bound is about ten times the truth, so up to this a measured bowl beats the model.</summary>
    private const double MostDrift = 4;

    /// <summary>How often a slope is measured again although following it has hardly moved the point.</summary>
    private const int MostInPlace = 2;

    /// <summary>The scaled distance within which a fit's Jacobian still gives its errors to about 1%.</summary>
    private const double SameErrors = 2e-3;

    private const int MostNewtonSteps = 4;

    private (Sample At, GoalVerdict Verdict)? last;
    private Sample? measuredAt, bestAfterCheck;
    private int lostMinima, slopesInPlace;

    /// <summary>The last verdict, if it still holds for the best point.</summary>
    public CurvatureResult? Current => last is var (at, verdict) ? CarryOver(verdict.Curvature, at) : null;

    /// <summary>Whether a check is wanted, and none has been made at the best point or close to it.</summary>
    public bool IsDue() => state.Problem.Options.Check && Current is null;

    /// <param name="hints">The scale, and whatever else the search has learned.</param>
    public async ValueTask<GoalVerdict> RunAsync(PointCheckSettings hints)
    {
        state.Enter(Phase.Check);
        state.Progress.Adopt(state.Trust.Centre = state.Result);
        var before = last?.Verdict.Curvature;
        double distance = before is null ? double.PositiveInfinity : Vectors.Norm(Move(before, last!.Value.At));
        if (before is { Verdict: Verdict.Nonnegative, Stationary: not false }) lostMinima++;
        slopesInPlace = before is { Stationary: false } && distance <= 10 * Settled ? slopesInPlace + 1 : 0;
        var options = state.Problem.Options;
        var settings = hints with
        {
            IsScaleKnown = true,
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
            LooksAgain = options.Lipschitz is null,

            // A slope that led nowhere must not end the check again.
            StopsAtSlope = options.Tolerance is null && !(before is { Stationary: false } && distance <= Settled),
            Hessian = distance <= Unchanged && before is { IsCutShort: false, Bowl.DriftToBottom: < MostDrift }
                ? before.Bowl.Hessian(before.Scale!)
                : hints.Hessian,
        };
        var verdict =
            await GoalCheck.RunAsync(state.Problem, state.Evaluator, state.Centre, settings, state.ContinuousRegion);
        (last, measuredAt, bestAfterCheck) = ((state.Centre, verdict), state.Centre, state.Result);
        if (verdict.Curvature.Bowl is null) return verdict;
        for (int steps = 0; steps < MostNewtonSteps; steps++)
        {
            await SettleAsync(last.Value.At, last.Value.Verdict);
            if (!await RecentreAsync()) break;
        }

        // The way down that the bowl showed has been followed.
        return state.Gain > 0 ? verdict with { Curvature = verdict.Curvature with { Downhill = null } } : verdict;
    }

    /// <summary>The ending at the best point, with all that the check knows about it.</summary>
    public Ending Conclude(Stop stop)
    {
        if (stop.Reason == StopReason.Converged && state.Size > 0 && state.Progress.IsConstant)
            stop = stop with { Detail = "The objective gave the same value at every point that was tried." };
        var ending = new Ending(stop, state.Result);
        if (!state.Problem.Options.Check || stop.Reason == StopReason.Infeasible) return ending;
        bool wasInterrupted = last?.Verdict.Curvature.Verdict == Verdict.Inconclusive
            && state.Evaluator.Stop is { Reason: not StopReason.Budget };
        if (IsDue() && last?.Verdict is { IsAtJump: true } jump) return ending with { Curvature = jump.Curvature };
        if (IsDue() || wasInterrupted) return ending with { Curvature = Unchecked() };
        var (verdict, measuredSum) = (last!.Value.Verdict, measuredAt!.Value);
        return ending with
        {
            Curvature = Current,
            Multipliers = verdict.Multipliers,
            BoundPrices = verdict.BoundPrices,
            Fit = FitCheck.Beside(verdict.Fit, Current!, measuredSum > 0 ? state.Result.Value / measuredSum : 1),
        };
    }

    private CurvatureResult Unchecked() => new()
    {
        Certified = state.Problem.Options.Lipschitz is not null,
        Scale = state.Scales.Local(),
        Message = string.Create(
            CultureInfo.InvariantCulture,
            $"The run ended before the curvature at this point was checked, "
            + $"which would take about {((long)state.Size * (state.Size + 3) / 2) + 15} evaluations."),
    };

    /// <summary>
    /// Steps to the bottom of a measured bowl. Where the curvature fades on the way, it goes on while that gains: three
    /// such steps reach the bottom of x⁴, and pass the inflection of x³.
    /// </summary>
    private async ValueTask SettleAsync(Sample at, GoalVerdict found)
    {
        var (verdict, bowl) = (found.Curvature, found.Curvature.Bowl!);
        if ((verdict.Stationary is true && bowl.HoldsToBottom) || bowl.Gain <= bowl.HiddenGain) return;
        double[] step = [.. bowl.Newton.Zip(verdict.Scale!, (entry, size) => entry * size)];
        double lowest = state.Merit.Of(at);
        foreach (double multiple in (double[])[1, 3, 9, 27])
        {
            double[] point = Feasibility.Move(state.Region, at.Point, Vectors.Scaled(step, multiple));
            var (_, value) = await Returning.RunAsync(state, found, point, await state.ValueAsync(point));
            if (!(value < lowest) || (multiple == 1 && lowest - value < 1.1 * bowl.Gain)) break;
            lowest = value;
        }
    }

    /// <summary>Reads only the slopes again, if the curvature carries to the best point and they may not.</summary>
    private async ValueTask<bool> RecentreAsync()
    {
        var ((at, verdict), best) = (last!.Value, state.Result);
        var (known, bowl) = (verdict.Curvature, verdict.Curvature.Bowl!);
        if (known.IsCutShort || bowl.Bending is not null || !(best.Value < at.Value - (bowl.Gain / 2))) return false;
        var carried = bowl.CarryOver(known, Move(known, at));
        if (carried is not { Verdict: Verdict.Nonnegative, Stationary: false }) return false;
        var sampler = new Sampler(state.Evaluator, state.ContinuousRegion, best.Point, [.. known.Scale!]);
        if (await bowl.RecentreAsync(carried, sampler) is not { } fresh) return false;
        last = (best, verdict with { Curvature = fresh });
        return true;
    }

    /// <summary>The scaled displacement from a checked point to the best one.</summary>
    private double[] Move(CurvatureResult verdict, Sample at) =>
        [.. state.Result.Point.Select((value, i) => (value - at.Point[i]) / verdict.Scale![i])];

    /// <summary>The verdict at the best point; null if that is too far from the checked one.</summary>
    private CurvatureResult? CarryOver(CurvatureResult verdict, Sample at)
    {
        if (verdict.IsCutShort) return null;
        double[] move = Move(verdict, at);
        double distance = Vectors.Norm(move);
        if (Array.Exists(state.Problem.Variables.Lattice.Discrete, i => move[i] != 0)) return null;
        if (last!.Value.Verdict.Fit is not null && Vectors.Norm(Move(verdict, measuredAt!)) > SameErrors) return null;
        if (distance == 0) return verdict;
        if (Jumps.Separate(state.Problem.Goal, at, state.Result)) return null;
        var moved = verdict.Bowl is { } bowl ? bowl.CarryOver(verdict, move) : PointCheck.CarryOver(verdict, distance);
        if (moved is null) return null;
        bool isKept = moved.Verdict == verdict.Verdict, isStationary = moved.Stationary is not false;
        if (verdict.Bowl is not null && isKept && isStationary) return moved;

        bool isFlat = moved.Verdict == Verdict.Inconclusive && verdict.Bowl?.HoldsToBottom is not true
            && Math.Abs(at.Value - state.Result.Value) <= Flat * state.Progress.Range;
        if (isFlat && isStationary && distance <= 10 * Unchanged) return moved;
        if (verdict.Verdict == Verdict.Nonnegative && !isKept && lostMinima < MostLost) return null;
        double reach = Math.Max(isKept && isStationary ? Unchanged : Settled, verdict.H > 0 ? 3 * verdict.H : 0);

        // A slope that has been followed says nothing of the point that it led to.
        bool isFollowed = !isStationary && (at.Value - state.Result.Value > verdict.Bowl?.Gain / 2
            || (state.Result != bestAfterCheck && slopesInPlace < MostInPlace));
        return distance > reach || isFollowed ? null : moved;
    }
}
