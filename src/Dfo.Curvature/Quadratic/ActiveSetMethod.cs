using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// The inertia-controlling method of Forsgren, Gill and Murray. At a dead point it runs their Algorithm 8.1, and where
/// that is blocked, and so might cycle, it decides copositivity on the critical cone exactly.
/// </summary>
internal sealed class ActiveSetMethod(ScaledProblem problem, double[] start, bool isQuick = false)
{
    private const int MostBlockedEscapes = 30;
    private const double Faint = 1e-8;

    private readonly Iterate iterate = new(problem, start, isQuick);
    private readonly HashSet<Member> uphill = [];
    private double curvatureTolerance = problem.CurvatureTolerance;
    private double lowestEscape = double.PositiveInfinity;
    private int iterations;
    private int escapes;
    private int blockedEscapes;

    private WorkingSet Working => iterate.Working;

    private double Farthest => iterate.Farthest;

    public static Solution Solve(ScaledProblem problem, int limit, CancellationToken cancellation)
    {
        const int MostRestarts = 12;
        var (iterations, escapes, start) = (0, 0, problem.Start);
        for (int restarts = 0; ; restarts++)
        {
            var projection = Projection.Of(problem.Constraints, start);
            if (projection.Point is not { } feasible)
                return WithoutStart(projection) with { Method = QuadraticMethod.ActiveSet };
            var method = new ActiveSetMethod(problem, feasible) { iterations = iterations, escapes = escapes };
            var solution = method.Run(limit, cancellation);
            (iterations, escapes, start) = (method.iterations, method.escapes, solution.X!);

            // A point reached from afar has the rounding of the journey, so it is judged again by its own size.
            double length = Vectors.Norm(start), farthest = Math.Max(method.Farthest, length);
            bool isFinal = solution.Multipliers is null || !(length < 1e-2 * farthest) || restarts == MostRestarts;
            if (isFinal)
                return solution with { Method = QuadraticMethod.ActiveSet, Iterations = iterations, Escapes = escapes };
            start = Array.ConvertAll(start, entry => Math.Abs(entry) <= problem.RateTolerance * farthest ? 0 : entry);
        }
    }

    /// <summary>
    /// Descends from a start that is feasible already, for a caller that needs a low point and no proof about it.
    /// </summary>
    public static (Solution Solution, WorkingSet Working) Descend(ScaledProblem problem)
    {
        var method = new ActiveSetMethod(problem, problem.Start, isQuick: true);
        return (method.Run(20 + (3 * (problem.Size + problem.Constraints.Count)), CancellationToken.None),
            method.Working);
    }

    private static Solution WithoutStart(Projection projection) => projection.Conflict is { } conflict
        ? Solution.Infeasible(conflict)
        : new Solution(QuadraticStatus.Undecided, null, "Rounding errors prevented finding a feasible point.");

    private Solution Run(int limit, CancellationToken cancellation)
    {
        while (iterations < limit && !cancellation.IsCancellationRequested && double.IsFinite(Farthest))
        {
            iterations++;
            iterate.Realign();
            if (!iterate.MinimizeOnSubspace()) continue;
            double[] multipliers = Working.Shares(problem.Gradient(iterate.X));
            var solution = Downhill(multipliers) is { } escape ? Follow(escape) : LeaveStationaryPoint(multipliers);
            if (solution is not null) return solution;
        }

        string reason = cancellation.IsCancellationRequested ? "Cancelled" : "Stopped";
        return new Solution(
            QuadraticStatus.Undecided, iterate.X, $"{reason} after {iterations} iterations, at a feasible point.");
    }

    // Artificial members go first: each such move frees or replaces one, or adds a constraint, so they cannot zigzag.
    private Escape? Downhill(double[] multipliers)
    {
        var wrong = Working.Members.Index()
            .Where(entry => entry.Item.IsArtificial || (!entry.Item.IsEquality && multipliers[entry.Index] < 0))
            .OrderByDescending(entry => entry.Item.IsArtificial)
            .ThenBy(entry => iterate.IsStalling ? BlandRank(entry.Item) : -Math.Abs(multipliers[entry.Index]));
        foreach (var (position, member) in wrong.Where(entry => IsNonzero(multipliers, entry.Index)))
        {
            double[] edge = Working.Edge(member);
            Vectors.Scale(edge, -Math.Sign(multipliers[position]));
            return new Escape(edge, [member]);
        }

        return null;
    }

    // The order of the problem's constraints, which the ratio test follows too.
    private static int BlandRank(Member member) => member.Constraint?.Source ?? 0;

    // Nearly parallel constraints magnify the rounding in their multipliers, by the length of the step off one of them.
    private bool IsNonzero(double[] multipliers, int position)
    {
        double size = Math.Abs(multipliers[position]), tolerance = iterate.SlopeTolerance;
        return size > tolerance
            && size > tolerance * Vectors.Norm(Working.ShortestStep(Vectors.Unit(multipliers.Length, position)));
    }

