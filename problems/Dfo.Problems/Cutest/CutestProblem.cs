using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Cutest;

/// <summary>An unconstrained problem whose formula gives its derivatives too.</summary>
internal sealed record CutestProblem(
    string Name, string Description, double[] Start, Func<HyperDual[], HyperDual> Formula)
{
    public double Value(double[] x) => Formula(Array.ConvertAll(x, entry => (HyperDual)entry)).Value;

    public (Vector<double> Gradient, Matrix<double> Hessian) Derivatives(double[] x)
    {
        var gradient = Vector<double>.Build.Dense(x.Length);
        var hessian = Matrix<double>.Build.Dense(x.Length, x.Length);
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                var result = Formula(
                    [.. x.Select((entry, k) => new HyperDual(entry, k == i ? 1 : 0, k == j ? 1 : 0, 0))]);
                (gradient[i], hessian[i, j], hessian[j, i]) = (result.First, result.Mixed, result.Mixed);
            }
        }

        return (gradient, hessian);
    }

    /// <summary>
    /// The start and the points after each full Newton step, with their Hessians, for as long as they are finite.
    /// </summary>
    public IEnumerable<(double[] X, Matrix<double> Hessian)> NewtonIterates()
    {
        for (double[] x = Start; ;)
        {
            var (gradient, hessian) = Derivatives(x);
            if (!hessian.ForAll(double.IsFinite)) yield break;
            yield return (x, hessian);
            x = (Vector<double>.Build.Dense(x) - hessian.LU().Solve(gradient)).ToArray();
        }
    }
}
