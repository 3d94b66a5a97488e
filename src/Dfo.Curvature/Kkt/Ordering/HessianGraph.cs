namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>The pattern of the Hessian's Schur complement while ba pivots substitute variables away.</summary>
internal sealed class HessianGraph
{
    private readonly HashSet<int>[] neighbours;
    private readonly bool[] hasDiagonal;

    public HessianGraph(SparseRows pattern)
    {
        (neighbours, hasDiagonal) = (new HashSet<int>[pattern.RowCount], new bool[pattern.RowCount]);
        for (int i = 0; i < neighbours.Length; i++)
        {
            neighbours[i] = new HashSet<int>(pattern.IndicesOf(i).Length);
            foreach (int j in pattern.IndicesOf(i)) Connect(i, j);
        }
    }

    /// <summary>A pivot on a variable with a diagonal entry is a tile pivot; otherwise it is an oxo pivot.</summary>
    public bool HasDiagonal(int variable) => hasDiagonal[variable];

    public int Degree(int variable) => neighbours[variable].Count;

    public int[] Neighbours(int variable) => [.. neighbours[variable]];

    /// <summary>Replaces a variable by a combination of others, as in (3.2), and returns the pattern of its column.</summary>
    public int[] Substitute(int variable, int[] others)
    {
        var column = neighbours[variable];
        foreach (int neighbour in column) neighbours[neighbour].Remove(variable);
        if (hasDiagonal[variable]) column.UnionWith(others);
        int[] pattern = [.. column];
        neighbours[variable] = null!; // never read again, and large problems need the memory
        foreach (int other in others)
        {
            foreach (int neighbour in pattern)
            {
                if (Connect(other, neighbour)) Connect(neighbour, other);
            }
        }

        return pattern;
    }

    private bool Connect(int from, int to)
    {
        if (from != to) return neighbours[from].Add(to);
        hasDiagonal[from] = true;
        return false;
    }
}
