namespace Dfo.Curvature.Nesa;

/// <summary>
/// One build: its sequence of entries, and a Cholesky factor that tells in O(n) an entry whether the largest known
/// block with that entry is still semidefinite. Indices are positions in the order of the variables.
/// </summary>
internal abstract class BlockFactor
{
    public static BlockFactor Create(Build build, double[] diagonal) =>
        build == Build.One ? new BuildOneFactor(diagonal) : new BuildTwoFactor(diagonal);

    /// <summary>The off-diagonal entries, in the sequence in which <see cref="Add"/> expects them.</summary>
    public abstract IEnumerable<(int Row, int Column)> Sequence();

    /// <summary>The place in <see cref="Sequence"/> of the entry (row, column), row > column.</summary>
    public abstract long PlaceOf(int row, int column);

    /// <summary>The block that the entry added last completed.</summary>
    public abstract int[] Block();

    /// <summary>
    /// Takes the next entry. Once this is false, the block is indefinite and the factor is of no more use.
    /// </summary>
    public abstract bool Add(double entry);

    /// <summary>Beside a zero pivot a semidefinite block has only zeros; anything else comes out infinite.</summary>
    protected static double Eliminate(double residual, double pivot) => residual == 0 ? 0 : residual / pivot;
}
