using System.Globalization;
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
    private (double[] Point, CurvatureResult Verdict)? last;

    /// <summary>Whether no check has been made at the best point or close to it.</summary>
    public bool IsDue()
    {
        if (last is not var (_, verdict)) return true;
        double distance = Distance();
        bool isUnchanged = PointCheck.CarryOver(verdict, distance).Verdict == verdict.Verdict
            && verdict.Stationary is not false;
        return distance > Math.Max(isUnchanged ? 1e-2 : 1e-4, verdict.H > 0 ? 3 * verdict.H : 0);
    }

    public async ValueTask<CurvatureResult> RunAsync(double[] scale)
    {
        state.Gateway.Phase = Phase.Check;
        state.MoveToBest();
        var options = state.Problem.Options;
        var settings = new PointCheckSettings
        {
            Scale = scale,
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
        };
        var verdict = await PointCheck.RunAsync(state.Gateway, state.Region, state.Centre.Point, settings);
        last = (state.Centre.Point, verdict);
        return verdict;
    }

    public CurvatureResult AtBestPoint()
    {
        bool wasInterrupted = last?.Verdict.Verdict == Verdict.Inconclusive
            && state.Gateway.Stop is { Reason: not StopReason.Budget };
        if (!IsDue() && !wasInterrupted) return PointCheck.CarryOver(last!.Value.Verdict, Distance());

        long cost = ((long)state.Size * (state.Size + 3) / 2) + 15;
        return new CurvatureResult
        {
            Certified = state.Problem.Options.Lipschitz is not null,
            Scale = state.Scales.Local(),
            Message = string.Create(
                CultureInfo.InvariantCulture,
                $"The run ended before the curvature at this point was checked, "
                + $"which would take about {cost} evaluations."),
        };
    }

    private double Distance()
    {
        var (point, verdict) = last!.Value;
        return Vectors.Norm([.. state.Progress.Best!.Point.Select((value, i) => (value - point[i]) / verdict.Scale![i])]);
    }
}
