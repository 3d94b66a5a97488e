using System.Globalization;
using Dfo.Curvature.Factorizations;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// Reads off the values themselves how coarsely each output is printed, whether to significant digits or to decimals.
/// That is an error which costs no evaluation to measure.
/// </summary>
internal sealed class PrintedDigits
{
    /// <summary>A number with more digits than this was not rounded for printing, or not so that it matters.</summary>
    private const int Full = 12;

    /// <summary>So many different short values at points with long coordinates are no accident.</summary>
    private const int Convincing = 4;

    private readonly SearchState state;
    private readonly int[] digits;
    private readonly int[] finest;
    private readonly List<double>?[] witnesses;
    private readonly int fewest;
    private int seen;

    public PrintedDigits(SearchState state)
    {
        this.state = state;
        int count = state.Progress.Best!.Outputs.Length;
        (digits, witnesses) = (new int[count], new List<double>?[count]);
        Scatter = new double[count];
        finest = [.. Enumerable.Repeat(int.MaxValue, count)];

        // Short values may be exact: a count, or the price of catalogue parts.
        fewest = state.Problem.Variables.Lattice.Discrete.Length > 0 ? 5 : 3;
    }

    /// <summary>Whether any output that the goal uses is known to be rounded.</summary>
    public bool IsCoarse { get; private set; }

    /// <summary>
    /// In a stochastic run, the standard deviation of one draw of each output, from the latest repeats.
    /// </summary>
    public double[] Scatter { get; }

    /// <summary>
    /// The most that printing or floating point has changed an output by, plus the standard error of its draws.
    /// </summary>
    public double Error(int output, Sample sample)
    {
        double value = sample.Outputs[output];
        double rounding = (4 * Roundoff.Epsilon * Math.Abs(value)) + (Scatter[output] / Math.Sqrt(sample.Draws));
        if (!IsRounded(output)) return rounding;
        double last = value == 0
            ? finest[output]
            : Math.Max(finest[output], Math.Floor(Math.Log10(Math.Abs(value))) + 1 - digits[output]);
        return rounding + (0.5 * Math.Pow(10, last));
    }

    public void Update()
    {
        var samples = state.Evaluator.Samples;
        if (state.Problem.Options.Stochastic) PoolSpreads();
        if (seen == samples.Count) return;
        for (; seen < samples.Count; seen++)
        {
            if (!samples[seen].Failed) Read(samples[seen]);
        }

        IsCoarse = Array.Exists(state.Goal.Compiled.Modelled, IsRounded);
    }

    /// <summary>
    /// The count of significant digits in the shortest decimal that reads back, and the last one's power of ten.
    /// </summary>
    private static (int Count, int Last) Measure(double value)
    {
        Span<char> text = stackalloc char[32];
        Math.Abs(value).TryFormat(text, out int length, "E14", CultureInfo.InvariantCulture);
        int mark = text[..length].IndexOf('E'), count = Math.Max(1, text[..mark].TrimEnd('0').Length - 1);
        return (count, int.Parse(text[(mark + 1)..length], CultureInfo.InvariantCulture) + 1 - count);
    }

    /// <summary>
    /// The scatter often differs from place to place, so only as many repeats count as make it good to a tenth.
    /// </summary>
    private void PoolSpreads()
    {
        const int Enough = 50;
        int freedom = 0;
        Array.Clear(Scatter);
        foreach (var pool in state.Evaluator.Samples.Reverse().Where(sample => sample.Spread is not null).TakeWhile(
            _ => freedom < Enough))
        {
            Vectors.AddScaled(Scatter, 1, pool.Spread);
            freedom += pool.Draws - 1;
        }

        for (int j = 0; j < Scatter.Length; j++) Scatter[j] = Math.Sqrt(Scatter[j] / Math.Max(1, freedom));
    }

    private bool IsRounded(int output) =>
        digits[output] <= Full && digits[output] >= fewest && witnesses[output]?.Count >= Convincing;

    private void Read(Sample sample)
    {
        bool? isGeneric = null;
        foreach (int j in state.Goal.Compiled.Modelled)
        {
            double value = sample.Outputs[j];
            if (digits[j] > Full || value == 0) continue;
            var (count, last) = Measure(value);
            (digits[j], finest[j]) = (Math.Max(digits[j], count), Math.Min(finest[j], last));
            if (count > Full || witnesses[j]?.Count >= Convincing) continue;
            isGeneric ??= Array.Exists(sample.UserPoint, x => Measure(x).Count > Full);
            if (isGeneric.Value && !(witnesses[j] ??= []).Contains(value)) witnesses[j]!.Add(value);
        }
    }
}
