using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The size of a large change in each variable, before any value is known. A scale that the user gave wins.</summary>
internal static class ScaleGuess
{
    /// <summary>No unit makes a quantity this small, and its powers would underflow.</summary>
    public static bool IsZero(double value) => Math.Abs(value) < 1e-50;

    public static double[] For(Problem problem, double[] point)
    {
        var (region, logarithmic) = (problem.Variables.Region, problem.Variables.Logarithmic);
        double[] sizes = [.. point.Select((value, i) => IsZero(value) || logarithmic[i] ? 1 : Math.Abs(value))];
        double[] peers = [.. sizes.Where((_, i) => !logarithmic[i] && region.Lower[i] < region.Upper[i]).Select(size => Math.Log(size))];
        return [.. sizes.Select((size, i) =>
        {
            double scale = !double.IsNaN(problem.Scale[i]) ? problem.Scale[i] : logarithmic[i] ? 1 : Pooled(size, peers);
            double width = region.Upper[i] - region.Lower[i];
            return width > 0 ? Math.Min(scale, width) : scale;
        })];
    }

    /// <summary>
    /// Variables of like size most likely share a unit and differ by accident, so each takes the geometric mean of those
    /// within a factor of about five.
    /// </summary>
    private static double Pooled(double size, double[] logPeers)
    {
        const double Spread = 1.5;
        double sum = 0, total = 0, own = Math.Log(size);
        foreach (double peer in logPeers)
        {
            double gap = (peer - own) / Spread, weight = Math.Exp(-0.5 * gap * gap);
            sum += weight * (peer - own);
            total += weight;
        }

        return total > 0 ? size * Math.Exp(sum / total) : size;
    }
}
