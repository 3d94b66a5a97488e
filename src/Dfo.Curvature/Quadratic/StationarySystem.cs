using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// One of Conn and Gould's three ways to the stationary point of a quadratic on Ap = 0: a symmetric matrix whose LDLᵀ
/// also gives the level directions, and a direction of negative curvature if there is one.
/// </summary>
internal abstract class StationarySystem
{
    private readonly List<double[]> level = [];

    /// <summary>
    /// Factorizes the matrix in place. The lift takes its conjugate vectors to the problem's variables.
    /// </summary>
    /// <param name="matrix">The method's symmetric matrix.</param>
    /// <param name="lift">A linear map.</param>
    /// <param name="reach">About the square of the lift's norm.</param>
    /// <param name="tolerance">The curvature along a unit direction that counts as zero.</param>
    protected StationarySystem(DenseBlock matrix, Func<double[], double[]> lift, double reach, double tolerance)
    {
        Factors = Ldlt.FactorInPlace(matrix);
        Lift = lift;
        Pivots = [.. Factors.Pivots];

        // A pivot is the curvature along its conjugate vector, so it is judged against that vector's length.
        for (int i = 0; i < Pivots.Length; i++)
        {
            if (Math.Abs(Pivots[i]) > 1e6 * tolerance * reach) continue;
            double[] direction = lift(Factors.Combine(Vectors.Unit(Pivots.Length, i)));
            double length = Vectors.Normalize(direction);
            if (Math.Abs(Pivots[i]) > tolerance * length * length) continue;
            Pivots[i] = 0;
            level.Add(direction);
        }
    }

    /// <summary>Unit directions without curvature. They are feasible if there is no negative curvature.</summary>
    public IReadOnlyList<double[]> LevelDirections => level;

    /// <summary>The number of negative eigenvalues of the reduced Hessian, by Lemma 1.2.</summary>
    public abstract int NegativeCount { get; }

    protected Ldlt Factors { get; }

    protected Func<double[], double[]> Lift { get; }

    /// <summary>The factors' pivots, with zero for those of level directions.</summary>
    protected double[] Pivots { get; }

    /// <summary>The step that makes a gradient stationary in all but the level directions.</summary>
    public abstract double[] Step(double[] gradient);

    /// <summary>
    /// A feasible direction of negative curvature, given that <see cref="NegativeCount"/> is positive.
    /// </summary>
    public abstract double[] NegativeDirection();

    /// <summary>The positions of the pivots with the given sign.</summary>
    protected static int[] WithSign(IReadOnlyList<double> pivots, int sign) =>
        [.. Enumerable.Range(0, pivots.Count).Where(i => sign * pivots[i] > 0)];

    /// <summary>
    /// Weights for as few of the leading columns as it takes to combine them to zero. One more column than they have
    /// entries is always enough, and the later ones are never computed.
    /// </summary>
    protected static double[] Dependence(int rows, IEnumerable<double[]> columns)
    {
        var qr = PivotedQr.Factor(new DenseBlock(rows, 0));
        double[] last = columns.First(column => !qr.AppendColumn(column, Roundoff.Relative(rows)));
        double[] weights = qr.SolveLeastSquares(last);
        weights[^1] = -1;
        return weights;
    }

    protected double[] Solve(double[] b)
    {
        double[] weights = Factors.ConjugateProducts(b);
        return Factors.Combine([.. weights.Select((weight, i) => Pivots[i] == 0 ? 0 : weight / Pivots[i])]);
    }
}
