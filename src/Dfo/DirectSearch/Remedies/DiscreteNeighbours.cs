using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;
using Dfo.Steps;

using Side = (int Variable, int Sign);

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// Takes over where the radius has become too small to change a discrete variable. For each such variable and each
/// side, the models choose the best point that has it on that side, so exchanges and refitted continuous variables come
/// of themselves. A side that disappoints is tried again for as long as the improved models still expect a gain of it.
/// </summary>
internal sealed class DiscreteNeighbours(Planner planner) : IRemedy
{
    private readonly Dictionary<Side, (int Tries, double Miss)> record = [];
    private double[] choice = [];
    private bool hasGlanced;
    private int paid;

    public Part Part => Part.DiscreteNeighbours;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, isLast) = (stall.At.In(Phase.Search), stall.IsEnding);
        var spacing = new Spacing(at.Region);
        double[] lengths = [.. spacing.Movable.Select(i => spacing.Length(i)).Where(double.IsFinite)];
        if (lengths is [] || stall.IsChecked) return null;
        if (!choice.SequenceEqual(spacing.Choice(at.Centre)))
        {
            (choice, paid, hasGlanced) = (spacing.Choice(at.Centre), 0, false);
            record.Clear();
        }

        // One quick look comes before the continuous variables are fitted to a choice that may not last.
        if (!isLast && (hasGlanced || at.Radius >= lengths.Min() || !at.Problem.Uses(Part.DiscreteGlance))) return null;
        hasGlanced = true;

        // Where the continuous variables cannot meet the constraints, coming closer to them is a gain.
        bool isStuck = isLast && stall.Step.FallsShort && !at.Evaluator.IsFeasible(at.Centre);
        for (int left = isLast ? int.MaxValue : lengths.Length; left > 0 && !at.Evaluator.IsStopped(); left--)
        {
            // The first radius has room for an exchange. In a narrow valley the next allowed point lies further away.
            if ((Best(at, 3, 1, isStuck) ?? (isLast ? Best(at, 10, 2, isStuck) : null)) is not var (side, step)) break;
            var sample = await at.Evaluator.SampleAsync(step.Point);
            double miss = sample is null ? 0 : Math.Abs(at.Value - step.Gain - at.Merit.Of(sample));
            (record[side], paid) = ((record.GetValueOrDefault(side).Tries + 1, miss), paid + 1);
            if (sample is null) continue;
            if (isStuck) at = at with { Merit = at.Merit.Preferring(sample, at.Centre) };
            if (at.Merit.Prefers(sample, at.Centre))
                return new(at.At(sample).With(Math.Max(step.Length, 2 * spacing.Length(side.Variable, side.Sign))));
        }

        return new(at, stall.Stop with { NeighboursTried = paid });
    }

    /// <summary>The untried side that the models rank best, or a tried one of which they expect a gain.</summary>
    /// <param name="at">The position.</param>
    /// <param name="room">The radius, in units of the longest step to a next value.</param>
    /// <param name="leastTries">How often each side is tried from one choice, whatever the models say.</param>
    /// <param name="isStuck">Whether a side that may meet the constraints gets a second try.</param>
    private (Side Side, Proposal Step)? Best(Position at, double room, int leastTries, bool isStuck)
    {
        var spacing = new Spacing(at.Region);
        var branches = (from i in spacing.Movable
                        from sign in (int[])[1, -1]
                        where spacing.Next(i, sign) is not null
                        select new Branch(i, sign, spacing.Next(i, sign)!.Value)).ToList();
        planner.Fit(at.With(room * branches.Max(branch => spacing.Length(branch.Variable, branch.Side))));

        // A plan is a branch and bound of its own, so with many variables only the most promising sides get one.
        int most = 1 + (2000 / at.Size / at.Size);
        var ranked = branches.Where(branch => Tries(branch) < leastTries + 3).OrderByDescending(Promise).ToList();
        var open = ranked.Where(branch => Tries(branch) < leastTries)
            .Concat(ranked.Where(branch => Tries(branch) >= leastTries).Take(2 * most))
            .Select(branch => (Side: (branch.Variable, branch.Side), Step: Plan(branch)))
            .Where(one => one.Step is not null).Take(most).ToList();
        return open.Count > 0 && open.MaxBy(one => one.Step!.Gain) is var (side, step) ? (side, step!) : null;

        int Tries(Branch branch) => record.GetValueOrDefault((branch.Variable, branch.Side)).Tries;

        double Promise(Branch branch) =>
            planner.Predict([.. at.Centre.Point.Select((x, i) => i == branch.Variable ? branch.Value : x)]);

        Proposal? Plan(Branch branch)
        {
            var (tries, miss) = record.GetValueOrDefault((branch.Variable, branch.Side));
            foreach (bool isStrict in at.Goal.IsConstrained ? (bool[])[false, true] : [true])
            {
                var step = planner.Plan(new(AvoidsEdges: false, IsStrict: isStrict, Branch: branch));
                if (step is null || !at.Frame.Region.Contains(step.Point) || at.Evaluator.Knows(step.Point)) continue;
                return tries < leastTries || step.Gain + miss > at.Precision.Tolerance
                    || (isStrict && isStuck && tries < 2)
                    ? step
                    : null;
            }

            return null;
        }
    }
}
