namespace Dfo.Problems.Comparison;

/// <summary>What one variant was charged, as if it had run alone.</summary>
/// <param name="Reached">
/// Whether it found negative curvature, or reached the tolerance. If not, the counts are of all it tried.
/// </param>
/// <param name="Iterations">Entries read or probes made; null for a whole optimization.</param>
/// <param name="Evaluations">Null for a matrix.</param>
internal sealed record Cost(bool Reached, int? Iterations, int? Evaluations)
{
    public int Amount => Evaluations ?? Iterations ?? 0;
}

/// <summary>The costs of all variants, in their order, on one case.</summary>
internal sealed record CostRow(string Subject, int N, IReadOnlyList<Cost> Costs)
{
    public Mixing Mixing { get; init; } = Mixing.None;

    public double? H { get; init; }

    /// <summary>The tolerance of a whole optimization; null for its cost up to its own stop.</summary>
    public double? Tolerance { get; init; }

    public PermutationCounts? Permutations { get; init; }

    /// <summary>
    /// As in the paper, a case tells the variants apart only if there is something to find beyond the diagonal.
    /// </summary>
    public bool IsContest => Costs.Any(cost => cost.Reached && cost.Iterations != 0);

    public bool IsWonBy(int variant) =>
        Costs[variant].Reached && Costs[variant].Amount == Costs.Where(cost => cost.Reached).Min(cost => cost.Amount);

    /// <summary>The percentage of the rows in which the variant was cheapest. A tie counts for each.</summary>
    public static double WinRate(IReadOnlyCollection<CostRow> rows, int variant) =>
        100.0 * rows.Count(row => row.IsWonBy(variant)) / rows.Count;
}
