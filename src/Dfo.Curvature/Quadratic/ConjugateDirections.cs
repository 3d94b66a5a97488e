using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// Directions Y, one per column, with their curvatures Θ = YᵀHY. Releasing one makes the others conjugate to it, by the
/// rank-one updates of Forsgren, Gill and Murray's Lemma 6.2.
/// </summary>
internal sealed class ConjugateDirections(DenseBlock directions, DenseBlock curvatures)
{
    public DenseBlock Y { get; } = directions;

    public DenseBlock Theta { get; } = curvatures;

    /// <summary>Updates the remaining directions for the release of one whose curvature is positive.</summary>
    public void Release(int index, IEnumerable<int> remaining)
    {
        foreach (int j in remaining)
        {
            double weight = -Theta[index, j] / Theta[index, index];
            if (weight == 0) continue;
            Vectors.AddScaled(Y.Column(j), weight, Y.Column(index));
            Vectors.AddScaled(Theta.Column(j), weight, Theta.Column(index));
        }
    }
}
