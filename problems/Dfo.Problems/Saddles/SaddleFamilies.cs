using static Dfo.Problems.Formula;

namespace Dfo.Problems.Saddles;

/// <summary>Three objectives with strict saddles, each defined by a matrix M that is given by its rows.</summary>
internal static class SaddleFamilies
{
    /// <summary>½xᵀMx + ¼‖x‖⁴, with a saddle at 0 if M is indefinite.</summary>
    public static Func<double[], double> Quartic(double[][] matrix) =>
        x => Dot(x, Times(matrix, x)) / 2 + Square(Squares(x)) / 4;

    /// <summary>¼‖x‖⁴ − ½xᵀMx, stationary at √λ·v for each eigenpair with λ &gt; 0.</summary>
    public static Func<double[], double> Eigen(double[][] matrix) =>
        x => Square(Squares(x)) / 4 - Dot(x, Times(matrix, x)) / 2;

    /// <summary>‖L·Rᵀ − M‖² in the Frobenius norm, where x holds L and then R, two columns each, row by row.</summary>
    public static Func<double[], double> Factor(double[][] matrix) => x => Sum(0, matrix.Length - 1, i =>
        Sum(0, matrix[i].Length - 1, j =>
        {
            int left = 2 * i, right = 2 * (matrix.Length + j);
            return Square(x[left] * x[right] + x[left + 1] * x[right + 1] - matrix[i][j]);
        }));
}
