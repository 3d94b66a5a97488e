using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>The Lagrangian method, from the factors of K = [H Aᵀ; A 0] (Conn and Gould, section 3.3).</summary>
internal sealed class LagrangianSystem : StationarySystem
{
    private readonly int variables;
    private readonly int equalities;

    /// <summary>Takes Aᵀ, with independent columns about as long as the Hessian's norm.</summary>
    public LagrangianSystem(DenseBlock hessian, DenseBlock normals, double tolerance)
        : base(KktMatrix(hessian, normals), vector => vector[..hessian.Rows], 1, tolerance) =>
        (variables, equalities) = (normals.Rows, normals.Columns);

    public override int NegativeCount => WithSign(Pivots, -1).Length - equalities;

    /// <summary>
    /// The columns of the paper's N that the last <see cref="NegativeDirection"/> processed, last one first.
    /// </summary>
    public List<double[]> Processed { get; } = [];

    /// <summary>The lower triangle of K.</summary>
    public static DenseBlock KktMatrix(DenseBlock hessian, DenseBlock normals)
    {
        var matrix = new DenseBlock(normals.Rows + normals.Columns, normals.Rows + normals.Columns);
        hessian.CopyTo(matrix);
        normals.Transpose().CopyTo(matrix.Slice(normals.Rows, 0));
        return matrix;
    }

    public override double[] Step(double[] gradient) =>
        Lift(Solve([.. gradient.Select(entry => -entry), .. new double[equalities]]));

    // A combination of negative conjugate vectors is negative too, and equation (3.4) makes one feasible. What A does
    // to each is read off the factor, whose last columns are the sparsest.
    public override double[] NegativeDirection()
    {
        int[] negative = [.. WithSign(Pivots, -1).Reverse()], rows = [.. Factors.Order.Where(row => row >= variables)];
        Processed.Clear();
        double[] shares = Dependence(equalities, negative.Select(position =>
        {
            Processed.Add(Permutations.Gather(Factors.FactorColumn(position), rows));
            return Processed[^1];
        }));
        double[] weights = [.. shares.Select((share, k) => share / Pivots[negative[k]])];
        return Lift(Factors.Combine(Permutations.Scatter(weights, negative, Pivots.Length)));
    }
}
