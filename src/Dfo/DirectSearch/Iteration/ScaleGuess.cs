using Dfo.Spaces;

namespace Dfo.DirectSearch.Iteration;

/// <summary>
/// The size of a large change in each variable, before any value is known. A scale that the user gave wins.
/// </summary>
internal static class ScaleGuess
{
    /// <summary>No unit makes a quantity this small, and its powers would underflow.</summary>
    public static bool IsZero(double value) => Math.Abs(value) < 1e-50;

    public static double[] For(Problem problem, double[] point)
    {
        var (region, logarithmic) = (problem.Variables.Region, problem.Variables.Logarithmic);
        double[] sizes = [.. point.Select((value, i) => IsZero(value) || logarithmic[i] ? 1 : Math.Abs(value))];
        foreach (var constraint in region.Linear) RaiseNegligible(sizes, constraint.Row);
        double[] peers = [.. sizes
            .Where((_, i) => !logarithmic[i] && region.Lower[i] < region.Upper[i])
            .Select(size => Math.Log(size))];
        return [.. sizes.Select((size, i) =>
        {
            double width = region.Upper[i] - region.Lower[i];
            double scale = !double.IsNaN(problem.Scale[i]) ? problem.Scale[i]
                : logarithmic[i] ? 1
                : WithinBounds(Pooled(size, peers), IsZero(point[i]), width);
            if (problem.Variables.Lattice[i] is { } allowed)
                scale = Math.Max(scale, 2 * Gap(problem.Variables, i, allowed, point[i]));
            return width > 0 ? Math.Min(scale, width) : scale;
        })];
    }

    /// <summary>The distance to the nearest other allowed value. A first step must get there.</summary>
    private static double Gap(Variables variables, int i, AllowedValues allowed, double value)
    {
        double own = allowed.Nearest(variables.ToUser(i, value));
        double gap = Math.Min(
            variables.ToSearch(i, allowed.Above(own)) - value, value - variables.ToSearch(i, allowed.Below(own)));
        return double.IsFinite(gap) ? gap : 0;
    }

    /// <summary>
    /// Bounds that someone has thought about say more than a start does. Those that merely stand for "no limit", or
    /// span decades, are far wider than the start is large.
    /// </summary>
    private static double WithinBounds(double size, bool isBlind, double width)
    {
        const double Meaningless = 1e4, Believed = 10, Ordinary = 0.3;
        if (!(width <= Meaningless * size)) return size;

        // Within a width of ordinary size, a small start is more likely an accident than a unit.
        double believed = isBlind ? width : Believed * Math.Max(size, width >= Ordinary ? 1 : 0);
        return Math.Max(size, Math.Min(width, believed) / 2);
    }

    /// <summary>
    /// A constraint adds up terms of one unit, so a term that vanishes beside another is tiny by accident, as rounding
    /// leaves them in a projected start. A first step cannot show that, since the constraint may block it.
    /// </summary>
    private static void RaiseNegligible(double[] sizes, double[] row)
    {
        double largest = row.Zip(sizes, (entry, size) => Math.Abs(entry) * size).Max();
        for (int i = 0; i < row.Length; i++)
        {
            if (row[i] != 0 && Math.Abs(row[i]) * sizes[i] < 2e-6 * largest)
                sizes[i] = Math.Max(sizes[i], Math.Min(1, largest / Math.Abs(row[i])));
        }
    }

    /// <summary>
    /// Variables of like size most likely share a unit and differ by accident, so each takes the geometric mean of
    /// those within a factor of about five.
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
