using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// A quadratic program in a step d from a feasible point, with ‖offset + d‖ ≤ radius on its leading entries. The ball's
/// multiplier σ shifts the Hessian, and each shift is a run of the active-set method from where the last one ended.
/// </summary>
internal sealed class BallProgram(
    DenseBlock hessian, double[] gradient, IReadOnlyList<Halfspace> constraints, double[] offset, double radius)
{
    /// <summary>The callers' models are not accurate enough for a more exact length to matter.</summary>
    public const double Accuracy = 0.01;

    private const int MostShifts = 14;

    /// <summary>Normals come from fitted models, so those that agree to this are one constraint.</summary>
    private const double RateTolerance = 1e-10;

    /// <summary>
    /// One for each constraint, such that the gradient is their combination of the normals; null if unknown.
    /// </summary>
    public double[]? Multipliers { get; private set; }

    /// <summary>The ball's multiplier. Its value before solving is the first guess.</summary>
    public double Shift { get; set; }

    public double Value(double[] d) => Vectors.Dot(gradient, d) + (0.5 * hessian.QuadraticForm(d));

    public double[] Solve()
    {
        double size = (Vectors.Norm(gradient) / radius) + hessian.SymmetricNormBound();
        double[] inside = new double[gradient.Length], start = inside;
        double[]? outside = null;
        double low = double.NegativeInfinity, high = double.PositiveInfinity;
        for (int attempt = 0; attempt < MostShifts && double.IsNormal(size); attempt++)
        {
            var (d, drift, multipliers) = SolveShifted(start);
            double length = Length(d);
            if (length <= (1 + Accuracy) * radius)
            {
                (inside, start, high, Multipliers) = (d, d, Shift, multipliers ?? Multipliers);
                if (Shift == 0 || length >= (1 - Accuracy) * radius) return d;
            }
            else
            {
                (outside, low) = (d, Shift);
                if (length < 4 * radius) (start, Multipliers) = (d, Multipliers ?? multipliers);
            }

            if (high <= Math.Max(1.01 * low, 1e-14 * size)) break;
            double next = drift is null ? double.NaN : Shift + Change(d, drift);
            Shift = next > Math.Max(low, 0) && next < high ? next
                : low < 0 ? 0
                : double.IsFinite(high) ? (low > 0 ? Math.Sqrt(low * high) : high / 30)
                : Math.Max(10 * low, 0.1 * size);
        }

        // The length jumps at this shift, as in the hard case, and the step lies between the two.
        if (outside is null) return inside;
        double[] between = Crossing(inside, [.. outside.Zip(inside, (a, b) => a - b)]);
        return Value(between) < Value(inside) ? between : inside;
    }

    /// <summary>A local minimizer, or a far point on a ray of descent; and how it drifts as the shift grows.</summary>
    private (double[] Step, double[]? Drift, double[]? Multipliers) SolveShifted(double[] start)
    {
        var shifted = hessian.Copy();
        double[] slope = [.. gradient];
        for (int i = 0; i < offset.Length; i++)
            (shifted[i, i], slope[i]) = (shifted[i, i] + Shift, slope[i] + (Shift * offset[i]));
        var problem = new ScaledProblem(shifted, slope, constraints, start) { RateTolerance = RateTolerance };
        var (solution, working) = ActiveSetMethod.Descend(problem);
        double[] d = solution.X!;
        if (!Array.TrueForAll(d, double.IsFinite)) return (start, null, null);
        if (solution.Direction is { } ray)
        {
            Vectors.AddScaled(d, 1e3 * (radius + Length(d)), ray);
            return (d, null, null);
        }

        double[] drift = working.NewtonStep([.. Position(d), .. new double[d.Length - offset.Length]]);
        Vectors.Scale(drift, 1 / problem.ObjectiveScale);
        return (d, drift, solution.Multipliers is { } found ? Vectors.Scaled(found, problem.ObjectiveScale) : null);
    }

    /// <summary>
    /// The change of shift that reaches the sphere, if the part of the point that drifts shrinks as 1/(λ + change).
    /// </summary>
    private double Change(double[] d, double[] drift)
    {
        double[] point = Position(d);
        double rate = -Rows.Dot(point, drift), squared = Rows.Dot(drift.AsSpan(0, offset.Length), drift);
        double moving = rate * rate / squared, room = (radius * radius) - (Rows.Dot(point, point) - moving);
        return rate / squared * (Math.Sqrt(moving / room) - 1);
    }

    private double[] Crossing(double[] from, double[] direction)
    {
        double[] point = Position(from), crossing = [.. from];
        double along = Rows.Dot(point, direction), squared = Rows.Dot(direction.AsSpan(0, offset.Length), direction);
        double room = Math.Max(0, (radius * radius) - Rows.Dot(point, point));
        double share = (Math.Sqrt((along * along) + (squared * room)) - along) / squared;
        if (share > 0) Vectors.AddScaled(crossing, Math.Min(1, share), direction);
        return crossing;
    }

    private double[] Position(double[] d) => [.. offset.Select((entry, i) => entry + d[i])];

    private double Length(double[] d) => Vectors.Norm(Position(d));
}
