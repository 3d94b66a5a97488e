using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>A slope, and a bound on its error.</summary>
internal readonly record struct Slope(double Value, double Error)
{
    /// <summary>A price below this share of a typical slope is zero.</summary>
    private const double Negligible = 1e-3;

    /// <summary>Bounds lie far above the errors, so a slope of twice its bound is good to about a tenth.</summary>
    public bool IsClear => Math.Abs(Value) > 2 * Error;

    /// <summary>Whether it is so clearly positive that a verdict may rest on it.</summary>
    public bool IsRising => Value > ErrorBounds.Distrust * Error;

    /// <summary>Whether it is not worth measuring again.</summary>
    public bool IsSettled(double typical) => Math.Abs(Value) >= 4 * Error || IsZero(typical);

    /// <summary>Whether it is known to be next to nothing beside slopes of this size.</summary>
    public bool IsZero(double typical) => Math.Abs(Value) + Error <= Negligible * typical;

    /// <summary>The size of a slope that would matter, by the value and the stiffest curvature.</summary>
    public static double Typical(double value, double stiffest) => Math.Max(Math.Abs(value), Math.Min(1, stiffest));
}

/// <summary>
/// The slope of the least value along a way off the constraints, as the free directions settle: a price. Across a
/// valley the plain slope is far from that, at a point that is as low as the values can show. The slope along the
/// direction that is conjugate to the free ones is the settled one, and its small curvature allows a long step.
/// </summary>
/// <param name="sampler">Of the function in the whole region, started.</param>
/// <param name="walls">That region.</param>
/// <param name="quadratic">The function along the free directions; null if there are none.</param>
/// <param name="noise">A bound on the error of values close to x.</param>
internal sealed class SettledSlope(Sampler sampler, NearbyConstraints walls, LocalQuadratic? quadratic, double noise)
{
    private const int MostRounds = 6;

    /// <summary>It is not round, since a round step would give round values, which look like rounded ones.</summary>
    private const double LongestStep = Math.PI / 100;

    /// <summary>The rise that a step aims at, in units of the noise.</summary>
    private const double Clearance = 500;

    /// <summary>The first estimate if it will do, and else the best that a few more values give.</summary>
    /// <param name="way">A scaled step off the constraints; the slope is for its length.</param>
    /// <param name="best">The first estimate.</param>
    /// <param name="offset">The part of the price that the sampler's values leave out.</param>
    /// <param name="bend">The rough size of the curvature along the way.</param>
    /// <param name="typical">The size of a slope that would matter.</param>
    public async ValueTask<Slope> MeasureAsync(double[] way, Slope best, double offset, double bend, double typical)
    {
        double rise = Clearance * noise, coupling = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && rise > 0 && !best.IsSettled(typical); round++)
        {
            double length = Vectors.Norm(way), size = Math.Abs(best.Value);
            double step = Math.Min(Math.Min(rise / size, Math.Sqrt(2 * rise / bend)), LongestStep / length);
            step = walls.Room(way, 4 * Math.Max(step, 1e3 * sampler.Granularity / length)) / 4;
            double[][] steps = Array.ConvertAll([1, 2, 4], k => Vectors.Scaled(way, k * step));
            double[] values = await sampler.ValuesAsync(steps).ConfigureAwait(false);
            double[] rises = Array.ConvertAll(values, value => value - sampler.Centre);
            if (!(step > 0) || rises.Any(double.IsNaN)) break;

            // The slope at twice the step has four times the truncation error.
            double near = ((4 * rises[0]) - rises[1]) / 2 / step, far = ((4 * rises[1]) - rises[2]) / 4 / step;
            double blur = 4 * NoiseIn(values[..2]) / step, truncation = Math.Max(0, Math.Abs(far - near) - blur);
            bend = (Math.Abs(rises[2] - (2 * rises[1])) + (blur * step)) / 4 / step / step;
            double settling = quadratic?.Settling(Math.Min(bend, coupling * coupling)) ?? 0;
            if (blur + truncation + settling < best.Error) best = new(offset + near, blur + truncation + settling);
            if (best.IsSettled(typical)) break;
            bool isLongest = step * length > LongestStep / 2;
            if (truncation > blur + settling) rise /= 10;
            else if (quadratic is null || (settling < blur && bend * step < size)) rise *= isLongest ? 0 : 4;
            else if (await CouplingAsync(steps[1], rises[1]).ConfigureAwait(false) is not var (mixed, error))
                break;
            else Conjugate(Vectors.Scaled(mixed, 1 / (2 * step)), error / (2 * step));
        }

        return best;

        void Conjugate(double[] mixed, double error)
        {
            way = [.. way.Zip(quadratic!.Steps.Times(mixed), (entry, free) => entry - free)];
            double removed = Vectors.Norm(mixed);
            coupling = (Math.Min(quadratic.Doubt, ErrorBounds.Distrust * quadratic.Misfit) * removed) + error;
            bend = Math.Max(bend - (removed * removed), bend / 100);
        }
    }

    /// <summary>
    /// The mixed derivative of a step with each of the quadratic's, and their error. Null if a value is missing. It
    /// costs an evaluation for each of those, and the first time one more.
    /// </summary>
    public async ValueTask<(double[] Mixed, double Error)?> CouplingAsync(double[] step, double rise)
    {
        double[][] columns = quadratic!.Columns;
        double[] reaches = Array.ConvertAll(columns, column => walls.Room(column, 2 * Math.Clamp(
            Math.Sqrt(Clearance * noise),
            Math.Min(1e5 * sampler.Granularity, LongestStep) / Vectors.Norm(column),
            LongestStep / Vectors.Norm(column))) / 2);
        double[][] free = [.. columns.Zip(reaches, Vectors.Scaled)];
        double[] values = await sampler.ValuesAsync(
            [.. free, .. free.Select(other => other.Zip(step, (a, b) => a + b).ToArray())]).ConfigureAwait(false);
        double[] mixed = [.. reaches.Select((reach, k) => (values[free.Length + k] - values[k] - rise) / reach)];
        return Array.TrueForAll(mixed, double.IsFinite) ? (mixed, 4 * noise / reaches.Min()) : null;
    }

    /// <summary>A value that has risen may have coarser digits than those at x.</summary>
    private double NoiseIn(double[] values)
    {
        var digits = new Resolution();
        digits.Observe(values);
        return Math.Max(noise, digits.At(0));
    }
}
