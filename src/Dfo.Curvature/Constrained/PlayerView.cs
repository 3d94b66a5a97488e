using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// A problem as one player sees it: a function of the step from the point, in that player's scaled variables. It counts
/// evaluations, and answers null when one fails or none is left.
/// </summary>
internal sealed class PlayerView(
    Player player, double[] point, double[] scale, int budget, CancellationToken cancellation)
{
    private readonly int[] variables = [.. player.Variables];
    private readonly EqualityProblem problem = player.Problem;
    private int? constraintCount;

    public int Size => variables.Length;

    public bool HasGradients => problem.Gradient is not null;

    /// <summary>The length of the player's part of the point, in the scaled variables.</summary>
    public double Extent => Vectors.Norm([.. variables.Select(i => point[i] / scale[i])]);

    public int Evaluations { get; private set; }

    /// <summary>Whether a point was declined because nothing remained.</summary>
    public bool Exhausted { get; private set; }

    public string WhyUnfinished => !Exhausted
        ? "An evaluation at or near the point failed, or its differences overflow."
        : cancellation.IsCancellationRequested ? "The check was cancelled."
        : $"The budget of {budget} evaluations ended before the check did.";

    /// <summary>c at the point itself. It goes with the first gradient, and is not counted apart from it.</summary>
    public double[]? ConstraintsAtPoint() => Finite(Constraints(new double[Size]));

    /// <summary>f followed by c.</summary>
    public double[]? Values(double[] step) =>
        Pay() ? Finite([problem.Objective!(At(step)), .. Constraints(step)]) : null;

    /// <summary>The gradients of f and then of each constraint, as columns.</summary>
    public DenseBlock? Gradients(double[] step)
    {
        if (!Pay()) return null;
        List<double[]> gradients = [problem.Gradient!(At(step)) ?? []];
        if (problem.Jacobian is not null) gradients.AddRange(problem.Jacobian(At(step))?.ToRowArrays() ?? []);
        RequireCount(gradients.Count - 1);
        if (gradients.Find(gradient => gradient.Length != point.Length) is { } wrong)
        {
            throw new ArgumentException(
                $"A gradient or a row of the Jacobian has {wrong.Length} entries for {point.Length} variables.");
        }
        double[][] own = [.. gradients.Select(gradient => Array.ConvertAll(variables, i => gradient[i] * scale[i]))];
        return own.All(gradient => Finite(gradient) is not null) ? DenseBlock.FromColumns(Size, own) : null;
    }

    /// <summary>A unit direction over all the variables, unscaled.</summary>
    public IReadOnlyList<double> InUserVariables(double[] direction)
    {
        double[] full = Permutations.Scatter(
            [.. direction.Select((entry, k) => entry * scale[variables[k]])], variables, point.Length);
        Vectors.Normalize(full);
        return Array.AsReadOnly(full);
    }

    private static double[]? Finite(double[] values) => values.All(double.IsFinite) ? values : null;

    private bool Pay()
    {
        Exhausted |= cancellation.IsCancellationRequested || Evaluations == budget;
        if (!Exhausted) Evaluations++;
        return !Exhausted;
    }

    private double[] At(double[] step)
    {
        double[] x = [.. point];
        for (int k = 0; k < Size; k++) x[variables[k]] += step[k] * scale[variables[k]];
        return x;
    }

    private double[] Constraints(double[] step)
    {
        double[] values = [.. problem.Constraints?.Invoke(At(step)) ?? []];
        RequireCount(values.Length);
        return values;
    }

    private void RequireCount(int count)
    {
        if (count != (constraintCount ??= count))
        {
            throw new ArgumentException(
                $"The number of constraints, or of the Jacobian's rows, was {constraintCount} and is now {count}.");
        }
    }
}
