using Dfo.Goals;

namespace Dfo.Strategies.Yields;

/// <summary>
/// Predicts any part from those that were run. The outputs are modelled, and formulas are applied exactly.
/// </summary>
internal sealed class PartModel
{
    /// <summary>About a second's operations.</summary>
    private const double Work = 2e9;

    private readonly Tape tape;
    private readonly Scatter scatter;
    private readonly ResponseSurface[] surfaces;
    private readonly double[][] known, leftOut;
    private readonly double[] excesses, misses;

    public PartModel(Goal goal, Scatter scatter, Inspection inspection, Part[] parts)
    {
        (tape, this.scatter) = (goal.Compiled.Tape, scatter);
        int n = scatter.Nominal.Length;
        known = [.. parts.Select(part => part.Values!)];
        double[][] offsets = [.. parts.Select(part => part.Offsets)], logs = [.. offsets.Select(scatter.Logarithms)];
        surfaces = [.. Enumerable.Range(n, tape.Inputs - n).Select(node =>
            ResponseSurface.Fit(offsets, logs, [.. known.Select(values => values[node])]))];
        leftOut =
            [.. known.Select((values, j) => goal.Evaluate(values[..n], [.. surfaces.Select(one => one.LeftOut[j])]))];
        excesses = [.. leftOut.Select(inspection.Excess)];
        misses = [.. known.Zip(excesses, (values, predicted) => inspection.Excess(values) - predicted)];
        Array.Sort(excesses, misses);
    }

    /// <summary>Draws parts and predicts them, fewer if the outputs are many. The array of values is reused.</summary>
    public IEnumerable<Part> Draw(int count, int seed)
    {
        var random = new Random(seed);
        double[] values = new double[tape.Count];
        double each = (10.0 * tape.Count) + (surfaces.Length * (100.0 + (20 * scatter.Size)));
        for (int j = 0; j < Math.Min(count, Math.Max(5000, Work / each)); j++)
        {
            double[] offsets = scatter.Draw(random);
            yield return new(offsets, Predict(offsets, values));
        }
    }

    public double[] Predict(double[] offsets, double[]? values = null)
    {
        values ??= new double[tape.Count];
        double[] logs = surfaces.Length > 0 ? scatter.Logarithms(offsets) : offsets;
        scatter.PointAt(offsets).CopyTo(values, 0);
        for (int k = 0; k < surfaces.Length; k++)
            values[scatter.Nominal.Length + k] = surfaces[k].Predict(offsets, logs);
        tape.Evaluate(values);
        return values;
    }

    /// <summary>
    /// By how much the models missed a part that they were not told of, and put about as near to the limits. Successive
    /// turns give different ones.
    /// </summary>
    public double Miss(double excess, int turn)
    {
        int width = Math.Min(misses.Length, Math.Max(10, misses.Length / 4)), place =
            Array.BinarySearch(excesses, excess);
        return misses[Math.Clamp((place < 0 ? ~place : place) - (width / 2), 0, misses.Length - width)
            + (turn % width)];
    }

    /// <summary>The variance of a node that the models do not explain.</summary>
    public double Unexplained(int node) => known.Zip(leftOut, (a, b) => Math.Pow(a[node] - b[node], 2))
        .Where(double.IsFinite).DefaultIfEmpty().Average();
}
