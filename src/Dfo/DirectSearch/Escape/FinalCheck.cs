using System.Globalization;
using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Evaluation;

namespace Dfo.DirectSearch.Escape;

/// <summary>
/// The verdict for the best point. The check's own stencil, or a last step, may move that point slightly. The verdict
/// then moves with it, at a margin widened by L times the distance, which spares a second stencil.
/// </summary>
internal sealed class FinalCheck(SearchState state)
{
    private (double[] Point, GoalVerdict Verdict)? last;

    /// <summary>The last verdict, if it still holds for the best point.</summary>
    public CurvatureResult? Current => last is null || IsDue() ? null : last.Value.Verdict.Curvature;

    /// <summary>Whether a check is wanted, and none has been made at the best point or close to it.</summary>
    public bool IsDue()
    {
        if (!state.Problem.Options.Check) return false;
        if (last?.Verdict.Curvature is not { } verdict) return true;
        double distance = Distance();
        bool isUnchanged = PointCheck.CarryOver(verdict, distance).Verdict == verdict.Verdict
            && verdict.Stationary is not false;
        return distance > Math.Max(isUnchanged ? 1e-2 : 1e-4, verdict.H > 0 ? 3 * verdict.H : 0);
    }

    /// <param name="hints">The scale, and whatever else the search has learned.</param>
    public async ValueTask<GoalVerdict> RunAsync(PointCheckSettings hints)
    {
        state.Gateway.Phase = Phase.Check;
        state.Progress.Adopt(state.Trust.Centre = state.Result);
        var options = state.Problem.Options;
        var settings = hints with
        {
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
        };
        var verdict = await GoalCheck.RunAsync(state.Problem, state.Gateway, state.Centre, settings, state.ContinuousRegion);
        last = (state.Centre.Point, verdict);
        return verdict;
    }

    /// <summary>The ending at the best point, with all that the check knows about it.</summary>
    public Ending Conclude(Stop stop)
    {
        if (stop.Reason == StopReason.Converged && state.Size > 0 && state.Progress.IsConstant)
            stop = stop with { Message = "The objective gave the same value at every point that was tried." };
        var ending = new Ending(stop, state.Result);
        if (!state.Problem.Options.Check || stop.Reason == StopReason.Infeasible) return ending;
        bool wasInterrupted = last?.Verdict.Curvature.Verdict == Verdict.Inconclusive
            && state.Gateway.Stop is { Reason: not StopReason.Budget };
        if (IsDue() || wasInterrupted) return ending with { Curvature = Unchecked() };
        var verdict = last!.Value.Verdict;
        return ending with
        {
            Curvature = PointCheck.CarryOver(verdict.Curvature, Distance()),
            Multipliers = verdict.Multipliers,
            BoundPrices = verdict.BoundPrices,
            Fit = verdict.Fit,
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

    private double Distance()
    {
        var (point, verdict) = last!.Value;
        return Vectors.Norm([.. state.Result.Point.Select((value, i) => (value - point[i]) / verdict.Curvature.Scale![i])]);
    }
}
