using Dfo.Curvature.Factorizations;

namespace Dfo.Models;

/// <summary>
/// Generalized least squares: explains values at steps U by a free gradient g and a remainder of covariance K, so that
/// y = U·g + K·α with Uᵀα = 0.
/// </summary>
internal sealed class Regression(int capacity, int size)
{
    // Relative to each diagonal entry. It keeps K definite when the points outnumber the terms that matter.
    private const double Jitter = 1e-12;

    private readonly double[][] factor = Rows.Triangle(capacity);
    private readonly double[][] basis = Rows.Create(size, capacity);
    private readonly double[][] triangle = Rows.Triangle(size);
    private readonly double[][] precision = Rows.Triangle(capacity);
    private readonly double[][] scratch = Rows.Create(capacity, capacity);
    private int count;

    /// <summary>The values left over once the gradient is determined.</summary>
    public int Freedom => count - size;

    /// <summary>The part of the negative log-likelihood that does not depend on the values.</summary>
    public double LogVolume { get; private set; }

    /// <summary>Factors K = L·Lᵀ and L⁻¹U = Q·R. False if K is not finite.</summary>
    public bool Factor(Covariance covariance, double[][] steps, int points)
    {
        count = points;
        for (double added = Jitter; ; added *= 100)
        {
            if (added > 1) return false;
            covariance.Sum(factor, added);
            if (Cholesky.Factor(factor.AsSpan(0, count))) break;
        }

        LogVolume = 0;
        for (int i = 0; i < count; i++) LogVolume += Math.Log(factor[i][i]);
        for (int k = 0; k < size; k++)
        {
            var column = basis[k].AsSpan(0, count);
            for (int i = 0; i < count; i++) column[i] = steps[i][k];
            Cholesky.Forward(factor, column);
            double before = Vectors.Norm(column);
            RemoveBasis(column, triangle[k].AsSpan(0, k));
            triangle[k][k] = Vectors.Normalize(column);

            // No point has moved this way, so the gradient gets no component there.
            if (triangle[k][k] > 1e-11 * before)
            {
                LogVolume += Math.Log(triangle[k][k]);
                continue;
            }

            column.Clear();
            triangle[k][k] = double.PositiveInfinity;
        }

        return true;
    }

    /// <summary>yᵀα, which measures how unlikely the values are. Both arguments are overwritten.</summary>
    public double Misfit(Span<double> values, Span<double> gradient)
    {
        Cholesky.Forward(factor, values);
        RemoveBasis(values, gradient);
        return Rows.Dot(values, values);
    }

    /// <summary>Replaces the values with α, writes g, and returns the misfit.</summary>
    public double Solve(Span<double> values, Span<double> gradient)
    {
        double misfit = Misfit(values, gradient);
        Cholesky.Backward(triangle, gradient);
        Cholesky.Backward(factor, values);
        return misfit;
    }

    /// <summary>The lower triangle of the matrix that maps y to α. It uses up the factors.</summary>
    public double[][] Precision()
    {
        Cholesky.Invert(factor.AsSpan(0, count), precision, scratch);
        for (int k = 0; k < size; k++)
        {
            Cholesky.Backward(factor, basis[k].AsSpan(0, count));
            for (int i = 0; i < count; i++) scratch[i][k] = basis[k][i];
        }

        for (int i = 0; i < count; i++)
        {
            var products = basis[0].AsSpan(0, i + 1);
            Rows.Multiply(scratch, scratch[i].AsSpan(0, size), products);
            Rows.AddTo(precision[i], -1, products);
        }

        return precision;
    }

    private void RemoveBasis(Span<double> vector, Span<double> components)
    {
        for (int k = 0; k < components.Length; k++)
        {
            components[k] = Rows.Dot(vector, basis[k]);
            Rows.AddTo(vector, -components[k], basis[k].AsSpan(0, count));
        }
    }
}
