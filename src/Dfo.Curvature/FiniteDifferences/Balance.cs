using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>What a stencil's diagonal says about the scale of the variables.</summary>
/// <param name="stencil">The stencil.</param>
/// <param name="unresolved">The size of a diagonal entry that noise alone explains.</param>
internal sealed class Balance(Stencil stencil, double unresolved)
{
    /// <summary>Diagonal entries that differ by more than this factor mark badly scaled variables.</summary>
    private const double Imbalance = 1e4;

    private readonly double[] sizes =
        Array.ConvertAll(stencil.Diagonal, entry => Math.Max(Math.Abs(entry), unresolved));

    private bool IsUneven => sizes.Min() > 0 && sizes.Max() > Imbalance * sizes.Min();

    /// <summary>
    /// The scale that would make the diagonal even, if it is far from that and the axes are the variables.
    /// </summary>
    public double[]? EvenScale(double[] current)
    {
        if (!IsUneven || stencil.Frame.Axes.Any(axis => Math.Abs(axis.Direction[axis.Variable]) != 1)) return null;
        double softest = sizes.Min();
        double[] scale = [.. current];
        foreach (var (axis, size) in stencil.Frame.Axes.Zip(sizes)) scale[axis.Variable] *= Math.Sqrt(softest / size);
        return scale;
    }

    /// <summary>
    /// The matrix's eigenvectors as columns, and their curvatures, the lowest first. Under an uneven diagonal they
    /// would mix variables whose scales are unknown, so the axes serve instead.
    /// </summary>
    public (DenseBlock Directions, double[] Curvatures) NaturalDirections(Candidate whole)
    {
        var matrix = whole.Block!.Value;
        var axes = whole.Variables.Select(k => stencil.Frame.Axes[k].Direction).ToArray();
        if (IsUneven)
        {
            int[] order = [.. Enumerable.Range(0, matrix.Rows).OrderBy(k => matrix[k, k])];
            return (Columns([.. order.Select(k => axes[k])]), [.. order.Select(k => matrix[k, k])]);
        }

        var spectrum = Spectrum.Of(matrix);
        return (Columns(axes).Times(spectrum.Eigenvectors), spectrum.Values);
    }

    private DenseBlock Columns(double[][] directions) => DenseBlock.FromColumns(stencil.Frame.Walls.Size, directions);
}
