namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>The pattern of the Hessian's Schur complement while ba pivots substitute variables away.</summary>
internal sealed class HessianGraph
{
    private readonly SparseTable neighbours;
    private readonly bool[] hasDiagonal, isSubstituted;

    public HessianGraph(SparseRows pattern)
    {
        neighbours = new SparseTable(pattern, hasValues: false);
        (hasDiagonal, isSubstituted) = (new bool[pattern.RowCount], new bool[pattern.RowCount]);
        for (int i = 0; i < pattern.RowCount; i++)
        {
            foreach (int j in pattern.IndicesOf(i)) Connect(i, j);
        }
    }

    /// <summary>A pivot on a variable with a diagonal entry is a tile pivot; otherwise it is an oxo pivot.</summary>
    public bool HasDiagonal(int variable) => hasDiagonal[variable];

    public int Degree(int variable) => neighbours.Count(variable);

    public bool IsSubstituted(int variable) => isSubstituted[variable];

    /// <summary>Each remaining variable's neighbours, in no particular order.</summary>
    public SparseRows ToPattern()
    {
        var pattern = new SparseRowsBuilder(isSubstituted.Length);
        for (int variable = 0; variable < isSubstituted.Length; variable++)
        {
            foreach (var (neighbour, _) in isSubstituted[variable] ? default : neighbours[variable])
                pattern.Add(neighbour);
            pattern.EndRow();
        }

        return pattern.Build();
    }

    /// <summary>
    /// Replaces a variable by a combination of others, as in (3.2). The builder gets the pattern of its column.
    /// </summary>
    public void Substitute(int variable, ReadOnlySpan<int> others, SparseRowsBuilder column)
    {
        foreach (int other in hasDiagonal[variable] ? others : []) neighbours.Add(variable, other);
        foreach (var (neighbour, _) in neighbours[variable])
        {
            column.Add(neighbour);
            neighbours.Remove(neighbour, variable, out _);
            foreach (int other in others)
            {
                if (Connect(neighbour, other)) Connect(other, neighbour);
            }
        }

        column.EndRow();
        neighbours.Release(variable);
        isSubstituted[variable] = true;
    }

    private bool Connect(int from, int to)
    {
        if (from != to) return neighbours.Add(from, to);
        hasDiagonal[from] = true;
        return false;
    }
}
