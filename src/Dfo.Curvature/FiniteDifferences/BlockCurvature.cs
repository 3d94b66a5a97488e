using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>The lowest curvature that a candidate's block has along a feasible direction.</summary>
internal sealed class BlockCurvature
{
    private readonly StencilFrame block;
    private readonly DenseBlock? gram;
    private readonly bool[] isFree;

    public BlockCurvature(StencilFrame frame, Candidate candidate)
    {
        block = frame.Select(candidate.Variables);
        gram = block.Gram();
        isFree = Array.ConvertAll(block.Axes, axis => !axis.IsRay);
        var unconstrained = candidate.Lowest();
        var (floor, lowest) = gram is null && !isFree.Contains(false)
            ? (unconstrained.Value, unconstrained)
            : ConeMinimum.Find(candidate.Block!.Value, gram, isFree);
        (Floor, Lambda, Unconstrained) = (floor, lowest.Value, unconstrained.Value);
        Coefficients = Permutations.Scatter(lowest.Vector, candidate.Variables, frame.Count);
        IsProbed = candidate.Block is null;
    }

    /// <summary>The curvature along <see cref="Coefficients"/>.</summary>
    public double Lambda { get; }

    /// <summary>
    /// No feasible direction in the block is lower. It falls short of λ only where copositivity is undecided.
    /// </summary>
    public double Floor { get; }

    /// <summary>The block's lowest eigenvalue, feasible or not: what made the seeker stop.</summary>
    public double Unconstrained { get; }

    /// <summary>A feasible direction of unit length, on the axes of the whole frame.</summary>
    public double[] Coefficients { get; }

    /// <summary>Whether probes found the direction, so that no block's error bound applies.</summary>
    public bool IsProbed { get; }

    public int[] Variables =>
        [.. Enumerable.Range(0, block.Walls.Size).Where(i => block.Axes.Any(axis => axis.Direction[i] != 0))];

    /// <summary>
    /// A bound on the error of <see cref="Lambda"/>. Oblique axes can cancel, so a direction of unit length can have
    /// longer coefficients, and the error grows with their square.
    /// </summary>
    public double Error(ErrorBounds bounds)
    {
        double error = bounds.Block(block.Axes, areOrthogonal: gram is null);
        if (gram is null) return error;
        double shortest = ConeMinimum.Find(gram.Value, null, isFree).Floor;
        return shortest > 0 ? error / shortest : double.PositiveInfinity;
    }

    /// <summary>
    /// The threshold at which a scan goes on after this candidate was rejected. It doubles, so rejections are few.
    /// </summary>
    public double NextShift(double shift, double epsilon, double margin) =>
        Math.BitIncrement(epsilon + Math.Max(margin, 2 * (Math.Max(shift, -Unconstrained) - epsilon)));
}
