using Dfo.Spaces;

namespace Dfo.DirectSearch.Iteration;

/// <summary>How the last steps compared with what the models expected. It alone sets the radius after a step.</summary>
internal sealed record StepRecord
{
    /// <summary>
    /// The shares of the expected gain that count as a success, and as reason to trust the model further.
    /// </summary>
    private const double Sufficient = 0.01, Good = 0.7;

    /// <summary>Whether the last proposal was evaluated.</summary>
    public bool WasTried { get; init; }

    /// <summary>Whether it was, and ended beyond an edge.</summary>
    public bool HasFailed { get; init; }

    /// <summary>How many of the last steps in a row gained about what was expected.</summary>
    public int Hits { get; init; }

    /// <summary>How many of the last steps in a row missed that by half or more.</summary>
    public int MissesInRow { get; init; }

    /// <summary>By how much the last step missed its expected gain.</summary>
    public double Miss { get; init; }

    /// <summary>How many steps of the whole search gained too little.</summary>
    public int Rejections { get; private init; }

    /// <summary>How many of the last steps in a row did.</summary>
    public int RejectionsInRow { get; private init; }

    /// <summary>How many good steps in a row went the whole radius.</summary>
    private int Streak { get; init; }

    private double Ratio { get; init; }

    /// <summary>The record after a step, which gave this gain.</summary>
    public StepRecord After(Proposal step, double gain, double radius, bool hasFailed)
    {
        double miss = Math.Abs(step.Gain - gain), ratio = gain / step.Gain;
        return new()
        {
            WasTried = true,
            HasFailed = hasFailed,
            Miss = miss,
            Ratio = ratio,
            Hits = miss <= (1 - Good) * step.Gain ? Hits + 1 : 0,
            MissesInRow = miss > 0.5 * step.Gain ? MissesInRow + 1 : 0,
            Rejections = Rejections + (ratio > Sufficient ? 0 : 1),
            RejectionsInRow = ratio > Sufficient ? 0 : RejectionsInRow + 1,
            Streak = ratio > Good && step.Length > 0.9 * radius ? Streak + 1 : 0,
        };
    }

    /// <summary>The radius after a step of this length that succeeded.</summary>
    public double Grow(Position at, double length)
    {
        // A long run of full steps means that the scale was far too small, or that there is no bottom.
        double growth = Ratio <= Good ? 1 : Streak > 4 ? Math.Min(Streak - 2, 10) : 2;

        // A model's relative error grows with the step, so one that was all but exact is trusted until it would be a
        // tenth. A sum of squares is predicted well for as long as it is large, which says little.
        if (Ratio > Good && !at.Goal.IsFit && at.Problem.Uses(Part.FastGrowth))
            growth = Math.Max(growth, Math.Min(8, 0.1 / Math.Abs(1 - Ratio)));
        return Math.Max(at.Radius / 2, growth * length);
    }

    /// <summary>
    /// The radius for a shorter step after a rejected one, which has corrected the model where it was wrong and may so
    /// spare a poll; or null.
    /// </summary>
    public double? Retry(Position at) =>
        WasTried && !HasFailed && RejectionsInRow <= 3 && at.Problem.Uses(Part.Retries) ? 0.7 * at.Radius : null;
}
