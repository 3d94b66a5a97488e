using Dfo.DirectSearch.Stopping;

namespace Dfo.DirectSearch.Escape;

/// <summary>When a stalled search pays for a scan for negative curvature.</summary>
internal sealed class EscapeSchedule(SearchState state)
{
    /// <summary>A search has stalled once its radius has fallen by this factor without progress.</summary>
    private const double Stall = 32;

    /// <summary>Scans never take more than one in this many evaluations.</summary>
    private const int Share = 5;

    private double value = double.PositiveInfinity;
    private double radius;
    private int nextScan;

    public void NoteProgress()
    {
        if (state.Value < value) (value, radius) = (state.Value, state.Radius);
    }

    public void Forget() => (value, radius) = (double.PositiveInfinity, 0);

    /// <summary>No scan until there is progress again.</summary>
    public void Suspend() => radius = 0;

    /// <summary>
    /// True if a scan is due, which then counts as made. Below the fine radius the final check scans.
    /// </summary>
    public bool Claim()
    {
        if (state.Radius > radius / Stall || state.Radius < Ends.Fine || state.Evaluator.Paid < nextScan) return false;
        nextScan = state.Evaluator.Paid + (Share * state.Size * (state.Size + 3) / 2);
        radius = state.Radius;
        return true;
    }
}
