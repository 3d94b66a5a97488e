using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>What the step needs of the fitted outputs, at a step u in units of the radius.</summary>
internal interface IOutputModels
{
    /// <summary>Writes each modelled output's change from the centre.</summary>
    void Rises(double[] u, double[] rises);

    /// <summary>Writes each one's gradient.</summary>
    void Slopes(double[] u, double[][] slopes);

    /// <summary>Writes the Hessian of their weighted sum.</summary>
    void Curvature(double[] u, double[] weights, double[][] hessian);
}

/// <summary>The one output of a plain goal, whose polynomial is in units of a typical rise and may be warped.</summary>
internal sealed class PlainModel(Model model, Func<double> signedUnit, int size) : IOutputModels
{
    private readonly double[] gradient = new double[size];
    private readonly double[][] unused = Rows.Create(size, size);

    private double Unit => signedUnit();

    public void Rises(double[] u, double[] rises) => rises[0] = Unit * model.Value(u);

    public void Slopes(double[] u, double[][] slopes)
    {
        model.Expand(u, slopes[0], unused);
        Vectors.Scale(slopes[0], Unit);
    }

    public void Curvature(double[] u, double[] weights, double[][] hessian)
    {
        model.Expand(u, gradient, hessian);
        foreach (double[] row in hessian) Vectors.Scale(row, weights[0] * Unit);
    }
}

/// <summary>
/// Each output as g·u + Σ αᵢ·K(uᵢ, u). They share the kernel, so one more output costs one more product. Only a
/// weighted sum of them is ever collected into a polynomial.
/// </summary>
internal sealed class OutputModels(Design design, Covariance covariance, int size, int capacity, int count) : IOutputModels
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

    public void Rises(double[] u, double[] rises)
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
            kernel[i] = (dot * dot * (covariance[Term.Quadratic] + (dot * (covariance[Term.Cubic] + (dot * covariance[Term.Quartic])))))
                + (lengths * ((covariance[Term.RoundCubic] * dot) + (covariance[Term.RoundQuartic] * lengths)))
                + Rows.Dot(squares, design.Squares[i]) + Rows.Dot(adjacent, design.Adjacent[i]) + covariance.Offset;
        }

        Rows.Multiply(Alphas, kernel.AsSpan(0, design.Count), rises);
        for (int j = 0; j < count; j++) rises[j] += Rows.Dot(u, Gradients[j]);
    }

    public void Slopes(double[] u, double[][] slopes)
    {
        double squared = Rows.Dot(u, u);
        int points = squared > 0 ? design.Count : 0;
        Rows.Combine(design.Loadings, u, moves);
        for (int i = 0; i < points; i++) KernelSlope(i, u, squared);
        for (int j = 0; j < count; j++)
        {
            Rows.Multiply(kernelSlopes, Alphas[j].AsSpan(0, points), slopes[j]);
            Rows.AddTo(slopes[j], 1, Gradients[j]);
        }
    }

    public void Curvature(double[] u, double[] weights, double[][] hessian)
    {
        var alpha = kernel.AsSpan(0, design.Count);
        Rows.Combine(Alphas, weights, alpha);
        sum.Assemble(covariance, alpha);
        sum.Expand(u, work, hessian);
    }

    private void KernelSlope(int i, double[] u, double squared)
    {
        double[] step = design.Steps[i], own = design.Squares[i], pairs = design.Adjacent[i];
        double dot = Rows.Dot(u, step), length = design.SquaredLengths[i];
        double diagonal = 2 * covariance[Term.Diagonal], band = covariance[Term.Band];
        for (int j = 0; j < moves.Length; j++)
        {
            double sides = (j > 0 ? pairs[j] * moves[j - 1] : 0) + (j + 1 < moves.Length ? pairs[j + 1] * moves[j + 1] : 0);
            squares[j] = (diagonal * own[j] * moves[j]) + (band * sides);
        }

        Rows.Multiply(design.Loadings, squares, work);
        double along = (dot * ((2 * covariance[Term.Quadratic]) + (dot * ((3 * covariance[Term.Cubic]) + (4 * dot * covariance[Term.Quartic])))))
            + (covariance[Term.RoundCubic] * squared * length);
        double outward = length * ((2 * covariance[Term.RoundCubic] * dot) + (4 * covariance[Term.RoundQuartic] * squared * length));
        for (int k = 0; k < size; k++) kernelSlopes[k][i] = work[k] + (along * step[k]) + (outward * u[k]);
    }
}
