using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>The active-set method's feasible point and working set, and the moves that keep them in step.</summary>
internal sealed class Iterate
{
    // A constraint this near the span of the working set, relative to its rate along the step, counts as dependent.
    private const double NearlyDependent = 1e-6;

    private readonly ScaledProblem problem;

    public Iterate(ScaledProblem problem, double[] start, bool isEager = false)
    {
        this.problem = problem;
        X = [.. start];
        Farthest = Vectors.Norm(X);
        Working = new WorkingSet(problem, problem.Constraints.Where(IsActive), isEager);
    }

    public double[] X { get; }

    public WorkingSet Working { get; }

    /// <summary>The greatest length that the point has had, which sets the size of its rounding errors.</summary>
    public double Farthest { get; private set; }

    /// <summary>The steps in a row that a constraint has blocked at once.</summary>
    public int Stalls { get; private set; }

    /// <summary>Whether to break ties by Bland's rule, which is slow but cannot cycle at a degenerate point.</summary>
    public bool IsStalling => Stalls > 10 + problem.Size;

    /// <summary>Below this, a slack is rounding.</summary>
    public double SlackTolerance => problem.RateTolerance / 4 * Farthest;

    /// <summary>Below this, the slope along a unit direction is rounding.</summary>
    public double SlopeTolerance => problem.RateTolerance / 4 * problem.GradientSize(Farthest);

    public bool IsActive(Halfspace constraint) => constraint.IsEquality || constraint.Slack(X) <= SlackTolerance;

    /// <summary>Undoes the drift off the working constraints.</summary>
    public void Realign()
    {
        Vectors.AddScaled(
            X, -1, Working.ShortestStep([.. Working.Members.Select(member => member.Constraint?.Slack(X) ?? 0)]));
        foreach (var bound in Working.Constraints.Where(constraint => constraint.IsBound))
            X[bound.Source] = bound.Limit * bound.Normal[bound.Source];
    }

    /// <summary>Steps to the minimizer on the working set's subspace; false if a constraint got in the way.</summary>
    public bool MinimizeOnSubspace()
    {
        double[] gradient = problem.Gradient(X);
        if (Working.Independence(gradient) <= SlopeTolerance / 16) return true;
        double[] direction = Working.NewtonStep(gradient);
        double length = Vectors.Normalize(direction);
        var (room, blocking) = RatioTest(direction);
        Advance(direction, Math.Min(length, room));
        if (room < length) Working.Add(blocking!);
        return room >= length;
    }

    /// <summary>
    /// Follows an escape as far as the objective falls and the constraints allow; false if that is for ever.
    /// </summary>
    public bool Follow(Escape escape)
    {
        double[] direction = escape.Direction;
        double curvature = problem.Hessian.QuadraticForm(direction);
        double slope = Vectors.Dot(problem.Gradient(X), direction);
        var (room, blocking) = RatioTest(direction);

        // On the way to a distant constraint, even a curvature too faint to prove anything can turn f upward.
        double faintest = problem.CurvatureTolerance / (blocking is null ? 1 : 32);
        double best = curvature > faintest ? Math.Max(0, -slope / curvature) : double.PositiveInfinity;
        if (double.IsPositiveInfinity(Math.Min(best, room))) return false;
        Advance(direction, Math.Min(best, room));
        if (room > 0)
        {
            foreach (var member in escape.Released) member.Constraint = null;
        }

        if (best < room) Working.Remove(escape.Released[0]);
        else Enter(blocking!, escape);
        return true;
    }

    /// <summary>
    /// The feasible step along a unit direction, and the constraint that ends it. Among those that end it to within
    /// rounding, Harris's rule takes the one met most squarely, which keeps the working set well conditioned.
    /// </summary>
    public (double Step, Halfspace? Blocking) RatioTest(double[] direction)
    {
        var ahead = problem.Constraints.Except(Working.Constraints)
            .Select(constraint => (Constraint: constraint, Rate: -constraint.Rate(direction)))
            .Where(entry => !entry.Constraint.IsEquality && entry.Rate > problem.RateTolerance)
            .Select(entry => (entry.Constraint, entry.Rate, Slack: entry.Constraint.Slack(X))).ToList();
        if (ahead.Count == 0) return (double.PositiveInfinity, null);
        double reach = ahead.Min(entry => Math.Max(entry.Slack, SlackTolerance) / entry.Rate);
        var tied = ahead.Where(entry => entry.Slack / entry.Rate <= reach).ToList();
        if (tied.Exists(entry => entry.Slack <= SlackTolerance)) tied.RemoveAll(entry => entry.Slack > SlackTolerance);
        var chosen = IsStalling ? tied[0] : tied.MaxBy(entry => entry.Rate);
        return (chosen.Slack <= SlackTolerance ? 0 : chosen.Slack / chosen.Rate, chosen.Constraint);
    }

    private void Advance(double[] direction, double step)
    {
        Vectors.AddScaled(X, step, direction);
        Farthest = Math.Max(Farthest, Vectors.Norm(X));
        Stalls = step > SlackTolerance ? 0 : Stalls + 1;
    }

    // Lemmas 7.2 and 7.4: an independent constraint is added, and the released ones stay as artificial constraints;
    // a dependent one replaces the released one with the largest share in it. Either way ZᵀHZ stays positive definite.
    private void Enter(Halfspace blocking, Escape escape)
    {
        double[] shares = Working.Shares(blocking.Normal);
        double noise = problem.RateTolerance / 4 * Vectors.SumOfMagnitudes(shares);
        if (Working.Independence(blocking.Normal) > Math.Max(noise, NearlyDependent * -blocking.Rate(escape.Direction)))
        {
            Working.Add(blocking);
            return;
        }

        var released = Working.Members.Index().Where(entry => escape.Released.Contains(entry.Item));
        Working.Exchange(released.MaxBy(entry => Math.Abs(shares[entry.Index])).Item, blocking);
    }
}
