using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>The fit's points in units of the radius, both in the frame and along the user's own variables.</summary>
internal sealed class Design(SearchState state, int capacity)
{
    private readonly int variables = state.Scales.Current.Length;
    private readonly double[] perUnit = new double[state.Scales.Current.Length];
    private readonly double[] moves = new double[state.Scales.Current.Length];

    public int Count { get; private set; }

    /// <summary>The step u to each point.</summary>
    public double[][] Steps { get; } = Rows.Create(capacity, state.Size);

    /// <summary>‖u‖² for each point.</summary>
    public double[] SquaredLengths { get; } = new double[capacity];

    /// <summary>
    /// The move of variable j is dⱼ = Σ uₖ·Loadings[k][j], in units that give that variable's own axis length 1.
    /// </summary>
    public double[][] Loadings { get; } = Rows.Create(state.Size, state.Scales.Current.Length);

    /// <summary>dⱼ² for each point.</summary>
    public double[][] Squares { get; } = Rows.Create(capacity, state.Scales.Current.Length);

    /// <summary>dⱼ·dⱼ₋₁ for each point.</summary>
    public double[][] Adjacent { get; } = Rows.Create(capacity, state.Scales.Current.Length);

    public void Update(Neighbourhood neighbours, Views.Bending? bending)
    {
        var frame = state.Frame;
        Array.Clear(perUnit);
        foreach (double[] dual in frame.Duals) TensorPrimitives.MultiplyAdd<double>(dual, dual, perUnit, perUnit);
        TensorPrimitives.Sqrt<double>(perUnit, perUnit);
        for (int k = 0; k < frame.Size; k++) TensorPrimitives.Multiply<double>(frame.Axes[k], perUnit, Loadings[k]);

        Count = neighbours.Count;
        for (int i = 0; i < Count; i++)
        {
            TensorPrimitives.Subtract<double>(neighbours[i].Sample.Point, state.Centre.Point, moves);
            bending?.Apply(moves);
            if (bending is not null) Rows.Multiply(frame.Duals, moves, Steps[i]);
            TensorPrimitives.Divide<double>(bending is null ? neighbours[i].Step : Steps[i], state.Radius, Steps[i]);
            SquaredLengths[i] = Rows.Dot(Steps[i], Steps[i]);
            for (int j = 0; j < variables; j++) moves[j] = moves[j] * perUnit[j] / state.Radius;
            TensorPrimitives.Multiply<double>(moves, moves, Squares[i]);
            TensorPrimitives.Multiply<double>(moves.AsSpan(1), moves.AsSpan(0, variables - 1), Adjacent[i].AsSpan(1));
        }
    }
}
