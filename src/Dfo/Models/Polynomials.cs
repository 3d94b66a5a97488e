using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.Models;

/// <summary>
/// Each output as the quartic g·u + Σ αᵢ·K(uᵢ, u), in the step u. The outputs share the kernel, so one more of them
/// costs a few products. Derivatives are taken at the step of the last <see cref="MoveTo"/>.
/// </summary>
internal sealed class Polynomials(Design design, Covariance covariance, int variables, int size, int capacity)
{
    private readonly double[] dots = new double[capacity], kernel = new double[capacity], work = new double[capacity];
    private readonly double[] rates = new double[capacity];
    private readonly double[] moves = new double[variables], products = new double[2 * variables];
    private readonly double[] banded = new double[variables];
    private double[] u = [];
    private double squared;

    /// <summary>Collects the terms of one output that do not need each point again.</summary>
    public void Collect(Polynomial output)
    {
        var alpha = output.Alpha.AsSpan(0, design.Count);
        Rows.Multiply(design.Products, alpha, output.Band);
        Vectors.Scale(output.Band.AsSpan(0, variables), covariance[Term.Diagonal]);
        Vectors.Scale(output.Band.AsSpan(variables), covariance[Term.Band]);
        var weighted = work.AsSpan(0, design.Count);
        TensorPrimitives.Multiply<double>(alpha, design.SquaredLengths.AsSpan(0, design.Count), weighted);
        Rows.Multiply(design.Columns, weighted, output.RoundCubic);
        Vectors.Scale(output.RoundCubic, covariance[Term.RoundCubic]);
        output.RoundQuartic = covariance[Term.RoundQuartic] * Rows.Dot(weighted, design.SquaredLengths);
    }

    public void MoveTo(double[] step)
    {
        (u, squared) = (step, Rows.Dot(step, step));
        Rows.Multiply(design.Steps, u, dots.AsSpan(0, design.Count));
        Rows.Combine(design.Loadings, u, moves);
        for (int j = 0; j < variables; j++)
            (products[j], products[variables + j]) = (moves[j] * moves[j], j > 0 ? moves[j] * moves[j - 1] : 0);
        var (second, third, fourth) = (covariance[Term.Quadratic], covariance[Term.Cubic], covariance[Term.Quartic]);
        for (int i = 0; i < design.Count; i++)
        {
            double dot = dots[i];
            kernel[i] = (dot * dot * (second + (dot * (third + (dot * fourth))))) + covariance.Offset;
            rates[i] = dot * ((2 * second) + (dot * ((3 * third) + (4 * dot * fourth))));
        }
    }

    public double Value(Polynomial output) =>
        Rows.Dot(u, output.Gradient) + Rows.Dot(kernel.AsSpan(0, design.Count), output.Alpha)
        + Rows.Dot(products, output.Band)
        + (squared * (Rows.Dot(u, output.RoundCubic) + (squared * output.RoundQuartic)));

    public void Slope(Polynomial output, double[] gradient)
    {
        output.Gradient.CopyTo(gradient, 0);
        if (squared == 0) return;
        var weighted = work.AsSpan(0, design.Count);
        TensorPrimitives.Multiply<double>(
            rates.AsSpan(0, design.Count), output.Alpha.AsSpan(0, design.Count), weighted);
        TimesBand(output, moves);
        double round = Round(output);
        for (int k = 0; k < size; k++)
        {
            gradient[k] += Rows.Dot(weighted, design.Columns[k]) + Rows.Dot(banded, design.Loadings[k])
                + (squared * output.RoundCubic[k]) + (round * u[k]);
        }
    }

    public void Curvature(Polynomial output, double[][] hessian)
    {
        var (second, third, fourth) = (covariance[Term.Quadratic], covariance[Term.Cubic], covariance[Term.Quartic]);
        double[] bends = new double[design.Count], weighted = new double[design.Count], row = new double[size];
        for (int i = 0; i < bends.Length; i++)
            bends[i] = output.Alpha[i] * ((2 * second) + (dots[i] * ((6 * third) + (12 * dots[i] * fourth))));
        for (int k = 0; k < size; k++)
        {
            var lower = hessian[k].AsSpan(0, k + 1);
            TimesBand(output, design.Loadings[k]);
            Rows.Multiply(design.Loadings, banded, lower);
            TensorPrimitives.Multiply<double>(bends, design.Columns[k].AsSpan(0, design.Count), weighted);
            Rows.Multiply(design.Columns, weighted, row.AsSpan(0, k + 1));
            Rows.AddTo(lower, 1, row.AsSpan(0, k + 1));
            Rows.AddTo(lower, (2 * output.RoundCubic[k]) + (8 * output.RoundQuartic * u[k]), u.AsSpan(0, k + 1));
            Rows.AddTo(lower, 2 * u[k], output.RoundCubic.AsSpan(0, k + 1));
            lower[k] += Round(output);
            for (int j = 0; j < k; j++) hessian[j][k] = lower[j];
        }
    }

    private double Round(Polynomial output) =>
        (2 * Rows.Dot(u, output.RoundCubic)) + (4 * output.RoundQuartic * squared);

    /// <summary>Multiplies by the part of the Hessian that is tridiagonal in the user's variables.</summary>
    private void TimesBand(Polynomial output, double[] vector)
    {
        banded[0] = 2 * output.Band[0] * vector[0];
        for (int j = 1; j < variables; j++)
        {
            banded[j] = (2 * output.Band[j] * vector[j]) + (output.Band[variables + j] * vector[j - 1]);
            banded[j - 1] += output.Band[variables + j] * vector[j];
        }
    }
}

/// <summary>One output's coefficients, named after the terms of the covariance.</summary>
internal sealed class Polynomial(int variables, int size, int capacity)
{
    public double[] Gradient { get; } = new double[size];

    public double[] Alpha { get; } = new double[capacity];

    public double[] Band { get; } = new double[2 * variables];

    public double[] RoundCubic { get; } = new double[size];

    public double RoundQuartic { get; set; }
}
