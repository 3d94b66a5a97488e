using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search.Views;

/// <summary>
/// Each output as g·u + Σ αᵢ·K(uᵢ, u). They share the kernel, so one more output costs one more product. Only a
/// weighted sum of them is ever collected into a polynomial.
/// </summary>
internal sealed class OutputModels(Design design, Covariance covariance, int size, int capacity, int count)
{
    private readonly Model sum = new(design, size, capacity);
    private readonly double[] kernel = new double[capacity];
    private readonly double[][] kernelSlopes = Rows.Create(size, capacity);
    private readonly double[] moves = new double[design.Loadings[0].Length];
    private readonly double[] squares = new double[design.Loadings[0].Length];
    private readonly double[] adjacent = new double[design.Loadings[0].Length];
    private readonly double[] work = new double[size];

    public double[][] Gradients { get; } = Rows.Create(count, size);

    public double[][] Alphas { get; } = Rows.Create(count, capacity);

    public void Rises(double[] u, List<int> outputs, double[] rises)
    {
        Rows.Combine(design.Loadings, u, moves);
        for (int j = 0; j < moves.Length; j++)
        {
            squares[j] = covariance[Term.Diagonal] * moves[j] * moves[j];
            adjacent[j] = j > 0 ? covariance[Term.Band] * moves[j] * moves[j - 1] : 0;
        }

        double squared = Rows.Dot(u, u);
        for (int i = 0; i < design.Count; i++)
        {
            double dot = Rows.Dot(u, design.Steps[i]), lengths = squared * design.SquaredLengths[i];
            kernel[i] = (dot * dot * (covariance[Term.Quadratic]
                + (dot * (covariance[Term.Cubic] + (dot * covariance[Term.Quartic])))))
                + (lengths * ((covariance[Term.RoundCubic] * dot) + (covariance[Term.RoundQuartic] * lengths)))
                + Rows.Dot(squares, design.Squares[i]) + Rows.Dot(adjacent, design.Adjacent[i]) + covariance.Offset;
        }

        foreach (int j in outputs)
            rises[j] = Rows.Dot(kernel.AsSpan(0, design.Count), Alphas[j]) + Rows.Dot(u, Gradients[j]);
    }

    public void Slopes(double[] u, List<int> outputs, double[][] slopes)
    {
        double squared = Rows.Dot(u, u);
        int points = squared > 0 ? design.Count : 0;
        Rows.Combine(design.Loadings, u, moves);
        for (int i = 0; i < points; i++) KernelSlope(i, u, squared);
        foreach (int j in outputs)
        {
            Rows.Multiply(kernelSlopes, Alphas[j].AsSpan(0, points), slopes[j]);
            Rows.AddTo(slopes[j], 1, Gradients[j]);
        }
    }

    /// <summary>Writes the gradient and the Hessian of a weighted sum of these outputs.</summary>
    public void Curvature(double[] u, List<int> outputs, double[] weights, double[] gradient, double[][] hessian)
    {
        var alpha = kernel.AsSpan(0, design.Count);
        alpha.Clear();
        Array.Clear(sum.Gradient);
        foreach (int j in outputs)
        {
            Rows.AddTo(alpha, weights[j], Alphas[j].AsSpan(0, design.Count));
            Rows.AddTo(sum.Gradient, weights[j], Gradients[j]);
        }

        sum.Assemble(covariance, alpha);
        sum.Expand(u, gradient, hessian);
    }

    private void KernelSlope(int i, double[] u, double squared)
    {
        double[] step = design.Steps[i], own = design.Squares[i], pairs = design.Adjacent[i];
        double dot = Rows.Dot(u, step), length = design.SquaredLengths[i];
        double diagonal = 2 * covariance[Term.Diagonal], band = covariance[Term.Band];
        for (int j = 0; j < moves.Length; j++)
        {
            double sides =
                (j > 0 ? pairs[j] * moves[j - 1] : 0) + (j + 1 < moves.Length ? pairs[j + 1] * moves[j + 1] : 0);
            squares[j] = (diagonal * own[j] * moves[j]) + (band * sides);
        }

        Rows.Multiply(design.Loadings, squares, work);
        double along = (dot * ((2 * covariance[Term.Quadratic])
            + (dot * ((3 * covariance[Term.Cubic]) + (4 * dot * covariance[Term.Quartic])))))
            + (covariance[Term.RoundCubic] * squared * length);
        double outward =
            length * ((2 * covariance[Term.RoundCubic] * dot) + (4 * covariance[Term.RoundQuartic] * squared * length));
        for (int k = 0; k < size; k++) kernelSlopes[k][i] = work[k] + (along * step[k]) + (outward * u[k]);
    }
}
