using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// Forsgren, Gill and Murray's Algorithm 6.1. At a stationary point it looks for negative curvature off one or two of
/// the members with zero multipliers, and otherwise deletes one whose edge curves upward and looks again.
/// </summary>
internal sealed class DeadPoint
{
    private readonly WorkingSet working;
    private readonly IReadOnlyList<Member> loose;
    private readonly ConjugateDirections edges;
    private readonly List<int> remaining;
    private readonly double tolerance;
    private readonly double[] noise;

    public DeadPoint(ScaledProblem problem, WorkingSet working, IReadOnlyList<Member> loose, double tolerance)
    {
        (this.working, this.loose, this.tolerance) = (working, loose, tolerance);
        var y = DenseBlock.FromColumns(problem.Size, [.. loose.Select(working.Edge)]);
        edges = new ConjugateDirections(y, problem.Hessian.Congruence(y));
        remaining = [.. Enumerable.Range(0, loose.Count)];
        noise = [.. loose.Select(_ => tolerance)];
    }

    private DenseBlock Theta => edges.Theta;

    /// <summary>
    /// A direction of negative curvature, which a deleted constraint may block; null if the point is a local minimizer.
    /// </summary>
    public Escape? FindEscape()
    {
        while (true)
        {
            if (DeleteMostCurved(artificial: true)) continue;
            if ((OffOne() ?? OffTwo()) is { } escape) return escape;

            // Lemma 4.2. With no positive diagonal entry left either, what is negative is rounding.
            if (!Pairs().Any(pair => Theta[pair.I, pair.J] < -tolerance) || !DeleteMostCurved(artificial: false))
                return null;
        }
    }

    // Lemmas 5.1 and 6.2.
    private bool DeleteMostCurved(bool artificial)
    {
        var curved = remaining.Where(i => loose[i].IsArtificial == artificial && Theta[i, i] > noise[i]);
        if (!curved.Any()) return false;
        int chosen = curved.MaxBy(i => Theta[i, i]);
        remaining.Remove(chosen);
        edges.Release(chosen, remaining);
        working.Remove(loose[chosen]);
        foreach (int i in remaining)
            noise[i] = Math.Max(noise[i], tolerance * Vectors.Dot(edges.Y.Column(i), edges.Y.Column(i)));
        return true;
    }

    // Lemma 4.3.
    private Escape? OffOne() =>
        remaining.Where(i => Theta[i, i] < -noise[i]).OrderBy(i => Theta[i, i]).Select(i => Along([i], [1]))
            .FirstOrDefault();

    // Lemmas 4.5, 5.2 and 5.3: an indefinite 2×2 block's lowest eigenvector is feasible if the coupling is negative,
    // or if one of the two members is artificial and may be left on either side.
    private Escape? OffTwo()
    {
        var indefinite = Pairs().Where(pair => IsIndefinite(pair.I, pair.J))
            .Where(pair => Theta[pair.I, pair.J] < 0 || loose[pair.I].IsArtificial || loose[pair.J].IsArtificial);
        if (!indefinite.Any()) return null;
        var (i, j) = indefinite.MaxBy(pair => Math.Abs(Theta[pair.I, pair.J]));
        double[] weights = Spectrum.Of(Theta.Principal([i, j])).LowestVector();
        if (weights[loose[i].IsArtificial ? 1 : 0] < 0) Vectors.Scale(weights, -1);
        return Along([i, j], weights);
    }

    // Twice the noise, since the two edges' errors add up in their combination.
    private bool IsIndefinite(int i, int j) =>
        Theta[i, j] * Theta[i, j] > (Theta[i, i] + (2 * noise[i])) * (Theta[j, j] + (2 * noise[j]));

    private IEnumerable<(int I, int J)> Pairs() =>
        remaining.SelectMany((i, k) => remaining.Take(k).Select(j => (j, i)));

    private Escape Along(int[] indices, double[] weights)
    {
        double[] direction = edges.Y.Times(Permutations.Scatter(weights, indices, loose.Count));
        Vectors.Normalize(direction);
        return new Escape(direction, [.. indices.Select(i => loose[i])]);
    }
}
