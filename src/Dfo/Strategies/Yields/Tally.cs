namespace Dfo.Strategies.Yields;

/// <summary>
/// Counts among plain samples. Models that are mostly right still help, as a control variate: only the parts that they
/// misjudge add to the error, and the result holds however poor they are.
/// </summary>
/// <param name="fitted">Plain samples that the models have seen, and so cannot be tested on.</param>
/// <param name="model">Null if there is none.</param>
internal sealed class Tally(Part[] fitted, PartModel? model)
{
    private readonly List<Part> parts = [.. fitted];
    private readonly List<(double[]? Run, double[] Predicted)> tests = [];

    public IReadOnlyList<Part> Parts => parts;

    public void Add(Part[] fresh)
    {
        parts.AddRange(fresh);
        if (model is not null) tests.AddRange(fresh.Select(part => (part.Values, model.Predict(part.Offsets))));
    }

    /// <summary>The share that passes a test, given the share of the models' parts that do.</summary>
    public (double Share, double Error) Share(Func<double[]?, bool> passes, double? predicted)
    {
        int good = parts.Count(part => passes(part.Values));
        var plain = 2 * good > parts.Count
            ? Corrected(1, 0, parts.Count - good, parts.Count)
            : Corrected(0, good, 0, parts.Count);
        if (predicted is null || tests.Count == 0) return plain;
        var controlled = Corrected(
            predicted.Value, tests.Count(test => passes(test.Run) && !passes(test.Predicted)),
            tests.Count(test => !passes(test.Run) && passes(test.Predicted)), tests.Count);
        return controlled.Error < plain.Error ? controlled : plain;
    }

    /// <summary>Three more surprises than were seen keep the error honest where there were few or none.</summary>
    private static (double Share, double Error) Corrected(double guess, int better, int worse, int count)
    {
        double net = better - worse;
        return count == 0 ? (guess, 1)
            : (Math.Clamp(guess + (net / count), 0, 1),
            Math.Min(1, 2 * Math.Sqrt(better + worse + 3 - (net * net / count)) / count));
    }
}
