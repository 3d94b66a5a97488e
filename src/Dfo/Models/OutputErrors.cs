using System.Globalization;
using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>
/// The error of each output, as far as the known values show it at no cost: how coarsely it is printed, whether to
/// significant digits or to decimals, and how much random draws scatter.
/// </summary>
internal sealed class OutputErrors(Problem problem)
{
    /// <summary>A number with more digits than this was not rounded for printing, or not so that it matters.</summary>
    private const int Full = 12;

    /// <summary>So many different short values at points with long coordinates are no accident.</summary>
    private const int Convincing = 4;

    // Short values may be exact: a count, or the price of catalogue parts.
    private readonly int fewest = problem.Variables.Lattice.Discrete.Length > 0 ? 5 : 1;
    private int[] digits = [], finest = [];
    private List<double>?[] witnesses = [];
    private int seen;

    /// <summary>Whether any output that the goal uses is known to be rounded.</summary>
    public bool IsCoarse { get; private set; }

    /// <summary>
    /// In a stochastic run, the standard deviation of one draw of each output, as the last regression found it.
    /// </summary>
    public double[] Scatter { get; set; } = [];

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

    /// <summary>The output with the fewest digits and their number, if those are three or fewer.</summary>
    public (int Output, int Digits)? Coarsest => !IsCoarse ? null
        : problem.Goal.Compiled.Modelled.Where(IsRounded).MinBy(j => digits[j]) is var j && digits[j] <= 3
        ? (j, digits[j])
        : null;

    public void Update(IReadOnlyList<Sample> samples)
    {
        if (seen == 0)
        {
            int count = samples.First(sample => !sample.Failed).Outputs.Length;
            (digits, witnesses, Scatter) = (new int[count], new List<double>?[count], new double[count]);
            finest = [.. Enumerable.Repeat(int.MaxValue, count)];
        }

        if (seen == samples.Count) return;
        for (; seen < samples.Count; seen++)
        {
            if (!samples[seen].Failed) Read(samples[seen]);
        }

        IsCoarse = Array.Exists(problem.Goal.Compiled.Modelled, IsRounded);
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

    private bool IsRounded(int output) =>
        digits[output] <= Full && digits[output] >= fewest && witnesses[output]?.Count >= Convincing;

    private void Read(Sample sample)
    {
        bool? isGeneric = null;
        foreach (int j in problem.Goal.Compiled.Modelled)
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
