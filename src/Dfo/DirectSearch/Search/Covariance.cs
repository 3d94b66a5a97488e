using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>The kinds of behaviour, beyond a gradient, that may explain the values at steps u and v.</summary>
internal enum Term
{
    /// <summary>(u·v)²: any Hessian.</summary>
    Quadratic,

    /// <summary>(u·v)³.</summary>
    Cubic,

    /// <summary>(u·v)⁴.</summary>
    Quartic,

    /// <summary>A Hessian that is diagonal in the user's variables.</summary>
    Diagonal,

    /// <summary>Couplings between each variable and the next.</summary>
    Band,

    /// <summary>‖u‖²: a Hessian that the metric has already learned.</summary>
    Round,

    /// <summary>‖u‖² times a linear function: a round Hessian that changes in size.</summary>
    RoundCubic,

    /// <summary>‖u‖⁴.</summary>
    RoundQuartic,

    /// <summary>Independent errors, in the centre's value too.</summary>
    Noise,
    SepCubic,
}

/// <summary>
/// The prior covariance of the values, as a weighted sum of terms. The weights follow the marginal likelihood, so the
/// model finds out for itself whether the objective is separable, banded, far from quadratic or noisy.
/// </summary>
internal sealed class Covariance
{
    private static readonly int[] Degrees = [2, 3, 4, 2, 2, 2, 3, 4, 0, 3];
    private readonly double[] FirstWeights = [1, Tune.G("w1", 0.1), Tune.G("w2", 0.01), Tune.G("w7", 1), Tune.G("w10", 0.3), Tune.G("w5", 0), Tune.G("w11", 0), Tune.G("w12", 0), Tune.G("w4", 1e-12), Tune.G("w8", 0)];
    private readonly double eta = Tune.G("eta", 0.5), alive = Tune.G("alive", 0.05), aliveN = Tune.G("aliveN", 1e-4), maxf = Tune.G("maxf", 3), kap = Tune.G("kap", 0.5), damp = Tune.G("damp", 3);

    private readonly double[][][] terms;
    private readonly double[] weights;
    private readonly double[] shares = new double[Degrees.Length];
    private readonly double[] ownVariances;
    private int count;

    public Covariance(int capacity)
    {
        terms = [.. FirstWeights.Select(w => Rows.Triangle(capacity))];
        weights = [.. FirstWeights];
        ownVariances = new double[capacity];
    }

    public double this[Term term] => weights[(int)term];

    /// <summary>A variance for each point alone, for its rounding or because it is an outlier.</summary>
    public Span<double> OwnVariances => ownVariances;

    public double[] Shares => shares;

    /// <summary>How many of the values this term accounted for at the last <see cref="Reweigh"/>.</summary>
    public double Share(Term term) => shares[(int)term];

    public void Reset() => FirstWeights.CopyTo(weights, 0);

    /// <summary>Restates the weights for a new radius and a new unit of value, each given as a multiple of the last.</summary>
    public void Rescale(double radius, double unit)
    {
        for (int t = 0; t < weights.Length; t++)
        {
            // Halfway between keeping the higher terms' size and keeping their share: the points follow the radius only slowly.
            double factor = Degrees[t] == 0 ? 1 : Math.Pow(radius, 4 + (2 * kap * (Degrees[t] - 2)));
            weights[t] *= factor / (unit * unit);
        }
    }

    public void Update(Design design)
    {
        count = design.Count;
        for (int i = 0; i < count; i++)
        {
            double[] dots = Row(Term.Cubic, i), squares = Row(Term.Quadratic, i), round = Row(Term.Round, i);
            Rows.Multiply(design.Steps, design.Steps[i], dots);
            TensorPrimitives.Multiply<double>(design.SquaredLengths.AsSpan(0, i + 1), design.SquaredLengths[i], round);
            TensorPrimitives.Multiply<double>(round, dots, Row(Term.RoundCubic, i));
            TensorPrimitives.Multiply<double>(round, round, Row(Term.RoundQuartic, i));
            TensorPrimitives.Multiply<double>(dots, dots, squares);
            TensorPrimitives.Multiply<double>(squares, dots, dots);
            TensorPrimitives.Multiply<double>(squares, squares, Row(Term.Quartic, i));
            Rows.Multiply(design.Squares, design.Squares[i], Row(Term.Diagonal, i));
            Rows.Multiply(design.Adjacent, design.Adjacent[i], Row(Term.Band, i));
            if (this[Term.SepCubic] > 0) Rows.Multiply(design.Cubes, design.Cubes[i], Row(Term.SepCubic, i));
            Array.Fill(Row(Term.Noise, i), 1);
            Row(Term.Noise, i)[i] = 2;
        }
    }

    /// <summary>Writes the lower triangle of the weighted sum, with its diagonal raised by a share of itself.</summary>
    public void Sum(double[][] rows, double jitter)
    {
        for (int i = 0; i < count; i++)
        {
            Array.Clear(rows[i]);
            for (int t = 0; t < terms.Length; t++) if (weights[t] > 0) Rows.AddTo(rows[i], weights[t], terms[t][i]);
            rows[i][i] = (rows[i][i] * (1 + jitter)) + ownVariances[i];
        }
    }

    /// <summary>
    /// One damped step of MacKay's fixed point: each weight grows by the ratio of what its term explained to what it was
    /// expected to. The common factor goes straight to its best value, the misfit per degree of freedom.
    /// </summary>
    public void Reweigh(double[][] precision, double[] alpha, double misfit, int freedom)
    {
        double variance = misfit / freedom, pace = eta * freedom / (freedom + damp);
        for (int t = 0; t < terms.Length; t++)
        {
            if (weights[t] == 0) continue;
            double expected = 0, explained = 0;
            for (int i = 0; i < count; i++)
            {
                double[] row = terms[t][i];
                expected += (2 * Rows.Dot(row, precision[i])) - (row[i] * precision[i][i]);
                explained += alpha[i] * ((2 * Rows.Dot(row, alpha)) - (row[i] * alpha[i]));
            }

            // A small credit keeps every term alive, so that it can come back when the objective changes character.
            shares[t] = Math.Max(weights[t] * expected, 1e-300);
            double credit = (Term)t == Term.Noise ? aliveN : alive;
            double ratio = (Math.Max(0, weights[t] * explained / variance) + credit) / shares[t];
            weights[t] *= Math.Clamp(Math.Pow(ratio, pace), 1 / maxf, maxf);
        }

        Vectors.Scale(weights, variance);
        double least = 1e-40 * weights.Max();
        for (int t = 0; t < weights.Length; t++) if (FirstWeights[t] > 0) weights[t] = Math.Clamp(weights[t], least, t == (int)Term.Noise ? double.MaxValue : double.MaxValue);
        if (!(least > 1e-250 && least < 1e200)) Reset();
    }

    private double[] Row(Term term, int i) => terms[(int)term][i];
}
