using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Tests.DirectSearch;

public class ConvergenceTests
{
    private static readonly Precision Exact = new(Rounding: 1e-15, Noise: 0, Given: 0, Value: 1, Range: 10);
    private static readonly StepRecord Missed = new() { WasTried = true, MissesInRow = 2, Miss = 1e-8 };

    /// <summary>A model that expects next to nothing, from close by.</summary>
    private static readonly Evidence Settled =
        new(Exact, new()) { Gain = 1e-12, Move = 1e-5, Reach = 0.1, Extent = 1e-4 };
    private static readonly Evidence Free =
        Settled with { IsModelFree = true, MayEndEarly = true, HasCheck = true, Extent = 0.1 };

    private static readonly Dictionary<string, (Evidence Evidence, Cause Cause)> Table = new()
    {
        ["nothing is left"] = (Settled, Cause.SmallGain),
        ["the points are far away"] = (Settled with { Extent = 0.1 }, Cause.NoProgress),
        ["a poll has gained"] = (Settled with { HasGained = true }, Cause.NoProgress),
        ["an edge holds a step that gains"] =
            (Settled with { Edges = [-1], Gain = 0.1, Move = 0.01 }, Cause.NoProgress),
        ["the radius holds the step"] = (Settled with { Gain = 1e-10, Reach = 1 }, Cause.NoProgress),
        ["a tolerance is met from afar"] =
            (Settled with { Precision = Exact with { Given = 0.01 }, Gain = 0.005, Extent = 0.05, Rise = (0.01, 0.1) },
                Cause.Tolerance),
        ["f tends to zero"] =
            (Settled with { Precision = Exact with { Value = 1e-9 }, Gain = 1e-9, Move = 1e-7 }, Cause.SmallStep),
        ["noise hides all changes"] = (Settled with
        {
            Precision = Exact with { Noise = 1e-3, IsNoiseKnown = true },
            Recent = Missed,
            Gain = 1e-4,
            Rise = (2e-3, 4e-3),
        }, Cause.Noise),
        ["close values are steep"] = (Settled with { Extent = 1e-6, Rise = (1e-6, 3e-6) }, Cause.Kink),
        ["an edge leaves nothing"] = (Settled with { Edges = [-1] }, Cause.Edge),
        ["the model was right"] = (Free with { Recent = new() { Hits = 1 }, Gain = 1e-8 }, Cause.Predicted),
        ["the check has refuted that"] =
            (Free with { Recent = new() { Hits = 1 }, Gain = 1e-8, MayEndEarly = false }, Cause.NoProgress),
        ["slight steps miss"] = (Free with { Recent = Missed, Gain = 1e-8 }, Cause.LostInNoise),
    };

    public static TheoryData<string> Cases => [.. Table.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_diagnosis_follows_from_the_evidence(string name) =>
        Assert.Equal(Table[name].Cause, Convergence.Diagnose(Table[name].Evidence).Cause);
}
