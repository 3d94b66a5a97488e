using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>
/// A limit on one discrete variable: at least a value if the side is 1, at most if −1, and exactly if 0.
/// </summary>
internal readonly record struct Branch(int Variable, int Side, double Value);

/// <summary>
/// The model's best step to allowed values, by branch and bound. The models are continuous, and only the points are
/// not: each branch solves the relaxed step again, so the continuous variables are fitted to each choice of the others.
/// </summary>
/// <param name="region">Where the step is taken.</param>
/// <param name="relax">The best step within further half-spaces, for continuous variables; null if none.</param>
/// <param name="score">What should be low.</param>
/// <param name="isBarred">Whether an allowed point must be passed over.</param>
internal sealed class Branching(
    TrustRegion region, Func<IEnumerable<Halfspace>, Plan?> relax, Func<Plan, double> score, Predicate<Plan> isBarred)
{
    /// <summary>With more variables between allowed values than this, several are rounded in one branch.</summary>
    private const int MostBranched = 8;

    private readonly Spacing spacing = new(region);

    /// <summary>Null if no allowed point within this many radii was found.</summary>
    public Plan? Find(double radii, Branch? required)
    {
        Branch[] root = [.. spacing.Frozen(radii).Select(i => new Branch(i, 0, region.Centre.Point[i]))];
        Stack<(Branch[] Branches, double Bound)> open =
            new([(required is { } side ? [.. root, side] : root, double.NegativeInfinity)]);
        (Plan? Plan, double Score) best = (null, double.PositiveInfinity);

        // The models are too rough for a proof of the best plan to pay, and a node's cost grows with n².
        int most = Math.Min(3 * (region.Variables.Lattice.Discrete.Length + 2), 2 + (8000 / region.Size / region.Size));
        for (int solved = 0; solved < (best.Plan is null ? 10 * most : most) && open.TryPop(out var node);)
        {
            if (node.Bound >= best.Score) continue;
            solved++;
            if (relax(node.Branches.Select(Limit)) is not { } plan || !(score(plan) < best.Score)) continue;
            double[] point = [.. region.Centre.Point];
            Rows.AddTo(point, region.Radius, region.Frame.Displacement(plan.Step));
            region.Variables.Region.Clamp(point);
            var children = Fractional(point) is [_, ..] between ? Around(between, point)
                : isBarred(plan) ? Without(point)
                : null;
            if (children is null) best = (plan, score(plan));
            foreach (var child in children ?? []) open.Push(([.. node.Branches, .. child], score(plan)));
        }

        return best.Plan;
    }

    /// <summary>The variables that are between allowed values, first those whose rounding moves furthest.</summary>
    private int[] Fractional(double[] point) => [..
        from i in region.Variables.Lattice.Discrete
        let gap = spacing.Around(i, point[i])
        let miss = Math.Min(point[i] - gap.Below, gap.Above - point[i])
        where miss > 1e-5 * (gap.Above - gap.Below)
        orderby miss / spacing.Rate(i) descending
        select i];

    /// <summary>The branches to try, the most promising one last.</summary>
    private IEnumerable<Branch[]> Around(int[] between, double[] point)
    {
        var (nearer, further) = Sides(between[0], point[between[0]]);
        if (between.Length <= MostBranched)
            return new[] { further, nearer }.Where(one => double.IsFinite(one.Value)).Select(one => new[] { one });

        // Rounding many at once may leave the ball, which rounding toward the centre does not.
        var easiest = between[(between.Length / 4)..].Select(i => Sides(i, point[i])).ToList();
        return [[.. easiest.Select(pair => Fixed(IsInward(pair.Nearer) ? pair.Nearer : pair.Further))],
            [.. easiest.Select(pair => Fixed(pair.Nearer))]];

        bool IsInward(Branch branch) => branch.Side * (region.Centre.Point[branch.Variable] - branch.Value) >= 0;

        static Branch Fixed(Branch branch) => branch with { Side = 0 };
    }

    private (Branch Nearer, Branch Further) Sides(int variable, double x)
    {
        var (below, above) = spacing.Around(variable, x);
        Branch down = new(variable, -1, below), up = new(variable, 1, above);
        return x - below < above - x ? (down, up) : (up, down);
    }

    /// <summary>Branches that together hold every choice but this point's.</summary>
    private IEnumerable<Branch[]> Without(double[] point)
    {
        var variables = region.Variables;
        Branch[] held = [];
        foreach (int i in variables.Lattice.Discrete)
        {
            double own = variables.Lattice[i]!.Nearest(variables.ToUser(i, point[i]));
            foreach (int side in (int[])[1, -1])
            {
                if (spacing.Next(i, side, own) is { } next) yield return [.. held, new(i, side, next)];
            }

            held = [.. held, new(i, 0, variables.ToSearch(i, own))];
        }
    }

    private Halfspace Limit(Branch branch)
    {
        double[] normal = region.Frame.Rates(branch.Variable);
        double limit = (branch.Value - region.Centre.Point[branch.Variable]) / region.Radius;
        return branch.Side == 0 ? Halfspace.Equality(normal, limit) : new(normal, limit, branch.Side);
    }
}
