using System.Globalization;
using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Geometry;
using Dfo.Evaluation;

namespace Dfo.DirectSearch.Escape;

/// <summary>
/// The verdict for the best point. The check's own stencil, or a last step, may move that point slightly. The verdict
/// then moves with it, at a margin widened by L times the distance, which spares a second stencil.
/// </summary>
internal sealed class FinalCheck(SearchState state)
{
    /// <summary>
    /// The scaled distances over which any verdict is carried, and one that the move does not change.
    /// </summary>
    private const double Settled = FirstOrder.StationaryWithin, Unchanged = 1e-2;

    /// <summary>
    /// A check can itself find a lower point, to which its verdict does not carry. It is repeated this often.
    /// </summary>
    private const int MostLost = 1;

    private (double[] Point, GoalVerdict Verdict)? last;
    private int lostMinima;

    /// <summary>The last verdict, if it still holds for the best point.</summary>
    public CurvatureResult? Current => last is var (point, verdict) ? CarryOver(verdict.Curvature, point) : null;

    /// <summary>Whether a check is wanted, and none has been made at the best point or close to it.</summary>
    public bool IsDue() => state.Problem.Options.Check && Current is null;

    /// <param name="hints">The scale, and whatever else the search has learned.</param>
    public async ValueTask<GoalVerdict> RunAsync(PointCheckSettings hints)
    {
        state.Gateway.Phase = Phase.Check;
        state.Progress.Adopt(state.Trust.Centre = state.Result);
        if (last?.Verdict.Curvature is { Verdict: Verdict.Nonnegative, Stationary: not false }) lostMinima++;
        var options = state.Problem.Options;
        var settings = hints with
        {
            IsScaleKnown = true,
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
            LooksAgain = options.Lipschitz is null,
        };
        var verdict = await GoalCheck.RunAsync(
            state.Problem, state.Gateway, state.Centre, settings, state.ContinuousRegion);
        last = (state.Centre.Point, verdict);
        return await SettleAsync(verdict.Curvature) is { } settled ? verdict with { Curvature = settled } : verdict;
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
            Curvature = Current,
            Multipliers = verdict.Multipliers,
            BoundPrices = verdict.BoundPrices,
            Fit = FitCheck.Beside(verdict.Fit, Current!),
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
    /// Takes the step to the bottom of a bowl that was measured beside it. Null unless the point is then stationary.
    /// </summary>
    private async ValueTask<CurvatureResult?> SettleAsync(CurvatureResult verdict)
    {
        if (verdict is not { Stationary: false, Bowl: { Slopes: not null } bowl }) return null;
        await state.ValueAsync(Feasibility.Move(
            state.Region, state.Centre.Point, [.. bowl.Newton.Zip(verdict.Scale!, (entry, size) => entry * size)]));
        return Current is { Stationary: true } settled ? settled : null;
    }

    /// <summary>The verdict at the best point; null if that is too far from the checked one.</summary>
    private CurvatureResult? CarryOver(CurvatureResult verdict, double[] checkedPoint)
    {
        double[] move = [.. state.Result.Point.Select((value, i) => (value - checkedPoint[i]) / verdict.Scale![i])];
        double distance = Vectors.Norm(move);
        if (distance == 0) return verdict;
        if (verdict.Bowl?.CarryOver(verdict, move) is { } held)
            return held.Stationary is false && verdict.Bowl.Slopes is not null && distance > Settled ? null : held;
        if (verdict.Bowl?.Slopes is not null) return null;
        var moved = PointCheck.CarryOver(verdict, distance);
        if (verdict.Verdict == Verdict.Nonnegative && moved.Verdict != Verdict.Nonnegative && lostMinima < MostLost)
            return null;
        bool isUnchanged = moved.Verdict == verdict.Verdict && verdict.Stationary is not false;
        return distance > Math.Max(isUnchanged ? Unchanged : Settled, verdict.H > 0 ? 3 * verdict.H : 0) ? null : moved;
    }
}
