using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Stopping;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// The textbook method: a full poll with sufficient decrease, and NESA on the same stencil whenever the poll fails.
/// The directions are the coordinates, or near constraints the generators of their tangent cone.
/// </summary>
internal sealed class CoordinateDescent(SearchState state, NoiseLevel noise) : IDescent
{
    private const double LeastRadius = 1e-8;
    private const double SufficientShare = 1e-4;

    private double firstSpread;
    private double spread;
    private double spreadBefore;
    private int lastWinner = -1;

    public double[] Aim => [];

    public ValueTask<Stop?> ReviewAsync(Stop end, CurvatureResult? verdict) => new(Ends.Unless(end, verdict));

    public bool IsEscapeDue() => true;

    public ValueTask<bool> SearchAsync() => new(false);

    public async ValueTask<bool> PollAsync()
    {
        state.Enter(Phase.Poll);
        double[] values = await state.ValuesAsync([.. Points()]);
        double[] rises =
            [.. values.Select(value => double.IsNaN(value) ? 0 : value - state.Value).DefaultIfEmpty()];
        spread = Vectors.MaxMagnitude(rises);
        if (firstSpread == 0) firstSpread = spread;

        // The forcing term is cubic in the radius, which second-order convergence needs, and in the objective's own
        // units.
        double sufficient = SufficientShare * Math.Min(spread, firstSpread * Math.Pow(state.Radius, 3));
        int winner = Array.IndexOf(rises, rises.Min());
        if (!(-rises[winner] > Math.Max(sufficient, noise.Rounding))) return false;
        if (winner == lastWinner) state.Trust.Radius *= 2;
        lastWinner = winner;
        return true;
    }

    public async ValueTask<Stop?> ShrinkAsync()
    {
        // Halving the radius at least halves the differences of a smooth function.
        if (spread > 0.8 * spreadBefore && spreadBefore > 0 || spread == 0) await noise.MeasureAsync();
        (spreadBefore, lastWinner) = (spread, -1);
        if (noise.IsSignificant && spread <= 2 * noise.Bound) return noise.Stop();
        if (spread <= state.Problem.Options.Tolerance)
            return Stop.Because(StopReason.Converged, $"No poll changes the objective by more than the tolerance.");
        if (state.Scales.IsBelowResolution(state.Radius))
            return Stop.Because(StopReason.Converged, $"The poll's step is below the resolution of every variable.");
        if (spread <= noise.Rounding && state.Radius < 1e-3)
        {
            return Stop.Because(
                StopReason.Converged,
                $"No poll changes the objective by more than its rounding, {noise.Rounding:G2}.");
        }

        if (state.Radius < LeastRadius)
        {
            return Stop.Because(
                StopReason.Converged,
                $"The poll's step, {state.Radius:G2} of the scale, is below {LeastRadius:G2}.");
        }

        state.Trust.Radius /= 2;
        return null;
    }

    public PointCheckSettings Hints() => new() { Scale = state.Scales.Local() };

    public double[] Effects() => [];

    public ValueTask<bool> PolishAsync() => new(false);

    private IEnumerable<double[]> Points()
    {
        var (region, centre, scale) = (state.Region, state.Centre.Point, state.Scales.Current);
        var cone = StencilFrame.WithinStep(new NearbyConstraints(region, centre, scale), state.Radius);
        var directions = cone?.Axes.Select(axis => axis.Direction) ?? [];

        // The cone of the constraints within a step need not lead onto them, so the projected axes are polled too.
        foreach (double[] direction in directions)
        {
            foreach (int sign in new[] { 1, -1 })
            {
                double[] displacement = [.. direction.Select((entry, i) => sign * entry * state.Radius * scale[i])];
                Vectors.Scale(displacement, Math.Min(1, Feasibility.Room(region, centre, displacement, scale)));
                yield return Feasibility.Move(region, centre, displacement);
            }
        }

        bool hasOnlyEqualities = region.Linear.All(constraint => constraint.IsEquality);
        if (hasOnlyEqualities && cone is { Count: var count } && count == state.Size) yield break;
        double[] step = new double[state.Size];
        for (int k = 0; k < 2 * state.Size; k++)
        {
            state.Steps.Along(centre, Vectors.Unit(state.Size, k / 2), k % 2 == 0 ? 1 : -1, state.Radius, step);
            yield return state.PointAt(step);
        }
    }
}
