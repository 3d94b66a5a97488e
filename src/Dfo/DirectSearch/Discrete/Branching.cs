using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.DirectSearch.Search.Steps;

namespace Dfo.DirectSearch.Discrete;

/// <summary>
/// A limit on one discrete variable: at least a value if the side is 1, at most if −1, and exactly if 0.
/// </summary>
internal readonly record struct Branch(int Variable, int Side, double Value);

/// <summary>
/// The model's best step to allowed values, by branch and bound. The models are continuous, and only the points are
/// not: each branch solves the relaxed step again, so the continuous variables are fitted to each choice of the others.
/// A step that must go to one side is there to learn, so it passes over known points.
/// </summary>
internal sealed class Branching(SearchState state, GoalStep relaxed)
{
    /// <summary>A relaxed value this close to an allowed one, as a share of the gap, is that value.</summary>
    private const double Integral = 1e-5;

    /// <summary>A plan this close to the constraints, in their sizes, may well meet them.</summary>
    private const double Near = 1e-6;

    /// <summary>Once a plan is in hand. The models are too rough for a proof of the best one to pay.</summary>
    private const int NodesPerVariable = 3;

    private readonly Spacing spacing = new(state);

    /// <summary>Null if no allowed point within the walls and the ball was found.</summary>
    /// <param name="walls">In the step.</param>
    /// <param name="radii">The radius of the ball.</param>
    /// <param name="targets">For each row.</param>
    /// <param name="request">What else the step must be.</param>
    public Plan? Find(List<Halfspace> walls, double radii, double[] targets, StepRequest request)
    {
        Branch[] root = [.. spacing.Frozen(radii).Select(i => new Branch(i, 0, state.Centre.Point[i]))];
        if (request.Branch is { } side) root = [.. root, side];
        Stack<(Branch[] Branches, double Bound)> open = new([(root, double.NegativeInfinity)]);
        (Plan? Plan, double Score) best = (null, double.PositiveInfinity);
        int most = NodesPerVariable * (state.Problem.Variables.Lattice.Discrete.Length + 2);
        for (int solved = 0; solved < (best.Plan is null ? 10 * most : most) && open.TryPop(out var node);)
        {
            if (node.Bound >= best.Score) continue;
            solved++;
            if (relaxed.Find([.. walls, .. node.Branches.Select(Wall)], radii, targets) is not { } plan) continue;
            double score = Score(plan, request.IsStrict);
            if (!(score < best.Score)) continue;
            double[] point = PointOf(plan);
            var children = Fractional(point) is { } variable ? Around(variable, point[variable])
                : request.Branch is not null && IsKnown(plan) ? Without(point)
                : null;
            if (children is null) best = (plan, score);
            foreach (var child in children ?? []) open.Push(([.. node.Branches, .. child], score));
        }

        return best.Plan;
    }

    private bool IsKnown(Plan plan) => state.Evaluator.Knows(state.PointAt(Vectors.Scaled(plan.Step, state.Radius)));

    /// <summary>The branches on each side of a value that is not allowed, the nearer one last.</summary>
    private IEnumerable<Branch[]> Around(int variable, double x)
    {
        var (below, above) = spacing.Around(variable, x);
        Branch down = new(variable, -1, below), up = new(variable, 1, above);
        Branch[] both = x - below < above - x ? [up, down] : [down, up];
        return both.Where(branch => double.IsFinite(branch.Value)).Select(branch => new[] { branch });
    }

    /// <summary>Branches that together hold every choice but this point's.</summary>
    private IEnumerable<Branch[]> Without(double[] point)
    {
        var variables = state.Problem.Variables;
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

    /// <summary>No penalty is exact between allowed values, so a strict search puts feasibility first.</summary>
    private double Score(Plan plan, bool isStrict)
    {
        double distance = state.Evaluator.Tolerances.Distance(plan.Rows);
        return state.Merit.Of(plan.Objective, plan.Rows)
            + (isStrict && distance > Near ? 1e6 * (state.Progress.Range + Math.Abs(state.Value)) * distance : 0);
    }

    private double[] PointOf(Plan plan)
    {
        double[] point = [.. state.Centre.Point];
        for (int k = 0; k < state.Size; k++) Rows.AddTo(point, state.Radius * plan.Step[k], state.Frame.Axes[k]);
        state.Region.Clamp(point);
        return point;
    }

    /// <summary>The variable whose rounding would move the step furthest; null if none needs any.</summary>
    private int? Fractional(double[] point)
    {
        (int? Variable, double Length) worst = (null, 0);
        foreach (int i in state.Problem.Variables.Lattice.Discrete)
        {
            var (below, above) = spacing.Around(i, point[i]);
            double miss = Math.Min(point[i] - below, above - point[i]), length = miss / spacing.Rate(i);
            if (miss > Integral * (above - below) && length > worst.Length) worst = (i, length);
        }

        return worst.Variable;
    }

    private Halfspace Wall(Branch branch)
    {
        double[] normal = [.. state.Frame.Axes.Select(axis => state.Radius * axis[branch.Variable])];
        double limit = branch.Value - state.Centre.Point[branch.Variable];
        return branch.Side == 0 ? Halfspace.Equality(normal, limit) : new(normal, limit, branch.Side);
    }
}
