namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// Where a check gets several numbers at each point. The source caches, counts, and enforces the budget.
/// </summary>
internal interface IVectorSource
{
    /// <summary>The evaluations paid for so far.</summary>
    int Paid { get; }

    /// <summary>How many points are evaluated at once.</summary>
    int BatchSize { get; }

    /// <summary>Whether the source has declined a point because nothing remained.</summary>
    bool Exhausted { get; }

    /// <summary>The vector at each point, in order; null where there is none. A repeated point is free.</summary>
    ValueTask<double[]?[]> VectorsAsync(IReadOnlyList<double[]> points);

    /// <summary>
    /// The error that the digits printed so far leave in an entry; 0 for one that is computed exactly.
    /// </summary>
    double Rounding(int entry);

    /// <inheritdoc cref="FiniteDifferences.IValueSource.Forget"/>
    void Forget();

    /// <summary>The relative rounding of the coarsest output, if earlier values have shown one; otherwise 0.</summary>
    double Coarseness { get; }
}
