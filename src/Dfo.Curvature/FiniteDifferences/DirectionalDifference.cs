using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// The second difference along one direction, whose error does not grow with n. Its middle point is x, moved forwards
/// along the one-sided axes just far enough for all three points to be feasible.
/// </summary>
internal sealed class DirectionalDifference
{
    private readonly double[] ahead, middle, behind;
    private readonly NearbyConstraints walls;

    /// <summary>
    /// The difference along the direction of unit length that has these coefficients on the frame's axes.
    /// </summary>
    public DirectionalDifference(StencilFrame frame, double[] coefficients)
    {
        double[] offset = [.. coefficients.Select((entry, k) => frame.Axes[k].IsOneSided ? Math.Abs(entry) : 0)];
        walls = frame.Walls;
        middle = frame.Combine(offset);
        double[] forwards = [.. offset.Zip(coefficients, (a, b) => a + b)];
        double[] backwards = [.. offset.Zip(coefficients, (a, b) => a - b)];
        (ahead, behind) = (frame.Combine(forwards), frame.Combine(backwards));
        Ends = IsZero(ahead) ? [offset, backwards] : IsZero(behind) ? [offset, forwards] : [forwards, backwards];
        Reach = IsZero(ahead) || IsZero(behind) ? ErrorBounds.OneSided : Vectors.Norm(middle) + ErrorBounds.Central;
    }

    /// <summary>The coefficients of the two outermost points other than x, for a step of 1.</summary>
    public double[][] Ends { get; }

    /// <summary>A bound on the mean distance from x, in steps.</summary>
    public double Reach { get; }

    /// <summary>The longest feasible step that is at most <paramref name="limit"/>.</summary>
    public double Step(double limit) => walls.Room(behind, walls.Room(ahead, limit));

    /// <summary>The curvature at each step, NaN where a value is missing.</summary>
    public async ValueTask<double[]> MeasureAsync(Sampler sampler, params double[] steps)
    {
        var terms = new[] { (Point: ahead, Weight: 1), (Point: middle, Weight: -2), (Point: behind, Weight: 1) }
            .Where(term => !IsZero(term.Point)).ToArray();
        double[] values = await sampler.ValuesAsync(
            [.. steps.SelectMany(step => terms.Select(term => Vectors.Scaled(term.Point, step)))])
                .ConfigureAwait(false);
        return [.. values.Chunk(terms.Length).Zip(steps, (chunk, step) =>
            chunk.Zip(terms, (value, term) => term.Weight * (value - sampler.Centre)).Sum() / step / step)];
    }

    private static bool IsZero(double[] vector) => Array.TrueForAll(vector, entry => entry == 0);
}