    private Solution? Follow(Escape escape)
    {
        if (iterate.Follow(escape))
        {
            if (iterate.Stalls > 0) return null;
            blockedEscapes = 0;
            uphill.Clear();
            return null;
        }

        bool curved = problem.Hessian.QuadraticForm(escape.Direction) < -problem.CurvatureTolerance / 2;
        return Solution.Unbounded(
            iterate.X, escape.Direction, curved ? DescentKind.NegativeCurvature : DescentKind.Linear);
    }

    private Solution? LeaveStationaryPoint(double[] multipliers)
    {
        bool IsFirm(Member member, int position) =>
            member.IsEquality || IsNonzero(multipliers, position)
                || (uphill.Contains(member) && multipliers[position] > 0);
        var firm = Working.Members.Index().Where(entry => IsFirm(entry.Item, entry.Index))
            .ToDictionary(entry => entry.Item, entry => multipliers[entry.Index]);
        var escape = new DeadPoint(problem, Working, [.. Working.Members.Except(firm.Keys)], curvatureTolerance)
            .FindEscape();
        if (escape is null) return Minimizer(firm);
        if (iterate.RatioTest(escape.Direction).Step > 0) return Leave(escape);
        if (isQuick) return Minimizer(firm);
        if (blockedEscapes++ == 0) return DecideExactly(firm);
        return blockedEscapes > MostBlockedEscapes ? Undecided(firm) : Follow(escape);
    }

    // Two things can make an escape the start of a cycle. A multiplier below its tolerance may outweigh the curvature
    // over the whole step; it then counts as positive. Or the curvature is so faint that rounding hides what it gains.
    private Solution? Leave(Escape escape)
    {
        double[] gradient = problem.Gradient(iterate.X);
        double step = iterate.RatioTest(escape.Direction).Step;
        double curvature = problem.Hessian.QuadraticForm(escape.Direction);
        if (step == 0) return Follow(escape);
        blockedEscapes = 0;
        bool climbs = Vectors.Dot(gradient, escape.Direction) + (step * curvature / 2) >= 0;
        var regular = escape.Released.Where(member => !member.IsArtificial);
        if (climbs && !uphill.IsSupersetOf(regular))
        {
            uphill.UnionWith(regular);
            return null;
        }

        double value = (Vectors.Dot(iterate.X, gradient) + Vectors.Dot(iterate.X, problem.Linear)) / 2;
        if (value >= lowestEscape) curvatureTolerance = Math.Min(4 * curvatureTolerance, Faint);
        lowestEscape = Math.Min(lowestEscape, value);
        escapes++;
        return Follow(escape);
    }

    private Solution? DecideExactly(Dictionary<Member, double> firm)
    {
        var cone = new CriticalCone(problem, iterate, firm.Keys);
        var curvature = cone.Test(curvatureTolerance);
        if (curvature.Verdict == Verdict.Nonnegative) return Minimizer(firm);

        // If the cone is too large to decide, Algorithm 8.1 may yet settle it.
        return curvature.Direction is null ? null : Leave(cone.Along(curvature.Direction));
    }

    private Solution Minimizer(Dictionary<Member, double> firm)
    {
        if (isQuick) return Stationary(QuadraticStatus.Undecided, firm, "No way down was seen.");

        // A strict test that the zero matrix fails, whatever the scale of the problem.
        var flat = new CriticalCone(problem, iterate, firm.Keys)
            .Test(-Math.Max(curvatureTolerance, problem.RateTolerance));
        return flat.Verdict switch
        {
            Verdict.Nonnegative => Stationary(
                QuadraticStatus.Minimizer, firm, "Every feasible direction leads uphill."),
            Verdict.Negative => Stationary(
                QuadraticStatus.WeakMinimizer, firm, "No feasible direction leads downhill, and one is level."),
            _ => Stationary(QuadraticStatus.WeakMinimizer, firm,
                "No feasible direction leads downhill; whether one is level is not known."),
        };
    }

    private Solution Undecided(Dictionary<Member, double> firm)
    {
        int zero = problem.Constraints.Where(constraint => !constraint.IsEquality && iterate.IsActive(constraint))
            .Except(firm.Keys.Select(member => member.Constraint)).Count();
        return Stationary(
            QuadraticStatus.Undecided, firm,
            $"The point is stationary, but {zero} zero multipliers are too many to prove it a minimizer.");
    }

    private Solution Stationary(QuadraticStatus status, Dictionary<Member, double> firm, string message)
    {
        var values = firm.ToDictionary(entry => entry.Key.Constraint!, entry => entry.Value);
        double[] multipliers = [.. problem.Constraints.Select(constraint => values.GetValueOrDefault(constraint))];
        return new Solution(status, iterate.X, message) { Multipliers = multipliers };
    }
}
