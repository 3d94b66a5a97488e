namespace Dfo.Blackboxes.Outputs;

/// <summary>
/// A piecewise cubic through a table. Its error is of fourth order where the table is smooth, it does not ring at a
/// step as a spline does, and it changes continuously with the table, which an optimizer needs.
/// </summary>
/// <param name="x">The grid, never falling. A place that comes twice divides the table into separate pieces.</param>
/// <param name="y">The values.</param>
internal sealed class Curve(double[] x, double[] y)
{
    /// <summary>A value depends on no row that is further from its place than this.</summary>
    public const int Reach = 5;

    private const int Stencil = 5;

    /// <summary>An end that misses the place only by the rounding of six printed digits still covers it.</summary>
    public bool Covers(double place) =>
        place >= x[0] - Slack(x[0], Array.Find(x, other => other > x[0]))
        && place <= x[^1] + Slack(x[^1], Array.FindLast(x, other => other < x[^1]));

    public double At(double place)
    {
        int found = Array.BinarySearch(x, Math.Clamp(place, x[0], x[^1]));
        if (found >= 0) return y[found + 1 < x.Length && x[found + 1] == x[found] ? found + 1 : found];

        int left = ~found - 1, first = left, last = left + 1;
        while (first > left + 2 - Stencil && first > 0 && Joins(first - 1)) first--;
        while (last < left + Stencil - 1 && last + 1 < x.Length && Joins(last)) last++;
        double width = x[left + 1] - x[left], t = (place - x[left]) / width, secant = Secant(left);
        double bend = (1 - t) * (Slope(left, first, last) - secant) - t * (Slope(left + 1, first, last) - secant);
        return y[left] + width * t * (secant + (1 - t) * bend);
    }

    private static double Slack(double end, double next) =>
        Math.Min(5e-6 * Math.Abs(end) + 1e-9 * Math.Abs(next), 1e-2 * Math.Abs(next - end));

    /// <summary>The one nearer to zero, or zero if their signs differ.</summary>
    private static double Minmod(double a, double b) => Math.Sign(a) == Math.Sign(b) ? Math.MinMagnitude(a, b) : 0;

    private bool Joins(int i) => x[i] < x[i + 1] && double.IsFinite(y[i]) && double.IsFinite(y[i + 1]);

    private double Secant(int i) => (y[i + 1] - y[i]) / (x[i + 1] - x[i]);

    private double Bend(int i) => (Secant(i) - Secant(i - 1)) / (x[i + 1] - x[i - 1]);

    /// <summary>
    /// The slope of the polynomial through the five nearest rows, held to three times the smaller secant, which keeps a
    /// monotone table monotone (Fritsch and Carlson). A bend that the neighbours agree on loosens that, or every smooth
    /// peak would be cut off.
    /// </summary>
    private double Slope(int i, int first, int last)
    {
        int from = Math.Max(first, Math.Min(i - Stencil / 2, last + 1 - Stencil));
        int to = Math.Min(last, from + Stencil - 1);
        double slope = 0;
        for (int j = from; j <= to; j++)
        {
            if (j == i) continue;
            double term = (y[j] - y[i]) / (x[j] - x[i]);
            for (int k = from; k <= to; k++) term *= k == i || k == j ? 1 : (x[i] - x[k]) / (x[j] - x[k]);
            slope += term;
        }

        if (!double.IsFinite(slope) || to - from < 2) return slope;
        int before = Math.Max(i - 1, from), after = Math.Min(i, to - 1);
        double bend = Bend(from + 1), limit = 3 * Minmod(Secant(before), Secant(after));
        for (int j = from + 2; j < to; j++) bend = Minmod(bend, Bend(j));
        double slack = 2 * Math.Abs(bend) * Math.Max(x[before + 1] - x[before], x[after + 1] - x[after]);
        return Math.Clamp(slope, Math.Min(0, limit) - slack, Math.Max(0, limit) + slack);
    }
}
