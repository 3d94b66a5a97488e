using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// A quadratic program in units in which norms are fair measures of rounding: no variable's coefficients are all tiny,
/// and the Hessian's norm is about 1. Every factor is a power of 2, so scaling itself rounds nothing.
/// </summary>
internal sealed class ScaledProblem
{
    private readonly double[] scale;
    private readonly double objectiveScale;
    private readonly int sources;

    public ScaledProblem(DenseBlock hessian, double[] gradient, Polyhedron region, double[] start)
        : this(hessian, gradient, region, start, Equilibration.Units(hessian, gradient, region, start))
    {
    }

    public ScaledProblem(DenseBlock hessian, double[] gradient, Polyhedron region, double[] start, double[] units)
        : this(hessian, gradient, Halfspace.Of(region, units), start, units) => sources = Size + region.Linear.Count;

    /// <summary>For a caller whose variables are in fair units already.</summary>
    public ScaledProblem(DenseBlock hessian, double[] gradient, IReadOnlyList<Halfspace> constraints, double[] start)
        : this(hessian, gradient, constraints, start, [.. start.Select(_ => 1.0)])
    {
    }

    private ScaledProblem(
        DenseBlock hessian, double[] gradient, IReadOnlyList<Halfspace> constraints, double[] start, double[] units)
    {
        scale = units;
        RateTolerance = 64 * Roundoff.Relative(Size);
        Start = ToScaled(start);
        Constraints = constraints;
        Hessian = hessian.Copy();
        for (int j = 0; j < Size; j++)
        {
            for (int i = 0; i < Size; i++) Hessian[i, j] *= scale[i] * scale[j];
        }

        double norm = Hessian.SymmetricNormBound();
        objectiveScale = double.IsNormal(norm) ? Math.ScaleB(1, Math.ILogB(norm)) : 1;
        Hessian.Scale(1 / objectiveScale);
        HessianNorm = norm / objectiveScale;
        Linear = [.. gradient.Select((entry, i) => entry * scale[i] / objectiveScale)];
    }

    public int Size => scale.Length;

    public IReadOnlyList<double> Units => scale;

    public double ObjectiveScale => objectiveScale;

    public double[] Start { get; }

    public DenseBlock Hessian { get; }

    /// <summary>An upper bound between 1 and 2, or 0 for a linear program.</summary>
    public double HessianNorm { get; }

    /// <summary>The gradient at the origin.</summary>
    public double[] Linear { get; }

    public IReadOnlyList<Halfspace> Constraints { get; }

    /// <summary>Below this, a unit normal's rate of change along a unit direction is rounding.</summary>
    public double RateTolerance { get; set; }

    /// <summary>Below this, the curvature along a unit direction is rounding.</summary>
    public double CurvatureTolerance => RateTolerance * HessianNorm;

    /// <summary>The size of the terms that make up the gradient at a point of the given length.</summary>
    public double GradientSize(double length) => Vectors.Norm(Linear) + (HessianNorm * length);

    public double[] Gradient(ReadOnlySpan<double> x)
    {
        double[] gradient = [.. Linear];
        VectorProduct.Add(gradient, 1, Hessian, x);
        return gradient;
    }

    public double[] ToScaled(IEnumerable<double> x) => [.. x.Select((entry, i) => entry / scale[i])];

    public double[] FromScaled(double[] x) => [.. x.Select((entry, i) => entry * scale[i])];

    /// <summary>From one multiplier per halfspace to one per variable, followed by one per linear constraint.</summary>
    public double[] UserMultipliers(double[] multipliers)
    {
        double[] user = new double[sources];
        foreach (var (k, constraint) in Constraints.Index())
            user[constraint.Source] += multipliers[k] * objectiveScale / constraint.Length;
        return user;
    }
}
