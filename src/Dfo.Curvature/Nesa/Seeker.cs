using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>
/// NESA, Hare and Royer's Algorithms 1 and 2: reads entries until a block has an eigenvalue below a threshold. A caller
/// who rejects that block can go on with a lower threshold, and no entry is read twice.
/// </summary>
internal sealed class Seeker
{
    private readonly IEntrySource source;
    private readonly Build build;
    private readonly BlockFactor layout;
    private readonly IEnumerator<(int Row, int Column)> unread;
    private readonly List<(int Row, int Column)> batch = [];
    private readonly List<double> entries = [];
    private AdaptiveSearch? adaptive;
    private int[] order;
    private int probes;
    private int examined;

    public Seeker(IEntrySource source, NesaOptions options)
    {
        this.source = source;
        order = VariableOrder.Of(options, source.Diagonal);
        bool isAdaptive = options is { Order: Order.Adaptive, Permutation: null };
        build = isAdaptive ? Build.Two : options.Build;
        adaptive = isAdaptive && order.Length > AdaptiveSearch.TooFewVariables && source.CanProbe
            ? new AdaptiveSearch(source, order)
            : null;
        layout = BlockFactor.Create(build, source.Diagonal);
        unread = layout.Sequence().GetEnumerator();
    }

    /// <summary>The probes made and the entries examined. Entries read ahead to fill a batch do not count.</summary>
    public int Iterations => probes + examined;

    public long EntriesLeft => ((long)order.Length * (order.Length - 1) / 2) - entries.Count;

    /// <summary>
    /// The share of each diagonal entry that is added to it. It keeps the rounding of the factorization from making a
    /// singular block look indefinite, however the variables are scaled.
    /// </summary>
    public double Slack => 4 * Math.Min(order.Length, 4096) * Roundoff.Epsilon;

    /// <summary>The first block with an eigenvalue below −shift; null if there is none or the source ran out.</summary>
    public async ValueTask<Candidate?> NextAsync(double shift)
    {
        int lowest = Array.IndexOf(source.Diagonal, source.Diagonal.Min());
        if (source.Diagonal[lowest] < -shift) return Gather([Array.IndexOf(order, lowest)]);
        if (adaptive != null)
        {
            var probed = await adaptive.NextAsync(shift, Slack).ConfigureAwait(false);
            probes = adaptive.Probes;
            if (probed != null) return probed;
            (order, adaptive) = (adaptive.ByShare(shift), null);
        }

        var factor = Factor(shift, Slack);
        for (int place = 0; place < entries.Count || await ReadMoreAsync().ConfigureAwait(false); place++)
        {
            examined = Math.Max(examined, place + 1);
            if (!factor.Add(entries[place])) return Gather(factor.Block());
        }

        return null;
    }

    /// <summary>The whole matrix, once no entry is left.</summary>
    public Candidate Whole() => Gather([.. Enumerable.Range(0, order.Length)]);

    /// <summary>
    /// Whether the whole matrix plus shift·I is definite beyond doubt: Cholesky's method succeeds although the diagonal
    /// is lowered by more than its backward error, which is at most (n + 1)·u·√(aᵢᵢ·aⱼⱼ) in each entry.
    /// </summary>
    public bool ProvesDefinite(double shift)
    {
        var factor = Factor(shift, -4.0 * order.Length * (order.Length + 1) * Roundoff.Epsilon);
        return source.Diagonal.Min() >= -shift && entries.TrueForAll(factor.Add);
    }

    private BlockFactor Factor(double shift, double slack) =>
        BlockFactor.Create(build, Array.ConvertAll(order, i => (source.Diagonal[i] + shift) * (1 + slack)));

    private async ValueTask<bool> ReadMoreAsync()
    {
        batch.Clear();
        while (batch.Count < source.BatchSize && unread.MoveNext())
            batch.Add((order[unread.Current.Row], order[unread.Current.Column]));
        int before = entries.Count;
        if (batch.Count > 0) await source.ReadAsync(batch, entries).ConfigureAwait(false);
        return entries.Count > before;
    }

    private Candidate Gather(int[] positions)
    {
        Array.Sort(positions, (a, b) => order[a].CompareTo(order[b]));
        var block = new DenseBlock(positions.Length, positions.Length);
        for (int j = 0; j < positions.Length; j++)
        {
            for (int i = 0; i <= j; i++) block[i, j] = block[j, i] = Entry(positions[i], positions[j]);
        }

        return new Candidate(Array.ConvertAll(positions, position => order[position]), block);
    }

    private double Entry(int i, int j) =>
        i == j ? source.Diagonal[order[i]] : entries[(int)layout.PlaceOf(Math.Max(i, j), Math.Min(i, j))];
}
