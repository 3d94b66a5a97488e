using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>Where the seeker saw negative curvature: a block of the matrix, or a direction that probes found.</summary>
/// <param name="Variables">The rows of the source that it involves, in ascending order.</param>
/// <param name="Block">Those rows and columns, or null if only <paramref name="Probed"/> is known.</param>
/// <param name="Probed">The direction over <paramref name="Variables"/> that probes found.</param>
internal sealed record Candidate(int[] Variables, DenseBlock? Block, Eigenpair? Probed = null)
{
    public Eigenpair Lowest() => Probed ?? Eigenpair.Lowest(Block!.Value);
}
