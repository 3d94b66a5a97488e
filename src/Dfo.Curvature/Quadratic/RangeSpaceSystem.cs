using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>The range-space method, from the factors of H and of AH⁻¹Aᵀ (Conn and Gould, section 3.4).</summary>
internal sealed class RangeSpaceSystem : StationarySystem
{
    private readonly Ldlt hessian;
    private readonly DenseBlock normals;

    private RangeSpaceSystem(Ldlt hessian, DenseBlock normals, DenseBlock images, double tolerance)
        : base(normals.TransposeTimes(images), weights => images.Times(weights), Reach(images), tolerance) =>
        (this.hessian, this.normals) = (hessian, normals);

    public override int NegativeCount => hessian.Inertia.Negative + WithSign(Pivots, 1).Length - normals.Columns;

    /// <summary>
    /// How many of H's negative vectors the last <see cref="NegativeDirection"/> needed: at most t − a₊ + 1.
    /// </summary>
    public int HessianVectorsUsed { get; private set; }

    /// <summary>Takes Aᵀ, with independent columns.</summary>
    /// <exception cref="ArgumentException">The Hessian is singular to within rounding.</exception>
    public static RangeSpaceSystem Create(DenseBlock hessian, DenseBlock normals, double tolerance)
    {
        var factors = Ldlt.Factor(hessian, 64 * Roundoff.Relative(hessian.Rows) * hessian.SymmetricNormBound());
        return factors.Inertia.Zero == 0
            ? new RangeSpaceSystem(factors, normals, factors.Solve(normals), tolerance)
            : throw new ArgumentException(
                "The range-space method needs a nonsingular Hessian, but this one is singular "
                + $"(rank {hessian.Rows - factors.Inertia.Zero} of {hessian.Rows}). "
                + "Use the null-space or the Lagrangian method.");
    }

    public override double[] Step(double[] gradient)
    {
        double[] free = hessian.Solve(gradient), step = Lift(Solve(normals.TransposeTimes(free)));
        Vectors.AddScaled(step, -1, free);
        return step;
    }

    // Equation (3.7). The positive vectors of AH⁻¹Aᵀ go first, since the factor holds their columns for nothing; then
    // as few of H's negative vectors as it takes, lowest position first, since those are the cheapest.
    public override double[] NegativeDirection()
    {
        int[] positive = WithSign(Pivots, 1), negative = WithSign(hessian.Pivots, -1);
        var fromHessian = negative.Select(
            position => normals.TransposeTimes(hessian.Combine(Vectors.Unit(hessian.Size, position))));
        double[] shares = Dependence(normals.Columns, positive.Select(Factors.FactorColumn).Concat(fromHessian));
        HessianVectorsUsed = Math.Max(0, shares.Length - positive.Length);
        double[] weights = [.. shares.Zip(positive, (share, position) => share / Pivots[position])];
        double[] direction = Lift(Factors.Combine(Permutations.Scatter(weights, positive, Pivots.Length)));
        Vectors.AddScaled(
            direction, 1, hessian.Combine(Permutations.Scatter(shares.AsSpan(weights.Length), negative, hessian.Size)));
        return direction;
    }

    private static double Reach(DenseBlock images) =>
        Enumerable.Range(0, images.Columns).Sum(j => Vectors.Dot(images.Column(j), images.Column(j)));
}
