namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// Orders the b pivots by minimum degree, with Amestoy, Davis and Duff's approximate degrees. Each pivot's neighbours
/// are kept as one clique, so fill-in is never stored edge by edge.
/// </summary>
internal sealed class MinimumDegree
{
    private const double DensityLimit = 0.25; // δb

    private readonly int[][] neighbours;
    private readonly int[] neighbourCounts;
    private readonly List<int>?[] cliquesOf;
    private readonly int[]?[] cliques; // by the pivot that formed them; null once a later one holds them
    private readonly int[] seenAt, countedAt, outside;
    private readonly DegreeBuckets buckets;
    private int step;

    private MinimumDegree(int n)
    {
        (neighbours, neighbourCounts, cliquesOf, cliques) = (new int[n][], new int[n], new List<int>[n], new int[n][]);
        (seenAt, countedAt, outside, buckets) = (new int[n], new int[n], new int[n], new DegreeBuckets(n));
    }

    /// <summary>The variables in pivot order, and how many come before the rest is dense.</summary>
    public static (List<int> Order, int SparseCount) Order(HessianGraph graph, int[] variables, int n)
    {
        // A variable that meets very many others would be visited by every pivot, and ends up last anyway.
        bool IsHub(int variable) => graph.Degree(variable) > 10 * Math.Sqrt(variables.Length);
        int[] hubs = Array.FindAll(variables, IsHub);
        var state = new MinimumDegree(n);
        foreach (int variable in variables.Where(variable => !IsHub(variable)).Reverse())
            state.Add(variable, hubs.Length == 0 ? graph.Neighbours(variable) : Array.FindAll(graph.Neighbours(variable), other => !IsHub(other)));

        List<int> order = new(variables.Length);
        while (state.buckets.Count > 0 && !state.IsDense(hubs.Length)) order.Add(state.EliminateLowest());
        int sparseCount = order.Count;
        while (state.buckets.Count > 0) order.Add(state.buckets.RemoveLowest());
        order.AddRange(hubs);
        return (order, sparseCount);
    }

    private void Add(int variable, int[] adjacent)
    {
        (neighbours[variable], neighbourCounts[variable]) = (adjacent, adjacent.Length);
        buckets.Add(variable, adjacent.Length);
    }

    private bool IsDense(double hubs)
    {
        double size = buckets.Count + hubs, entries = buckets.DegreeSum + buckets.Count + hubs * (size + buckets.Count);
        return entries > DensityLimit * size * size;
    }

    private int EliminateLowest()
    {
        int pivot = buckets.RemoveLowest();
        int[] clique = cliques[pivot] = FormClique(pivot);
        CountOutside(clique);
        foreach (int variable in clique)
        {
            int others = clique.Length - 1, previous = buckets.Remove(variable);
            long beyond = PruneNeighbours(variable) + PruneCliques(variable);
            (cliquesOf[variable] ??= []).Add(pivot);
            buckets.Add(variable, (int)Math.Min(buckets.Count, Math.Min(previous, beyond) + others));
        }

        return pivot;
    }

    private int[] FormClique(int pivot)
    {
        List<int> members = [];
        seenAt[pivot] = ++step;
        Include(neighbours[pivot].AsSpan(0, neighbourCounts[pivot]));
        foreach (int clique in cliquesOf[pivot] ?? [])
        {
            Include(cliques[clique]);
            cliques[clique] = null;
        }

        return [.. members];

        void Include(ReadOnlySpan<int> variables)
        {
            foreach (int variable in variables)
            {
                if (seenAt[variable] != step) members.Add(variable);
                seenAt[variable] = step;
            }
        }
    }

    // For each older clique that meets the new one, how many of its members lie outside it.
    private void CountOutside(int[] newClique)
    {
        foreach (int variable in newClique)
        {
            if (cliquesOf[variable] is not { } older) continue;
            foreach (int clique in older)
            {
                if (countedAt[clique] != step) (countedAt[clique], outside[clique]) = (step, cliques[clique]?.Length ?? 0);
                outside[clique]--;
            }
        }
    }

    private int PruneNeighbours(int variable)
    {
        int kept = 0;
        foreach (int other in neighbours[variable].AsSpan(0, neighbourCounts[variable]))
        {
            if (seenAt[other] != step) neighbours[variable][kept++] = other;
        }

        return neighbourCounts[variable] = kept;
    }

    private long PruneCliques(int variable)
    {
        if (cliquesOf[variable] is not { } older) return 0;
        long beyond = 0;
        int kept = 0;
        for (int k = 0; k < older.Count; k++)
        {
            int clique = older[k];
            if (outside[clique] > 0) (older[kept++], beyond) = (clique, beyond + outside[clique]);
            else cliques[clique] = null;
        }

        older.RemoveRange(kept, older.Count - kept);
        return beyond;
    }
}
