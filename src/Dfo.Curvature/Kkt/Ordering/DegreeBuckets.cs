namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>Nodes filed by degree in linked lists, so that refiling one takes constant time.</summary>
internal sealed class DegreeBuckets
{
    private const int None = -1;

    private readonly int[] heads, next, previous, degrees;
    private int lowest;

    public DegreeBuckets(int n)
    {
        (heads, next, previous, degrees) = (new int[n + 1], new int[n], new int[n], new int[n]);
        Array.Fill(heads, None);
    }

    public int Count { get; private set; }

    public long DegreeSum { get; private set; }

    public void Add(int node, int degree)
    {
        (degrees[node], next[node], previous[node]) = (degree, heads[degree], None);
        if (next[node] != None) previous[next[node]] = node;
        heads[degree] = node;
        (lowest, Count, DegreeSum) = (Math.Min(lowest, degree), Count + 1, DegreeSum + degree);
    }

    /// <summary>Returns the degree that the node had.</summary>
    public int Remove(int node)
    {
        if (next[node] != None) previous[next[node]] = previous[node];
        if (previous[node] != None) next[previous[node]] = next[node];
        else heads[degrees[node]] = next[node];
        (Count, DegreeSum) = (Count - 1, DegreeSum - degrees[node]);
        return degrees[node];
    }

    public int RemoveLowest()
    {
        while (heads[lowest] == None) lowest++;
        int node = heads[lowest];
        Remove(node);
        return node;
    }
}
