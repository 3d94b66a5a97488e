using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>The second difference along a step s, with ε added to the curvature.</summary>
/// <param name="Step">s, in the scaled variables.</param>
/// <param name="Rise">f(x + s) + f(x − s) − 2f(x) + ε‖s‖².</param>
/// <param name="Excess">How far a quarter of the rise along 2s is from it: 0 for a quadratic.</param>
/// <param name="Skew">How much the rise changes as x moves by s.</param>
/// <param name="Slope">The first derivative along s.</param>
internal sealed record SecondDifference(double[] Step, double Rise, double Excess, double Skew, double Slope);

/// <summary>Measures second differences, each at a step of its own: one just long enough to clear the noise.</summary>
internal sealed class SecondDifferences(Sampler sampler, NearbyConstraints walls, double epsilon)
{
    private const int MostSteps = 8;

    /// <summary>Null if a value is missing, or if no step gives a rise near the wanted one.</summary>
    /// <param name="direction">A unit vector.</param>
    /// <param name="length">The first step to try.</param>
    /// <param name="wanted">The size of rise to aim at.</param>
    /// <param name="unresolved">The size of rise that noise alone explains.</param>
    public async ValueTask<SecondDifference?> FindAsync(
        double[] direction, double length, double wanted, double unresolved)
    {
        double longest = walls.RoomBothWays(direction, sampler.Extent) / 2, growth = 3;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            length = Math.Min(length, longest);
            double rise = await RiseAsync(direction, length).ConfigureAwait(false), size = Math.Abs(rise);
            if (double.IsNaN(rise) || (length == longest && size <= unresolved)) return null;
            if (size <= 4 * wanted && (size >= 0.7 * wanted || length == longest))
            {
                double excess = Math.Abs((await RiseAsync(direction, 2 * length).ConfigureAwait(false) / 4) - rise);
                if (double.IsNaN(excess)) return null;

                // The same four points, which cost nothing now, hold a third difference.
                double[][] points = Array.ConvertAll([2, 1, -1, -2], k => Vectors.Scaled(direction, k * length));
                double[] f = await sampler.ValuesAsync(points).ConfigureAwait(false);
                double third = ((f[0] - f[3]) / 2) - (f[1] - f[2]);
                return new(points[1], rise, excess, Math.Abs(third), ((f[1] - f[2]) / 2) - (third / 6));
            }

            length *= size > unresolved ? Math.Sqrt(wanted / size) : growth;
            growth = size > unresolved ? 3 : Math.Min(growth * growth, 100);
        }

        return null;
    }

    public async ValueTask<double> RiseAsync(double[] step, double multiple) =>
        (await RisesAsync([Vectors.Scaled(step, multiple)]).ConfigureAwait(false))[0];

    /// <summary>The rise along each step; NaN where a value is missing.</summary>
    public async ValueTask<double[]> RisesAsync(IReadOnlyList<double[]> steps)
    {
        double[] values = await sampler.ValuesAsync(
            [.. steps.SelectMany(step => new[] { step, Vectors.Scaled(step, -1) })]).ConfigureAwait(false);
        return [.. steps.Select((step, k) =>
            values[2 * k] - sampler.Centre + (values[(2 * k) + 1] - sampler.Centre)
            + (epsilon * Vectors.Dot(step, step)))];
    }
}
