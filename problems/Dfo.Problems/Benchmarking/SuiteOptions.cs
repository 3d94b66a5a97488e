namespace Dfo.Problems.Benchmarking;

/// <summary>How to run a suite.</summary>
internal sealed record SuiteOptions
{
    /// <summary>A problem is solved at τ once a feasible point has f ≤ lowest + τ·(f0 − lowest).</summary>
    /// <remarks>Under constraints on outputs, f is the <see cref="Progress"/> measure.</remarks>
    public IReadOnlyList<double> Tolerances { get; init; } = [1e-1, 1e-3, 1e-5, 1e-7];

    /// <summary>Earlier results. They join the new ones and set each problem's lowest value.</summary>
    public ResultTable? Peers { get; init; }

    /// <summary>
    /// End each run at the tightest tolerance. Otherwise a run that gets there goes on to its own stop.
    /// </summary>
    public bool EndEarly { get; init; } = true;

    /// <summary>
    /// If given, seeds a small move of each start. The peers' rows remain those of the standard starts.
    /// </summary>
    public int? Perturbation { get; init; }

    /// <summary>
    /// What the solver sees is multiplied by these: the outputs take them in turn, and their limits follow. Progress is
    /// judged in the original units.
    /// </summary>
    public IReadOnlyList<double> Factors { get; init; } = [1];

    /// <summary>Hears of each problem before it is run.</summary>
    public Action<TestProblem>? Starting { get; init; }
}
