using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// A running mean of the models' Hessians, in the frame's coordinates. With many variables the fit has too few points
/// for a whole Hessian, and this keeps what the points that it had to drop have shown.
/// </summary>
internal sealed class HessianMemory(int size)
{
    private const double Rate = 0.1;

    private readonly double[][] hessian = Rows.Create(size, size);
    private readonly double[][] product = Rows.Create(size, size);
    private readonly double[] image = new double[size];

    public void Clear()
    {
        foreach (double[] row in hessian) Array.Clear(row);
    }

    public void Blend(double[][] latest, double factor)
    {
        for (int k = 0; k < size; k++)
        {
            Vectors.Scale(hessian[k], 1 - Rate);
            Rows.AddTo(hessian[k], Rate * factor, latest[k]);
        }
    }

    /// <summary>½sᵀHs.</summary>
    public double Rise(double[] step)
    {
        Rows.Multiply(hessian, step, image);
        return 0.5 * Rows.Dot(image, step);
    }

    public void AddTo(double[][] matrix, double factor)
    {
        for (int k = 0; k < size; k++) Rows.AddTo(matrix[k], factor, hessian[k]);
    }

    /// <summary>Follows the frame's axes when a symmetric matrix T mixes them: H becomes T·H·T.</summary>
    public void Transform(double[][] mixing)
    {
        for (int k = 0; k < size; k++) Rows.Multiply(hessian, mixing[k], product[k]);
        for (int k = 0; k < size; k++) Rows.Multiply(mixing, product[k], hessian[k]);
    }
}
