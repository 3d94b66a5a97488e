using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// On a blackbox that has edges, a model that misses at a small radius is most likely fitting small jumps. A wide one
/// averages them out, so the search goes back there for as long as that gains.
/// </summary>
internal sealed class SmallJumps(Planner planner) : IRemedy
{
    private double restartedAt = double.PositiveInfinity;
    private int fruitless;

    public Part Part => Part.SmallJumps;

    public ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, recent) = (stall.At, stall.Evidence.Recent);
        if (!planner.IsRough || stall.IsChecked || !recent.WasTried || recent.HasFailed || at.Extent > 0.05
            || !(recent.Miss > 1e-3 * at.Range))
        {
            return default;
        }

        (fruitless, restartedAt) = (restartedAt - at.Value > 1e-2 * at.Range ? 0 : fruitless + 1, at.Value);
        return new(fruitless <= 2 ? new Finding(at.With(0.4)) { IsRestart = true } : null);
    }
}
