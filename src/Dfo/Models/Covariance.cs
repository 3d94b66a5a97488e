using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.Models;

/// <summary>
/// The prior covariance of the values, as a weighted sum of terms. The weights follow the marginal likelihood, so the
/// model finds out for itself whether the objective is separable, banded, far from quadratic or noisy.
/// </summary>
internal sealed class Covariance(int capacity, bool isRandom = false)
{
    // In the order of Term. Credit is the number of values that a term is always granted, so that it can come back when
    // the objective changes character. Unless draws are random, noise gets next to none, or it would blur the nearest
    // points.
    private static (int Degree, double Weight, double Credit)[] PriorsOf(bool isRandom) =>
    [
        (2, 1, 0.05),
        (3, 0.1, 0.05),
        (4, 0.01, 0.05),
        (2, 1, 0.05),
        (2, 0.3, 0.05),
        (3, 0.01, 0.05),
        (4, 0.001, 0.05),
        isRandom ? (0, 0.1, 1) : (0, 1e-20, 1e-4),
        .. isRandom ? [(4, 0.001, 0.05)] : Array.Empty<(int, double, double)>(),
    ];

    private readonly (int Degree, double Weight, double Credit)[] priors = PriorsOf(isRandom);
    private readonly double[][][] terms = [.. PriorsOf(isRandom).Select(_ => Rows.Triangle(capacity))];
    private readonly double[] weights = [.. PriorsOf(isRandom).Select(prior => prior.Weight)];
    private readonly double[] shares = new double[PriorsOf(isRandom).Length];
    private readonly double[] fitted = new double[PriorsOf(isRandom).Length];
    private readonly double[] pooled = new double[capacity];
    private int count;

    /// <summary>A variance for each point alone, for its rounding or because it is an outlier.</summary>
    public double[] OwnVariances { get; } = new double[capacity];

    /// <summary>The variance of an error that all values share, since the centre's is only an estimate.</summary>
    public double Offset => isRandom ? 10 : 0;

    /// <summary>The weight that the last fit was made with.</summary>
    public double this[Term term] => fitted[(int)term];

    /// <summary>How many of the values this term accounted for at the last <see cref="Reweigh"/>.</summary>
    public double Share(Term term) => shares[(int)term];

    public void Reset()
    {
        for (int t = 0; t < weights.Length; t++) (weights[t], shares[t]) = (priors[t].Weight, 0);
    }

    /// <summary>
    /// Restates the weights for a new radius and a new unit of value, each given as a multiple of the last.
    /// </summary>
    public void Rescale(double radius, double unit)
    {
        // A term keeps its size at the power 2·degree and its share at the power 4. The points follow the radius only
        // slowly, and halfway between does best.
        for (int t = 0; t < weights.Length; t++)
            weights[t] *= (priors[t].Degree == 0 ? 1 : Math.Pow(radius, 2 + priors[t].Degree)) / (unit * unit);
    }

    public void Update(Design design)
    {
        count = design.Count;
        for (int i = 0; i < count; i++)
        {
            // Two rows hold u·v and ‖u‖²‖v‖² until their own terms are formed from them.
            double[] dots = Row(Term.Cubic, i), lengths = Row(Term.RoundQuartic, i), squares = Row(Term.Quadratic, i);
            Rows.Multiply(design.Steps, design.Steps[i], dots);
            TensorPrimitives.Multiply<double>(
                design.SquaredLengths.AsSpan(0, i + 1), design.SquaredLengths[i], lengths);
            TensorPrimitives.Multiply<double>(lengths, dots, Row(Term.RoundCubic, i));
            TensorPrimitives.Multiply<double>(lengths, lengths, lengths);
            TensorPrimitives.Multiply<double>(dots, dots, squares);
            TensorPrimitives.Multiply<double>(squares, dots, dots);
            TensorPrimitives.Multiply<double>(squares, squares, Row(Term.Quartic, i));
            Rows.Multiply(design.Squares, design.Squares[i], Row(Term.Diagonal, i));
            Rows.Multiply(design.Adjacent, design.Adjacent[i], Row(Term.Band, i));
            Array.Fill(Row(Term.Noise, i), isRandom ? 0 : 1);
            Row(Term.Noise, i)[i] += 1.0 / design.Draws[i];
            if (isRandom) Row(Term.LackOfFit, i)[i] = Math.Pow(design.SquaredLengths[i], 4);
        }
    }

    /// <summary>Writes the lower triangle of the weighted sum, with its diagonal raised by a share of itself.</summary>
    public void Sum(double[][] rows, double jitter)
    {
        weights.CopyTo(fitted, 0);
        for (int i = 0; i < count; i++)
        {
            Array.Clear(rows[i]);
            for (int t = 0; t < terms.Length; t++) Rows.AddTo(rows[i], weights[t], terms[t][i]);
            rows[i][i] = (rows[i][i] * (1 + jitter)) + OwnVariances[i];
            if (Offset > 0) TensorPrimitives.Add<double>(rows[i], Offset, rows[i]);
        }
    }

    /// <summary>
    /// One damped step of MacKay's fixed point: each weight grows by the ratio of what its term explained to what it
    /// was expected to. Their common factor goes straight to its best value, the misfit per degree of freedom.
    /// </summary>
    /// <param name="precision">The matrix that maps values to α.</param>
    /// <param name="alphas">Vectors whose outer products add up to α·αᵀ, pooled over the outputs.</param>
    /// <param name="misfit">Their pooled misfit.</param>
    /// <param name="freedom">The values left over once the gradient is determined.</param>
    public void Reweigh(double[][] precision, ReadOnlySpan<double[]> alphas, double misfit, int freedom)
    {
        double variance = misfit / freedom, pace = 0.9 * freedom / (freedom + 3);
        Span<double> expected = stackalloc double[terms.Length], explained = stackalloc double[terms.Length];
        for (int i = 0; i < count; i++)
        {
            var products = pooled.AsSpan(0, i + 1);
            products.Clear();
            foreach (double[] alpha in alphas) Rows.AddTo(products, alpha[i], alpha.AsSpan(0, i + 1));
            for (int t = 0; t < terms.Length; t++)
            {
                double[] row = terms[t][i];
                expected[t] += (2 * Rows.Dot(row, precision[i])) - (row[i] * precision[i][i]);
                explained[t] += (2 * Rows.Dot(row, products)) - (row[i] * products[i]);
            }
        }

        for (int t = 0; t < terms.Length; t++)
        {
            shares[t] = Math.Max(weights[t] * expected[t], 1e-300);
            double ratio = (Math.Max(0, weights[t] * explained[t] / variance) + priors[t].Credit) / shares[t];
            weights[t] *= variance * Math.Clamp(Math.Pow(ratio, pace), 0.1, 3);
        }

        double least = 1e-40 * TensorPrimitives.Max<double>(weights);
        TensorPrimitives.Max<double>(weights, least, weights);
        if (!(least > 1e-250 && least < 1e200)) Reset();
    }

    private double[] Row(Term term, int i) => terms[(int)term][i];
}
