using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;
using Dfo.Geometry;

namespace Dfo.Models;

/// <summary>The fit's points in units of the radius, both in the frame and along the user's own variables.</summary>
internal sealed class Design(int variables, int size, int capacity)
{
    public int Count { get; private set; }

    /// <summary>The step u to each point.</summary>
    public double[][] Steps { get; } = Rows.Create(capacity, size);

    /// <summary>The transpose of the steps.</summary>
    public double[][] Columns { get; } = Rows.Create(size, capacity);

    /// <summary>How many draws each point is the mean of.</summary>
    public int[] Draws { get; } = new int[capacity];

    /// <summary>‖u‖² for each point.</summary>
    public double[] SquaredLengths { get; } = new double[capacity];

    /// <summary>
    /// The move of variable j is dⱼ = Σ uₖ·Loadings[k][j], in units that give that variable's own axis length 1.
    /// </summary>
    public double[][] Loadings { get; } = Rows.Create(size, variables);

    /// <summary>dⱼ² for each point.</summary>
    public double[][] Squares { get; } = Rows.Create(capacity, variables);

    /// <summary>dⱼ·dⱼ₋₁ for each point.</summary>
    public double[][] Adjacent { get; } = Rows.Create(capacity, variables);

    /// <summary>Each point's dⱼ² and then its dⱼ·dⱼ₋₁, transposed.</summary>
    public double[][] Products { get; } = Rows.Create(2 * variables, capacity);

    public void Update(TrustRegion region, IReadOnlyList<Neighbour> points, InputTransform? transform)
    {
        var frame = region.Frame;
        double[] perUnit = new double[variables];
        foreach (double[] dual in frame.Duals) TensorPrimitives.MultiplyAdd<double>(dual, dual, perUnit, perUnit);
        TensorPrimitives.Sqrt<double>(perUnit, perUnit);
        for (int k = 0; k < size; k++) TensorPrimitives.Multiply<double>(frame.Axes[k], perUnit, Loadings[k]);
        Count = points.Count;
        for (int i = 0; i < Count; i++)
        {
            double[] moves = Frame.Difference(points[i].Sample.Point, region.Centre.Point);
            transform?.Apply(moves);
            double[] step = transform is null ? points[i].Step : frame.Step(moves);
            for (int k = 0; k < size; k++) Columns[k][i] = Steps[i][k] = step[k] / region.Radius;
            (SquaredLengths[i], Draws[i]) = (Rows.Dot(Steps[i], Steps[i]), points[i].Sample.Draws);
            for (int j = 0; j < variables; j++)
            {
                moves[j] *= perUnit[j] / region.Radius;
                Products[j][i] = Squares[i][j] = moves[j] * moves[j];
                Products[variables + j][i] = Adjacent[i][j] = j > 0 ? moves[j] * moves[j - 1] : 0;
            }
        }
    }
}
