using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// Classifies a quadratic program with equalities alone, by one of Conn and Gould's methods. Whatever the method's
/// factors say is checked against the problem itself before it is reported.
/// </summary>
internal sealed class EqualitySolver
{
    private const int MostRefinements = 8;

    // Past this tolerance, "zero" curvature would be too loose a claim.
    private const double LoosestTolerance = 1e-7;

    private readonly ScaledProblem problem;
    private readonly NullSpace space;
    private readonly double[] feasible;
    private readonly double tolerance;

    private EqualitySolver(ScaledProblem problem)
    {
        this.problem = problem;
        space = NullSpace.Of(problem.Size, [.. problem.Constraints.Select(constraint => constraint.Normal)]);
        tolerance = problem.RateTolerance + (8 * space.Angle());
        feasible = [.. problem.Start];
        Realign(feasible);
        Realign(feasible);
    }

    public static Solution Solve(ScaledProblem problem, QuadraticMethod? method)
    {
        var solver = new EqualitySolver(problem);
        if (method is { } chosen) return solver.Solve(chosen);

        // Operation counts cross near t = n/2. The null-space method is the least sensitive to rounding.
        var first = 2 * solver.space.Rank < problem.Size ? solver.Solve(QuadraticMethod.Lagrangian) : null;
        return first is { Status: not QuadraticStatus.Undecided } ? first : solver.Solve(QuadraticMethod.NullSpace);
    }

    // Orthonormal rows keep A's conditioning from being squared in K and in AH⁻¹Aᵀ.
    private Solution Solve(QuadraticMethod method)
    {
        if (Conflict() is { } conflict) return Solution.Infeasible(conflict) with { Method = method };
        StationarySystem system = method switch
        {
            QuadraticMethod.NullSpace => new NullSpaceSystem(problem.Hessian, space.Basis, tolerance),
            QuadraticMethod.Lagrangian => new LagrangianSystem(problem.Hessian, space.RowBasis(), tolerance),
            _ => RangeSpaceSystem.Create(problem.Hessian, space.RowBasis(), tolerance),
        };
        var solution = system.NegativeCount > 0 ? Saddle(system) : system.NegativeCount == 0 ? Convex(system) : null;
        if (solution is null || !IsTrustworthy(solution, system))
        {
            string advice = solution is null && method != QuadraticMethod.NullSpace
                ? "Rounding errors overwhelm this method's factors; the null-space method may settle it."
                : "The equalities are so nearly dependent, or the Hessian so nearly singular, "
                    + "that rounding decides the answer.";
            solution = new Solution(QuadraticStatus.Undecided, feasible, advice);
        }

        return solution with { Method = method };
    }

    // A row that only seems dependent may forbid one of the directions found.
    private bool IsTrustworthy(Solution solution, StationarySystem system) =>
        solution.Kind == DescentKind.NegativeCurvature
            ? system.NegativeCount > space.DoubtfulRows()
            : space.DoubtfulRows() == 0
                && (solution.Status == QuadraticStatus.Minimizer || tolerance <= LoosestTolerance);

    private IEnumerable<Halfspace>? Conflict()
    {
        double[] shortest = space.ShortestSolution([.. problem.Constraints.Select(constraint => constraint.Limit)]);
        for (int position = space.Rank; position < space.Count; position++)
        {
            var row = problem.Constraints[space.Order[position]];
            double[] shares = space.Combination(position);
            double allowed =
                16 * problem.RateTolerance * (1 + Vectors.SumOfMagnitudes(shares)) * Vectors.Norm(shortest);
            if (Math.Abs(row.Slack(shortest)) <= allowed) continue;
            var involved = space.Order.Take(space.Rank).Where((_, k) => Math.Abs(shares[k]) > tolerance);
            return [row, .. involved.Select(k => problem.Constraints[k])];
        }

        return null;
    }

    private Solution? Saddle(StationarySystem system)
    {
        double[] direction = Feasible(system.NegativeDirection());
        if (!(problem.Hessian.QuadraticForm(direction) < -tolerance / 2)) return null;
        if (Vectors.Dot(problem.Gradient(feasible), direction) > 0) Vectors.Scale(direction, -1);
        return Solution.Unbounded(feasible, direction, DescentKind.NegativeCurvature);
    }

    private Solution? Convex(StationarySystem system)
    {
        double[][] directions = [.. system.LevelDirections.Select(direction => Feasible([.. direction]))];
        if (!directions.All(direction => Math.Abs(problem.Hessian.QuadraticForm(direction)) <= 4 * tolerance))
            return null;
        var level = PivotedQr.Factor(DenseBlock.FromColumns(problem.Size, directions));
        if (Stationary(system, level) is not { } x) return null;

        // Lemma 2.1: what is left of the gradient lies along the level directions, and it is the steepest ray.
        double[] gradient = problem.Gradient(x), ray = [.. gradient];
        level.ProjectOntoComplement(ray);
        Vectors.AddScaled(ray, -1, gradient);
        if (level.Rank > 0 && Vectors.Norm(ray) > SlopeTolerance(x))
            return Solution.Unbounded(feasible, Feasible(ray), DescentKind.Linear);
        var solution = level.Rank == 0
            ? new Solution(QuadraticStatus.Minimizer, x,
                "The curvature is positive in every feasible direction, so the minimizer is unique.")
            : new Solution(QuadraticStatus.WeakMinimizer, x, $"The minimizers form a flat of dimension {level.Rank}.");
        return solution with { Multipliers = space.Multipliers(gradient) };
    }

    // Iterative refinement. Steps keep clear of the level directions, so all methods reach the same weak minimizer.
    private double[]? Stationary(StationarySystem system, PivotedQr level)
    {
        double[] x = [.. feasible];
        for (int round = 0; round < MostRefinements; round++)
        {
            double[] residual = problem.Gradient(x);
            space.Project(residual);
            level.ProjectOntoComplement(residual);
            if (round > 1 && Vectors.Norm(residual) <= SlopeTolerance(x)) return x;
            double[] step = system.Step(residual);
            level.ProjectOntoComplement(step);
            Vectors.AddScaled(x, 1, step);
            Realign(x);
        }

        return null;
    }

    private double SlopeTolerance(double[] x) =>
        tolerance * problem.GradientSize(Math.Max(Vectors.Norm(x), Vectors.Norm(feasible)));

    private void Realign(double[] x) =>
        Vectors.AddScaled(
            x, -1, space.ShortestSolution([.. problem.Constraints.Select(constraint => constraint.Slack(x))]));

    private double[] Feasible(double[] direction)
    {
        space.Project(direction);
        Vectors.Normalize(direction);
        return direction;
    }
}
