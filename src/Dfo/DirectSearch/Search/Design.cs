using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>The fit's points in units of the radius, both in the frame and along the user's own variables.</summary>
internal sealed class Design(Position position, int capacity)
{
    private readonly int variables = position.Scale.Length;
    private readonly double[] perUnit = new double[position.Scale.Length];
    private readonly double[] moves = new double[position.Scale.Length];

    public int Count { get; private set; }

    /// <summary>The step u to each point.</summary>
    public double[][] Steps { get; } = Rows.Create(capacity, position.Size);

    /// <summary>‖u‖² for each point.</summary>
    public double[] SquaredLengths { get; } = new double[capacity];

    /// <summary>
    /// The move of variable j is dⱼ = Σ uₖ·Loadings[k][j], in units that give that variable's own axis length 1.
    /// </summary>
    public double[][] Loadings { get; } = Rows.Create(position.Size, position.Scale.Length);

    /// <summary>dⱼ² for each point.</summary>
    public double[][] Squares { get; } = Rows.Create(capacity, position.Scale.Length);

    /// <summary>dⱼ·dⱼ₋₁ for each point.</summary>
    public double[][] Adjacent { get; } = Rows.Create(capacity, position.Scale.Length);

    public void Update(Neighbourhood neighbours)
    {
        var frame = position.Frame;
        Array.Clear(perUnit);
        foreach (double[] dual in frame.Duals) TensorPrimitives.MultiplyAdd<double>(dual, dual, perUnit, perUnit);
        TensorPrimitives.Sqrt<double>(perUnit, perUnit);
        for (int k = 0; k < frame.Size; k++) TensorPrimitives.Multiply<double>(frame.Axes[k], perUnit, Loadings[k]);

        Count = neighbours.Count;
        for (int i = 0; i < Count; i++)
        {
            TensorPrimitives.Divide<double>(neighbours[i].Step, position.Radius, Steps[i]);
            SquaredLengths[i] = Rows.Dot(Steps[i], Steps[i]);
            double[] point = neighbours[i].Sample.Point, centre = position.Centre.Point;
            for (int j = 0; j < variables; j++) moves[j] = (point[j] - centre[j]) * perUnit[j] / position.Radius;
            TensorPrimitives.Multiply<double>(moves, moves, Squares[i]);
            TensorPrimitives.Multiply<double>(moves.AsSpan(1), moves.AsSpan(0, variables - 1), Adjacent[i].AsSpan(1));
        }
    }
}
