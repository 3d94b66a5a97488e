using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Constrained;

/// <summary>What one of Morrow's tests found, before any margin is applied.</summary>
/// <param name="Curvature">Along the direction or, without one, the lowest; NaN if the test broke down.</param>
/// <param name="Direction">If the test failed, a feasible unit direction.</param>
internal sealed record Finding(double Curvature, double[]? Direction = null)
{
    private const int LanczosSteps = 30;

    public static Finding Breakdown { get; } = new(double.NaN);

    /// <summary>An error of the test itself in a curvature that it calls positive, beyond the common margin.</summary>
    public double Error { get; init; }

    public int? NegativeEigenvalues { get; init; }

    /// <summary>
    /// The test passed. Positive pivots can still hide a tiny eigenvalue, so it is estimated from the inverse that the
    /// test's factors apply, which costs no product.
    /// </summary>
    public static Finding Passed(int size, Func<double[], double[]> inverse) =>
        new(1 / Lanczos.LargestEigenvalue(size, LanczosSteps, inverse));

    /// <summary>The test failed along a direction in the null space's coordinates.</summary>
    public static Finding Failed(ReducedHessian hessian, double[] reduced)
    {
        Vectors.Normalize(reduced);
        return new(Vectors.Dot(reduced, hessian.Times(reduced)), hessian.Space.Basis.Times(reduced));
    }
}
