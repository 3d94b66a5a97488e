namespace Dfo.Curvature.FiniteDifferences;

/// <summary>Where a stencil gets its values. The source caches, counts, and enforces the budget.</summary>
internal interface IValueSource
{
    /// <summary>The evaluations paid for so far.</summary>
    int Paid { get; }

    /// <summary>How many points are evaluated at once; asking for fewer leaves workers idle.</summary>
    int BatchSize { get; }

    /// <summary>Whether the source has declined a point because nothing remained.</summary>
    bool Exhausted { get; }

    /// <summary>
    /// The error that the source knows its values to have, as when they are computed from numbers with few digits.
    /// </summary>
    double Rounding => 0;

    /// <summary>The points that had been paid for before the check began, with their values.</summary>
    IEnumerable<(double[] Point, double Value)> Known => [];

    /// <summary>From now on, the rounding need only cover the values that are still to come.</summary>
    void Forget()
    {
    }

    /// <summary>
    /// The values at the points, in order; a repeated point is free. NaN stands for an evaluation that failed, a point
    /// that is infeasible, or one that was declined.
    /// </summary>
    ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points);
}
