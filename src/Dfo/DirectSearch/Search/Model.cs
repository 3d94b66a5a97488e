using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// A fitted polynomial in the step u, in units of the radius: a quadratic, plus Σ cubicᵢ·(uᵢ·u)³ + quarticᵢ·(uᵢ·u)⁴
/// over the fit's points, plus ‖u‖²·(tilt·u) + bowl·‖u‖⁴.
/// </summary>
internal sealed class Model(Design design, int size, int capacity)
{
    private readonly double[] cubic = new double[capacity];
    private readonly double[] quartic = new double[capacity];
    private readonly double[] along = new double[capacity];
    private readonly double[] tilt = new double[size];
    private readonly double[] work = new double[size];
    private readonly double[] diagonal = new double[design.Loadings[0].Length];
    private readonly double[] band = new double[design.Loadings[0].Length];
    private readonly double[] banded = new double[design.Loadings[0].Length];
    private readonly double[][] columns = Rows.Create(size, capacity);
    private readonly double[] weighted = new double[capacity];
    private double bowl;

    public double[] Gradient { get; } = new double[size];

    public double[][] Hessian { get; } = Rows.Create(size, size);

    /// <summary>Collects the polynomial Σ αᵢ·K(uᵢ, u). The regression has written the gradient.</summary>
    public void Assemble(Covariance covariance, ReadOnlySpan<double> alpha)
    {
        bowl = 0;
        Array.Clear(tilt);
        for (int i = 0; i < alpha.Length; i++)
        {
            double squared = design.SquaredLengths[i];
            cubic[i] = covariance[Term.Cubic] * alpha[i];
            quartic[i] = covariance[Term.Quartic] * alpha[i];
            along[i] = 2 * covariance[Term.Quadratic] * alpha[i];
            bowl += covariance[Term.RoundQuartic] * alpha[i] * squared * squared;
            Rows.AddTo(tilt, covariance[Term.RoundCubic] * alpha[i] * squared, design.Steps[i]);
            for (int k = 0; k < size; k++) columns[k][i] = design.Steps[i][k];
        }

        AssembleBand(covariance, alpha);
        AddOuterProducts(Hessian);
    }

    public bool IsFinite()
    {
        double squares = Rows.Dot(Gradient, Gradient);
        foreach (double[] row in Hessian) squares += Rows.Dot(row, row);
        return double.IsFinite(squares);
    }

    public double Value(double[] u)
    {
        Rows.Multiply(Hessian, u, work);
        double squared = Rows.Dot(u, u);
        double value = Rows.Dot(Gradient, u) + (0.5 * Rows.Dot(work, u))
            + (squared * (Rows.Dot(tilt, u) + (bowl * squared)));
        var dots = along.AsSpan(0, design.Count);
        Rows.Multiply(design.Steps, u, dots);
        for (int i = 0; i < dots.Length; i++)
            value += dots[i] * dots[i] * dots[i] * (cubic[i] + (dots[i] * quartic[i]));
        return value;
    }

    /// <summary>Writes the gradient and Hessian at u.</summary>
    public void Expand(double[] u, double[] gradient, double[][] hessian)
    {
        double squared = Rows.Dot(u, u), round = (2 * Rows.Dot(tilt, u)) + (4 * bowl * squared);
        Rows.Multiply(Hessian, u, gradient);
        Rows.AddTo(gradient, 1, Gradient);
        Rows.AddTo(gradient, squared, tilt);
        Rows.AddTo(gradient, round, u);
        for (int k = 0; k < size; k++)
        {
            Hessian[k].CopyTo(hessian[k], 0);
            Rows.AddTo(hessian[k], (2 * tilt[k]) + (8 * bowl * u[k]), u);
            Rows.AddTo(hessian[k], 2 * u[k], tilt);
            hessian[k][k] += round;
        }

        Rows.Multiply(design.Steps, u, along.AsSpan(0, design.Count));
        for (int i = 0; i < design.Count; i++)
        {
            double dot = along[i];
            Rows.AddTo(gradient, dot * dot * ((3 * cubic[i]) + (4 * dot * quartic[i])), design.Steps[i]);
            along[i] = dot * ((6 * cubic[i]) + (12 * dot * quartic[i]));
        }

        AddOuterProducts(hessian);
    }

    /// <summary>Writes the part of the Hessian that is tridiagonal in the user's variables.</summary>
    private void AssembleBand(Covariance covariance, ReadOnlySpan<double> alpha)
    {
        Rows.Combine(design.Squares, alpha, diagonal);
        Rows.Combine(design.Adjacent, alpha, band);
        Vectors.Scale(diagonal, 2 * covariance[Term.Diagonal]);
        Vectors.Scale(band, covariance[Term.Band]);
        for (int k = 0; k < size; k++)
        {
            double[] loading = design.Loadings[k];
            banded[0] = diagonal[0] * loading[0];
            for (int j = 1; j < banded.Length; j++)
            {
                banded[j] = (diagonal[j] * loading[j]) + (band[j] * loading[j - 1]);
                banded[j - 1] += band[j] * loading[j];
            }

            Rows.Multiply(design.Loadings, banded, Hessian[k].AsSpan(0, k + 1));
        }
    }

    /// <summary>Adds Σ along[i]·uᵢ·uᵢᵀ to the lower triangle, and mirrors it.</summary>
    private void AddOuterProducts(double[][] matrix)
    {
        var products = weighted.AsSpan(0, design.Count);
        for (int k = 0; k < size; k++)
        {
            TensorPrimitives.Multiply<double>(
                along.AsSpan(0, design.Count), columns[k].AsSpan(0, design.Count), products);
            Rows.Multiply(columns, products, work.AsSpan(0, k + 1));
            for (int j = 0; j <= k; j++) matrix[j][k] = matrix[k][j] += work[j];
        }
    }
}
