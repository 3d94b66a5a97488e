using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Constrained;

/// <summary>The first-order picture of a problem at a point, and how far it can be trusted.</summary>
internal abstract class LocalModel
{
    private readonly DenseBlock gradients;
    private readonly double[] errors;

    /// <summary>Estimates the multipliers by least squares.</summary>
    /// <param name="constraints">c at the point.</param>
    /// <param name="gradients">The gradients of f and then of each constraint, as columns.</param>
    /// <param name="errors">The error in each of those gradients.</param>
    protected LocalModel(double[] constraints, DenseBlock gradients, double[] errors)
    {
        (Constraints, this.gradients, this.errors) = (constraints, gradients, errors);
        Space = new NullSpace(gradients.Slice(0, 1));
        Multipliers = Space.Multipliers(gradients.Column(0));
        Weights = [1, .. Multipliers.Select(multiplier => -multiplier)];
        Residual = gradients.Column(0).ToArray();
        Space.Project(Residual);
    }

    public double[] Constraints { get; }

    public NullSpace Space { get; }

    public double[] Multipliers { get; }

    /// <summary>The Lagrangian's gradient.</summary>
    public double[] Residual { get; }

    public double ResidualError => Weighted(errors);

    /// <summary>The sine of the angle between the measured tangent space and the true one, at most.</summary>
    public double Angle => Space.Angle(Vectors.Norm(Space.PerUnitLength(errors.AsSpan(1))));

    /// <summary>The length of the shortest step that mends the linearized constraints.</summary>
    public double Distance => Vectors.Norm(Space.ShortestSolution(Constraints));

    /// <summary>What noise in the constraints' values adds to <see cref="Distance"/>.</summary>
    public double DistanceError =>
        Vectors.Norm(Space.PerUnitLength([.. Constraints.Select(_ => ValueNoise)])) / Space.SmallestSingularValue;

    /// <summary>
    /// The same for the constraints one by one, which needs no rank. One without a gradient goes by its value.
    /// </summary>
    public double DistanceToFarthestConstraint => Constraints.Select((value, k) =>
    {
        double slope = Vectors.Norm(gradients.Column(k + 1));
        return Math.Max(0, Math.Abs(value) - ValueNoise) / (slope > errors[k + 1] ? slope : 1);
    }).DefaultIfEmpty().Max();

    /// <summary>The size of the objective's gradient here and a unit step away.</summary>
    public double GradientSize => Vectors.Norm(gradients.Column(0)) + HessianNorm;

    /// <summary>The Lagrangian's coefficients on f and on each constraint.</summary>
    protected double[] Weights { get; }

    protected double ValueNoise { get; init; }

    /// <summary>An estimate for the Lagrangian's Hessian.</summary>
    protected double HessianNorm { get; init; }

    /// <summary>An estimate for each constraint's Hessian.</summary>
    protected double[] ConstraintBends { get; init; } = [];

    public abstract NullSpaceResult TestCurvature(OptimalityOptions options);

    /// <summary>The size in the Lagrangian of quantities given for f and each constraint.</summary>
    protected double Weighted(IEnumerable<double> sizes) =>
        sizes.Zip(Weights, (size, weight) => size * Math.Abs(weight)).Sum();

    /// <summary>
    /// How far the curvature here can be from that at the stationary point which the user means. A residual slope r
    /// puts that point r/λ away, where the curvature differs by Lr/λ; as in Kantorovich's theorem, the sign of λ is
    /// safe only if λ² &gt; 4Lr. This is what keeps x³ from passing near 0. The constraints' bending adds to L, since
    /// it turns the tangent space and moves the multipliers.
    /// </summary>
    protected double Displacement(double lipschitz)
    {
        double bend = Vectors.MaxMagnitude(Space.PerUnitLength(ConstraintBends)) / Space.SmallestSingularValue;
        double change = lipschitz + (3 * HessianNorm * bend), distance = Distance + DistanceError;
        double slope = Vectors.Norm(Residual) + ResidualError + (HessianNorm * distance);
        return (2 * Math.Sqrt(change * slope)) + (change * distance)
            + (bend * ResidualError) + (2 * Angle * HessianNorm);
    }
}
