using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>NESA on finite differences as an escape step: no estimation and no confirmation, since the step is its own test.</summary>
internal static class NegativeCurvature
{
    /// <summary>
    /// A feasible displacement in the user's variables, of scaled length h (less only where the feasible set is narrower),
    /// along which the curvature is lower than −ε by more than noise and rounding explain; null if there is none.
    /// Constraints within a step of x count as active.
    /// </summary>
    public static async ValueTask<double[]?> SeekAsync(
        IValueSource source, Polyhedron region, double[] x, double[] scale, double h, NesaOptions options, double noise)
    {
        var sampler = new Sampler(source, region, x, scale);
        if (Frame.WithinStep(new Walls(region, x, scale), h) is not { Count: > 0 } frame) return null;
        if (!await sampler.StartAsync().ConfigureAwait(false)) return null;
        var all = await Stencil.ReadDiagonalAsync(sampler, frame).ConfigureAwait(false);
        var (stencil, scan) = all.Without(IsBlocked, options);
        if (stencil.Frame.Count == 0) return null;

        var seeker = new Seeker(stencil, scan);
        double first = options.Epsilon + Bounds().Difference(0, h), shift = first;
        while (await seeker.NextAsync(shift).ConfigureAwait(false) is { } candidate)
        {
            var found = new BlockCurvature(stencil.Frame, candidate);
            if (Step(found) is { } step) return step;
            shift = found.NextShift(shift, options.Epsilon, 0);
        }

        return shift > first && seeker.EntriesLeft == 0 ? Step(new BlockCurvature(stencil.Frame, seeker.Whole())) : null;

        ErrorBounds Bounds() => new(0, noise + sampler.RoundingError(frame.Count, h));

        // Without L, a ray is blocked if its slope outweighs what curvature of its own size could gain in one step.
        bool IsBlocked(int k) =>
            frame.Axes[k].IsRay && all.Slopes[k] > Bounds().Slope(frame.Axes[k]) + (h * Math.Abs(all.Diagonal[k]) / 2);

        double[]? Step(BlockCurvature found)
        {
            if (!(found.Lambda + found.Error(Bounds()) < -options.Epsilon)) return null;
            double[] direction = stencil.Downhill(found.Coefficients);
            double length = frame.Walls.Room(direction, h);
            double[] step = Array.ConvertAll(direction, entry => length * entry);
            if (length == 0 || sampler.Point(step) is not { } point) return null;
            double[] displacement = [.. step.Select((entry, i) => entry * scale[i])];
            return region.Contains([.. x.Zip(displacement, (a, b) => a + b)]) ? displacement : [.. point.Zip(x, (a, b) => a - b)];
        }
    }
}
