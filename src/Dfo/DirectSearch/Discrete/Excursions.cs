using Dfo.DirectSearch.Search;
using Dfo.DirectSearch.Search.Steps;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Discrete;

/// <summary>
/// Short searches from the best points of other choices. In a narrow valley a neighbour looks worse until the
/// continuous variables are fitted to it, and models around the centre are too rough for that.
/// </summary>
internal sealed class Excursions(SearchState state, ModelSearch search)
{
    /// <summary>How many of the runners-up are searched, and for how many times n + 1 evaluations at most.</summary>
    private const int Choices = 4, MostGradients = 4;

    /// <summary>A search ends once this many times its next gain, and its last miss, would not catch up.</summary>
    private const double Hope = 100;

    private readonly Spacing spacing = new(state);
    private readonly HashSet<double[]> searched = new(PointComparer.Instance);

    /// <summary>A point better than the centre, or null. The radius is left as the last search had it.</summary>
    public async ValueTask<Sample?> RunAsync()
    {
        if (spacing.Movable.Count() >= state.Size) return null;
        var home = state.Centre;
        state.Enter(Phase.Search);
        searched.Add(spacing.Choice(home));
        var others = state.Progress.Visited.Where(sample => !sample.Failed).OrderBy(state.Merit.Of)
            .DistinctBy(spacing.Choice, PointComparer.Instance).Skip(1).Take(Choices)
            .Where(sample => searched.Add(spacing.Choice(sample)));
        foreach (var other in others)
        {
            var found = await SearchAsync(home, other);
            state.Trust.Centre = home;
            if (found is not null) return found;
        }

        return null;
    }

    private async ValueTask<Sample?> SearchAsync(Sample home, Sample from)
    {
        // Without a wall, the first step would lead home.
        int moved = spacing.Movable.MaxBy(i => Math.Abs(from.Point[i] - home.Point[i]) / spacing.Rate(i));
        int side = Math.Sign(from.Point[moved] - home.Point[moved]);
        if (side == 0 || spacing.Next(moved, side) is not { } next) return null;
        StepRequest request = new(Branch: new(moved, side, next));
        (state.Trust.Radius, state.Trust.Centre) = (spacing.Length(moved, side), from);
        double miss = double.PositiveInfinity;
        for (int steps = 0; steps < MostGradients * (state.Size + 1) && !state.Evaluator.Exhausted; steps++)
        {
            search.Fit();
            if (search.Plan(request) is not var (point, gain, length) || !state.Region.Contains(point)) break;
            if (state.Value - (Hope * (gain + miss)) > state.Merit.Of(home)) break;
            if ((await state.Evaluator.SamplesAsync([point]))[0] is not { Failed: false } sample) break;
            if (state.Merit.Prefers(sample, home)) return sample;
            miss = Math.Abs(state.Value - gain - state.Merit.Of(sample));
            bool isLower = state.Merit.Prefers(sample, state.Centre);
            state.Trust.Radius = isLower ? Math.Max(state.Radius / 2, 2 * length) : 0.6 * state.Radius;
            if (isLower) state.Trust.Centre = sample;
        }

        return null;
    }
}
