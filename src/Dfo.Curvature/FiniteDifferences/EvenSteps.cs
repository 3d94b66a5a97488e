using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Finds steps along a model's eigenvectors that all rise by about the same: little, but far more than noise.
/// </summary>
internal sealed class EvenSteps(Sampler sampler, NearbyConstraints walls, double epsilon, Func<double> noise)
{
    /// <summary>The least rise, in units of the known noise and of the rounding of a formula, for each axis.</summary>
    private const double OverNoise = 150, OverRounding = 3e3;

    /// <summary>
    /// Noise may hide, so the rise is also this share of the value and the stiffest curvature, if steps stay short.
    /// </summary>
    private const double OverValue = 1e-9, OverStiffness = 1e-13;

    public const double ShortStep = 1e-4;

    /// <summary>
    /// A step that misses its rise by the first factor is measured again, and by the second ends the look.
    /// </summary>
    private const double Uneven = 100, Hopeless = 1e5;

    private const double LongestStep = 0.1;

    /// <summary>The rise that is aimed at.</summary>
    public double Wanted { get; private set; }

    public double StepFor(double curvature) => Math.Min(Math.Sqrt(Wanted / Math.Abs(curvature)), LongestStep);

    /// <summary>Null if a direction does not clearly rise, or has no room on both sides.</summary>
    /// <param name="directions">Orthonormal columns.</param>
    /// <param name="curvatures">What the model expects along each, the lowest first.</param>
    public async ValueTask<StencilFrame?> FindAsync(DenseBlock directions, double[] curvatures)
    {
        int count = curvatures.Length;
        double least = Aim(curvatures);
        var axes = curvatures.Select((curvature, k) => AxisFor([.. directions.Column(k)], curvature)).ToArray();

        // The softest goes first and alone, since it is the likeliest to end the look.
        foreach (int[] batch in (int[][])[[0], [.. Enumerable.Range(1, count - 1)]])
        {
            int[] open = batch;
            for (int pass = 0; open.Length > 0; pass++)
            {
                if (pass == 2 || open.Any(k => !(axes[k].Step > 1e3 * sampler.Granularity))) return null;
                var stencil = await Stencil.ReadDiagonalAsync(sampler, new(walls, [.. open.Select(k => axes[k])]))
                    .ConfigureAwait(false);
                List<int> again = [];
                foreach (var (k, curvature) in open.Zip(stencil.Diagonal))
                {
                    double rise = (curvature + epsilon) * axes[k].Step * axes[k].Step;
                    if (!(rise > 4 * noise() && rise < Hopeless * Wanted)) return null;
                    bool isEnough = rise > Math.Max(Wanted / Uneven, least / 4) || axes[k].Step >= LongestStep / 2;
                    if (isEnough && rise < Uneven * Wanted) continue;
                    axes[k] = AxisFor(axes[k].Direction, curvature);
                    again.Add(k);
                }

                open = [.. again];
            }
        }

        return new StencilFrame(walls, axes);

        // A test adds up steps along all axes, each up to 1.7 times as long.
        Axis AxisFor(double[] direction, double curvature) => new(
            direction, walls.RoomBothWays(direction, 2 * count * StepFor(curvature + epsilon)) / 2 / count,
            IsOneSided: false, IsRay: false);
    }

    /// <summary>Sets the rise to aim at, and returns the least that would do.</summary>
    private double Aim(double[] curvatures)
    {
        double size = Math.Abs(sampler.Centre), stiffest = Vectors.MaxMagnitude(curvatures);

        // A sum of squares also rounds its terms, which are as large as the root of the stiffest curvature.
        double rounding = Roundoff.Epsilon * (size + Math.Sqrt(size * stiffest));
        double least = Math.Max(
            (curvatures.Length + 1) * Math.Max(OverNoise * noise(), OverRounding * rounding),
            stiffest * Math.Pow(1e5 * Math.Max(sampler.Granularity, Roundoff.Epsilon), 2));
        double affordable = Math.Abs(curvatures[0] + epsilon) * ShortStep * ShortStep;
        Wanted = Math.Max(least, Math.Min(affordable, Math.Max(OverValue * size, OverStiffness * stiffest)));
        return least;
    }
}
