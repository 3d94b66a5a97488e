using Dfo.Curvature.Factorizations;
using static Dfo.Curvature.Nesa.Wording;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// Asks whether a point minimizes an objective under nonlinear equality constraints, and if not, which way is down.
/// </summary>
public static class OptimalityCheck
{
    // Past this angle between the measured tangent space and the true one, the constraints count as dependent.
    private const double LargestAngle = 0.1;

    /// <summary>
    /// Checks feasibility, the constraints' rank, stationarity and curvature, in that order. For N variables and M
    /// constraints it takes at most N − M + 5 gradients or, with values alone, about 2N + (N − M)(N − M + 3)/2 + 20
    /// values. The margin is an estimate. A cancellation gives an inconclusive result.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The problem, the point or an option is invalid, or a function's result has the wrong size.
    /// </exception>
    public static OptimalityResult AtPoint(
        EqualityProblem problem,
        IReadOnlyList<double> x,
        OptimalityOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(x);
        var alone = new Player { Problem = problem, Variables = [.. Enumerable.Range(0, x.Count)] };
        return AtEquilibrium([alone], x, options, cancellationToken).Players[0];
    }

    /// <summary>
    /// Checks each player's problem in its own variables, with the others' held fixed (Morrow, section 2.2).
    /// </summary>
    /// <exception cref="ArgumentException">
    /// As for <see cref="AtPoint"/>, or a variable is out of range or has two players.
    /// </exception>
    public static EquilibriumResult AtEquilibrium(
        IEnumerable<Player> players, IReadOnlyList<double> x, OptimalityOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(players);
        ArgumentNullException.ThrowIfNull(x);
        (options ??= new OptimalityOptions()).Validate();
        double[] point = DenseArguments.Vector(x, x.Count, "point");
        double[] scale = DenseArguments.Vector(options.Scale ?? x.Select(_ => 1.0), x.Count, "scale");
        if (!scale.All(size => size > 0)) throw new ArgumentException("Every entry of the scale must be positive.");
        Player[] all = [.. players];
        Validate(all, x.Count);
        return new EquilibriumResult([.. all.Select(player =>
        {
            var view = new PlayerView(player, point, scale, options.Budget ?? int.MaxValue, cancellationToken);
            return Check(view, options) with { Evaluations = view.Evaluations };
        })]);
    }

    private static void Validate(Player[] players, int n)
    {
        if (players.Length == 0) throw new ArgumentException("There are no players.");
        HashSet<int> taken = [];
        foreach (var player in players)
        {
            if (player is not { Problem: not null, Variables.Count: > 0 })
                throw new ArgumentException("A problem is null or has no variables.");
            player.Problem.Validate();
            foreach (int variable in player.Variables)
            {
                if (variable < 0 || variable >= n)
                    throw new ArgumentException($"There is no variable {variable}; they count from 0 to {n - 1}.");
                if (!taken.Add(variable)) throw new ArgumentException($"Variable {variable} is chosen twice.");
            }
        }
    }

    private static OptimalityResult Check(PlayerView view, OptimalityOptions options)
    {
        LocalModel? model = view.HasGradients ? GradientModel.Measure(view) : ValueModel.Measure(view, options.Noise);
        if (model is null) return new OptimalityResult { Message = view.WhyUnfinished };
        var result = new OptimalityResult
        {
            Multipliers = Array.AsReadOnly(model.Multipliers),
            ConstraintNorm = Vectors.Norm(model.Constraints),
            GradientNorm = Vectors.Norm(model.Residual),
        };
        if (FirstOrderFault(model, options.Tolerance) is var (status, message))
        {
            var downhill = status == OptimalityStatus.NotStationary
                ? view.InUserVariables([.. model.Residual.Select(entry => -entry)])
                : null;
            return result with { Status = status, Direction = downhill, Message = message };
        }

        var curvature = model.Space.Dimension == 0 ? Judgement.NoDirection : model.TestCurvature(options);
        result = result with { Curvature = curvature with { Rank = model.Space.Rank }, Message = curvature.Message };
        if (curvature.Direction is null)
        {
            if (curvature.StrictlyPositive) return result with { Status = OptimalityStatus.Minimizer };
            return double.IsNaN(curvature.Margin) ? result with { Message = view.WhyUnfinished } : result;
        }

        double[] direction = [.. curvature.Direction];
        if (Vectors.Dot(direction, model.Residual) > 0) Vectors.Scale(direction, -1);
        return result with { Status = OptimalityStatus.Saddle, Direction = view.InUserVariables(direction) };
    }

    private static (OptimalityStatus, string)? FirstOrderFault(LocalModel model, double tolerance)
    {
        string length = Number(Vectors.Norm(model.Constraints));
        bool isRegular = model.Space.Rank == model.Space.Count && model.Angle < LargestAngle;
        double distance = isRegular ? model.Distance : model.DistanceToFarthestConstraint;
        if (distance > tolerance + (isRegular ? model.DistanceError : 0))
        {
            return (OptimalityStatus.Infeasible,
                $"The constraints have length {length}, which takes a step "
                + $"above the tolerance {Number(tolerance)} to mend.");
        }
        if (!isRegular)
        {
            return (OptimalityStatus.DependentConstraints,
                "The constraints' gradients are dependent, to the accuracy that they are known; "
                + "dropping a redundant constraint, or less noise, could settle it.");
        }

        double slope = Vectors.Norm(model.Residual), allowed = (tolerance * model.GradientSize) + model.ResidualError;
        return slope > allowed
            ? (OptimalityStatus.NotStationary,
                $"The slope along the constraints is {Number(slope)}, "
                + $"above the {Number(allowed)} that the tolerance allows.")
            : null;
    }
}
