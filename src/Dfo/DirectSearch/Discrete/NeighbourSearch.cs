using Dfo.DirectSearch.Search;
using Dfo.DirectSearch.Search.Steps;
using Dfo.DirectSearch.Stopping;
using Dfo.Trials;

namespace Dfo.DirectSearch.Discrete;

/// <summary>
/// Takes over where the radius has become too small to change a discrete variable. For each such variable and each
/// side, the models choose the best point that has it on that side, so exchanges and refitted continuous variables come
/// of themselves. A side that disappoints is tried again for as long as the improved models still expect a gain of it.
/// </summary>
internal sealed class NeighbourSearch(SearchState state, Worth worth, ModelSearch search)
{
    /// <summary>Room for an exchange, and for a refit.</summary>
    private static readonly Round Near = new(Room: 3, LeastTries: 1, MostTries: 4);

    /// <summary>In a narrow valley, the next allowed point on the floor may lie many steps away.</summary>
    private static readonly Round Wide = new(Room: 10, LeastTries: 2, MostTries: 5);

    private readonly Spacing spacing = new(state);
    private readonly Excursions excursions = new(state, search);
    private readonly Dictionary<(int Variable, int Side), int> tries = [];
    private readonly Dictionary<(int Variable, int Side), double> misses = [];
    private double[] tried = [];
    private bool hasGlanced;
    private int paid;

    /// <summary>Whether the centre misses the constraints, and its continuous variables cannot mend that.</summary>
    private bool isStuck;

    /// <summary>
    /// Whether a quick look is due, before the continuous variables are fitted to a choice that may not last.
    /// </summary>
    public bool IsDue => spacing.Movable.Any() && !(IsCurrent && hasGlanced)
        && state.Radius < spacing.Movable.Min(spacing.Length);

    /// <summary>A sentence on the neighbours that were tried; empty without discrete variables.</summary>
    public string Note => !spacing.Movable.Any()
        ? ""
        : $" No better allowed values were found in {paid} more evaluation{(paid == 1 ? "" : "s")}, which moved "
            + "each discrete variable up and down, with the others as the models advised. "
            + "Points further away were not tried.";

    private bool IsCurrent => tried.SequenceEqual(spacing.Choice(state.Centre));

    /// <summary>True if it found a better point.</summary>
    /// <param name="isLast">Whether the search would otherwise end, so that every side must be tried.</param>
    public async ValueTask<bool> RunAsync(bool isLast)
    {
        if (!spacing.Movable.Any(i => double.IsFinite(spacing.Length(i)))) return false;
        if (!IsCurrent)
        {
            (tried, paid) = (spacing.Choice(state.Centre), 0);
            tries.Clear();
            misses.Clear();
        }

        (hasGlanced, isStuck) = (true, isLast && search.FallsShort && !state.Evaluator.IsFeasible(state.Centre));
        double radius = state.Radius;
        int patience = isLast ? int.MaxValue : spacing.Movable.Count();
        for (int failures = 0; failures < patience && !state.Evaluator.Exhausted; failures++)
        {
            var choice = BestSide(Near) ?? (isLast ? BestSide(Wide) : null);
            if (choice is not var (side, point, length, gain)) break;
            tries[side] = tries.GetValueOrDefault(side) + 1;
            state.Enter(Phase.Search);
            paid++;
            if ((await state.Evaluator.SamplesAsync([point]))[0] is not { Failed: false } sample) continue;
            misses[side] = Math.Abs(state.Value - gain - state.Merit.Of(sample));
            if (IsBetter(sample)) return MoveTo(sample, Math.Max(length, 2 * spacing.Length(side.Variable, side.Side)));
        }

        int before = state.Evaluator.Paid;
        if (isLast && await excursions.RunAsync() is { } better) return MoveTo(better, state.Radius);
        (state.Trust.Radius, paid) = (radius, paid + state.Evaluator.Paid - before);
        return false;
    }

    private bool MoveTo(Sample better, double radius)
    {
        state.Progress.Adopt(better);
        (state.Trust.Radius, hasGlanced) = (radius, false);
        return true;
    }

    private bool IsBetter(Sample sample)
    {
        var tolerances = state.Evaluator.Tolerances;
        double closer = tolerances.Distance(state.Centre.Rows) - tolerances.Distance(sample.Rows);
        if (closer > Goals.Tolerances.Share && isStuck)
            state.Merit.Raise(2 * (sample.Value - state.Centre.Value) / closer);
        return state.Merit.Prefers(sample, state.Centre);
    }

    /// <summary>The untried side that the models rank best, or a tried one of which they expect a gain.</summary>
    private ((int Variable, int Side) Side, double[] Point, double Length, double Gain)? BestSide(Round round)
    {
        var sides = spacing.Movable.SelectMany(i => new[] { (Variable: i, Side: 1), (Variable: i, Side: -1) })
            .Where(side => spacing.Next(side.Variable, side.Side) is not null).ToList();
        state.Trust.Radius = round.Room * sides.Max(side => spacing.Length(side.Variable, side.Side));
        search.Fit();
        (((int, int), double[], double, double)? Choice, double Gain) best = (null, double.NegativeInfinity);
        foreach (var side in sides.Where(side => tries.GetValueOrDefault(side) < round.MostTries))
        {
            int made = tries.GetValueOrDefault(side);
            Branch branch = new(side.Variable, side.Side, spacing.Next(side.Variable, side.Side)!.Value);
            foreach (bool isStrict in state.Goal.IsConstrained ? (bool[])[false, true] : [true])
            {
                if (search.Plan(new StepRequest(Branch: branch, IsStrict: isStrict)) is not var (point, gain, length))
                    continue;
                if (!state.Region.Contains(point) || state.Evaluator.Knows(point)) continue;
                bool isOpen = made < round.LeastTries || gain + misses.GetValueOrDefault(side) > worth.LeastGain
                    || (isStrict && made < 2 && isStuck);
                if (isOpen && gain > best.Gain) best = ((side, point, length, gain), gain);
                break;
            }
        }

        return best.Choice;
    }

    /// <param name="Room">The radius, in units of the longest step to a next value.</param>
    /// <param name="LeastTries">How often each side of each variable is tried from one choice, all rounds told.</param>
    /// <param name="MostTries">How often it is while the models expect a gain.</param>
    private sealed record Round(double Room, int LeastTries, int MostTries);
}
