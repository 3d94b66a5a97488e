using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// Section 4.1.2: the factors are those of N = K + VᵀV, and G = I − VN⁻¹Vᵀ undoes the lifts VᵀV. H is sufficient
/// exactly if G is positive definite; whatever G needs to become so remains as a true modification.
/// </summary>
internal sealed class PseudoModifications
{
    /// <summary>G is dense, so beyond this order it costs more than a sparse method should.</summary>
    public const int Most = 2500;

    // G's eigenvalues are at most 1, and a modified pivot should be of that order.
    private const double LeastThreshold = 1e-13, Floor = 0.1;

    private readonly ReducedFactors factors;
    private readonly int[] positions;
    private readonly double[] roots, added;
    private readonly ModifiedCholesky g;

    public PseudoModifications(ReducedFactors factors, double[] lifts, ScaledHessian hessian)
    {
        this.factors = factors;
        positions = [.. Enumerable.Range(0, lifts.Length).Where(p => lifts[p] > 0)];
        roots = Array.ConvertAll(positions, p => Math.Sqrt(lifts[p]));
        var matrix = factors.InverseAt(positions);
        for (int j = 0; j < Count; j++)
        {
            for (int i = j; i < Count; i++) matrix[i, j] *= -roots[i] * roots[j];
        }

        matrix.AddToDiagonal(1);
        double threshold = Math.Clamp(hessian.Threshold / lifts.Max(), LeastThreshold, Floor);
        g = ModifiedCholesky.Factor(matrix, threshold, Floor);
        added = g.Modification;
        if (hessian.KeptShare == 0) return;

        // By (4.16) this mixes the modified matrix with N, so it has at least that share of N's curvature.
        for (int i = 0; i < Count; i++)
            matrix[i, i] += added[i] = (added[i] + hessian.KeptShare) / (1 - hessian.KeptShare);
        g = ModifiedCholesky.Factor(matrix, threshold, Floor);
        Vectors.AddScaled(added, 1, g.Modification);
    }

    public int Count => positions.Length;

    /// <summary>Adds what remains of each lift, by (4.16).</summary>
    public void AddRemainders(double[] modification)
    {
        for (int i = 0; i < Count; i++) modification[positions[i]] += roots[i] * roots[i] * (added[i] / (1 + added[i]));
    }

    /// <summary>Turns the solution q of (4.8) into that of (4.10), with Gs = −Vq.</summary>
    public void Undo(double[] x)
    {
        double[] weights = g.Solve([.. positions.Select((p, i) => roots[i] * x[p])]), correction = new double[x.Length];
        for (int i = 0; i < Count; i++) correction[positions[i]] = roots[i] * weights[i];
        factors.Solve(correction);
        Vectors.AddScaled(x, 1, correction);
    }
}
