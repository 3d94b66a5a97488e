using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;
using Dfo.Steps;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// Short searches from the best points of the four next best discrete choices. In a narrow valley a neighbour looks
/// worse until the continuous variables are fitted to it, and models around the centre are too rough for that.
/// </summary>
internal sealed class Refitting(Planner planner) : IRemedy
{
    private readonly HashSet<double[]> searched = new(PointComparer.Instance);

    public Part Part => Part.Refitting;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, spacing) = (stall.At.In(Phase.Search), new Spacing(stall.At.Region));
        if (!stall.IsEnding || !spacing.Movable.Any() || spacing.Movable.Count() >= at.Size) return null;
        searched.Add(spacing.Choice(at.Centre));
        foreach (var other in at.Evaluator.Visited.OrderBy(at.Merit.Of)
            .DistinctBy(spacing.Choice, PointComparer.Instance)
            .Skip(1).Take(4).Where(sample => searched.Add(spacing.Choice(sample))))
        {
            if (await SearchAsync(at, spacing, other) is { } better) return new(better);
        }

        return null;
    }

    private async ValueTask<Position?> SearchAsync(Position home, Spacing spacing, Sample from)
    {
        // Without this limit, the first step would lead home.
        int moved = spacing.Movable.MaxBy(i => Math.Abs(from.Point[i] - home.Centre.Point[i]) / spacing.Rate(i));
        int side = Math.Sign(from.Point[moved] - home.Centre.Point[moved]);
        if (side == 0 || spacing.Next(moved, side) is not { } next) return null;
        var (at, miss) = (home.At(from).With(spacing.Length(moved, side)), double.PositiveInfinity);
        for (int steps = 0; steps < 4 * (at.Size + 1); steps++)
        {
            planner.Fit(at);
            var step = planner.Plan(new(AvoidsEdges: false, Branch: new(moved, side, next)));

            // It ends once a hundred times its next gain, and its last miss, would not catch up.
            if (step is null || at.Value - (100 * (step.Gain + miss)) > home.Value) break;
            if (await at.Evaluator.SampleAsync(step.Point) is not { } sample) break;
            if (at.Merit.Prefers(sample, home.Centre)) return at.At(sample);
            miss = Math.Abs(at.Value - step.Gain - at.Merit.Of(sample));
            at = at.Merit.Prefers(sample, at.Centre)
                ? at.At(sample).With(Math.Max(at.Radius / 2, 2 * step.Length))
                : at.With(0.6 * at.Radius);
        }

        return null;
    }
}
