namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// Orders the b pivots by minimum degree, with Amestoy, Davis and Duff's approximate degrees. Each pivot's neighbours
/// are kept as one clique, so fill-in is never stored edge by edge.
/// </summary>
internal sealed class MinimumDegree
{
    private const double DensityLimit = 0.25; // δb

    // A variable's cliques never outnumber its first neighbours, so both lists fit the graph's own layout.
    private readonly int[] starts, neighbours, neighbourCounts, cliquesOf, cliqueCounts;
    private readonly SparseRowsBuilder cliques; // one for each pivot so far
    private readonly bool[] isAbsorbed; // whether a later clique holds this one
    private readonly int[] seenAt, countedAt, outside;
    private readonly DegreeBuckets buckets;
    private int step;

    private MinimumDegree(SparseRows graph)
    {
        int n = graph.RowCount;
        (starts, neighbours, cliquesOf) = (graph.Starts, new int[graph.Indices.Length], new int[graph.Indices.Length]);
        (neighbourCounts, cliqueCounts, cliques, isAbsorbed) =
            (new int[n], new int[n], new SparseRowsBuilder(n), new bool[n]);
        (seenAt, countedAt, outside, buckets) = (new int[n], new int[n], new int[n], new DegreeBuckets(n));
    }

    /// <summary>The variables in pivot order, and how many come before the rest is dense.</summary>
    public static (List<int> Order, int SparseCount) Order(SparseRows graph, int[] variables)
    {
        // A variable that meets very many others would be visited by every pivot, and ends up last anyway.
        bool IsHub(int variable) => graph.IndicesOf(variable).Length > 10 * Math.Sqrt(variables.Length);
        int[] hubs = Array.FindAll(variables, IsHub);
        var state = new MinimumDegree(graph);
        foreach (int variable in variables.Where(variable => !IsHub(variable)).Reverse())
        {
            foreach (int other in graph.IndicesOf(variable))
            {
                if (!IsHub(other)) state.neighbours[graph.Starts[variable] + state.neighbourCounts[variable]++] = other;
            }

            state.buckets.Add(variable, state.neighbourCounts[variable]);
        }

        List<int> order = new(variables.Length);
        while (state.buckets.Count > 0 && !state.IsDense(hubs.Length)) order.Add(state.EliminateLowest());
        int sparseCount = order.Count;
        while (state.buckets.Count > 0) order.Add(state.buckets.RemoveLowest());
        order.AddRange(hubs);
        return (order, sparseCount);
    }

    private Span<int> Neighbours(int variable) => neighbours.AsSpan(starts[variable], neighbourCounts[variable]);

    private Span<int> CliquesOf(int variable) => cliquesOf.AsSpan(starts[variable], cliqueCounts[variable]);

    private bool IsDense(double hubs)
    {
        double size = buckets.Count + hubs, entries = buckets.DegreeSum + buckets.Count + hubs * (size + buckets.Count);
        return entries > DensityLimit * size * size;
    }

    private int EliminateLowest()
    {
        int pivot = buckets.RemoveLowest(), newest = step++;
        FormClique(pivot);
        var clique = cliques.IndicesOf(newest);
        CountOutside(clique);
        foreach (int variable in clique)
        {
            int others = clique.Length - 1, previous = buckets.Remove(variable);
            long beyond = PruneNeighbours(variable) + PruneCliques(variable);
            cliquesOf[starts[variable] + cliqueCounts[variable]++] = newest;
            buckets.Add(variable, (int)Math.Min(buckets.Count, Math.Min(previous, beyond) + others));
        }

        return pivot;
    }

    private void FormClique(int pivot)
    {
        seenAt[pivot] = step;
        Include(Neighbours(pivot));
        foreach (int clique in CliquesOf(pivot))
        {
            if (!isAbsorbed[clique]) Include(cliques.IndicesOf(clique));
            isAbsorbed[clique] = true;
        }

        cliques.EndRow();

        void Include(ReadOnlySpan<int> variables)
        {
            foreach (int variable in variables)
            {
                if (seenAt[variable] != step) cliques.Add(variable);
                seenAt[variable] = step;
            }
        }
    }

    // For each older clique that meets the new one, how many of its members lie outside it.
    private void CountOutside(ReadOnlySpan<int> newClique)
    {
        foreach (int variable in newClique)
        {
            foreach (int clique in CliquesOf(variable))
            {
                if (countedAt[clique] != step)
                    outside[clique] = isAbsorbed[clique] ? 0 : cliques.IndicesOf(clique).Length;
                countedAt[clique] = step;
                outside[clique]--;
            }
        }
    }

    private int PruneNeighbours(int variable)
    {
        var list = Neighbours(variable);
        int kept = 0;
        foreach (int other in list)
        {
            if (seenAt[other] != step) list[kept++] = other;
        }

        return neighbourCounts[variable] = kept;
    }

    private long PruneCliques(int variable)
    {
        var list = CliquesOf(variable);
        long beyond = 0;
        int kept = 0;
        foreach (int clique in list)
        {
            if (outside[clique] > 0) (list[kept++], beyond) = (clique, beyond + outside[clique]);
            else isAbsorbed[clique] = true;
        }

        cliqueCounts[variable] = kept;
        return beyond;
    }
}
