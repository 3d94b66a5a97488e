using Dfo.Curvature.Factorizations;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Constrained;

/// <summary>Asks whether dᵀHd is negative for some d with Ad = 0. The rows of A may be dependent.</summary>
public static class NullSpaceCheck
{
    /// <summary>Tests a symmetric matrix, treated as dense, in O(N³) time. Thread-safe.</summary>
    /// <exception cref="ArgumentException">
    /// The Hessian is not square and symmetric, an entry is not finite, the sizes differ, or an option is invalid.
    /// </exception>
    public static NullSpaceResult Run(
        Matrix<double> hessian, Matrix<double> equalities, NullSpaceOptions? options = null)
    {
        (options ??= new NullSpaceOptions()).Validate();
        DenseBlock h = DenseArguments.Symmetric(hessian, "Hessian");
        DenseBlock a = DenseArguments.Matrix(equalities, "equalities");
        if (a.Columns != h.Rows)
            throw new ArgumentException($"The equalities have {a.Columns} columns for {h.Rows} variables.");
        var result = Judgement.Reach(new ReducedHessian(new NullSpace(a.Transpose()), h), options);
        return result.Verdict == Verdict.Inconclusive ? LastResorts.Apply(result, h, a, options.Epsilon) : result;
    }

    /// <summary>
    /// Tests a Hessian that is known only through its products with unit vectors, one at a time. A product that is not
    /// finite makes the verdict inconclusive, and whatever asymmetry the products show widens the margin.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An entry is not finite, an option is invalid, or a product has the wrong length.
    /// </exception>
    public static NullSpaceResult Run(
        Func<double[], double[]> hessianTimes, Matrix<double> equalities, NullSpaceOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(hessianTimes);
        (options ??= new NullSpaceOptions()).Validate();
        var a = DenseArguments.Matrix(equalities, "equalities");
        return Judgement.Reach(new ReducedHessian(new NullSpace(a.Transpose()), hessianTimes), options);
    }
}
