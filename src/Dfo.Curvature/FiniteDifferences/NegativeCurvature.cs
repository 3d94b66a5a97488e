using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// NESA on finite differences with no estimation and no confirmation: an escape step is its own test.
/// </summary>
internal static class NegativeCurvature
{
    /// <summary>
    /// A feasible displacement in the user's variables, of scaled length h (less only where the feasible set is
    /// narrower), along which the curvature is lower than −ε by more than noise and rounding explain; null if there is
    /// none. Constraints within a step of x count as active.
    /// </summary>
    public static async ValueTask<double[]?> SeekAsync(
        IValueSource source, Polyhedron region, double[] x, double[] scale, double h, NesaOptions options, double noise)
    {
        var sampler = new Sampler(source, region, x, scale);
        if (StencilFrame.WithinStep(new NearbyConstraints(region, x, scale), h) is not { Count: > 0 } frame)
            return null;
        var found = await FindAsync(sampler, frame, options, () => noise + sampler.RoundingError(frame.Count, h))
            .ConfigureAwait(false);
        if (found.Direction is not { } direction) return null;

        double length = frame.Walls.Room(direction, h);
        double[] step = Vectors.Scaled(direction, length);
        if (length == 0 || sampler.Point(step) is not { } point) return null;
        double[] displacement = [.. step.Select((entry, i) => entry * scale[i])];
        return region.Contains([.. x.Zip(displacement, (a, b) => a + b)])
            ? displacement
            : [.. point.Zip(x, (a, b) => a - b)];
    }

    /// <summary>
    /// The first feasible unit direction, downhill if it can be, whose curvature is below −ε by more than the error in
    /// the values explains, and the iterations that it took. With no error this is Hare and Royer's Algorithm 2.
    /// </summary>
    public static async ValueTask<(double[]? Direction, int Iterations)> FindAsync(
        Sampler sampler, StencilFrame frame, NesaOptions options, Func<double> valueError)
    {
        if (!await sampler.StartAsync().ConfigureAwait(false)) return (null, 0);
        var all = await Stencil.ReadDiagonalAsync(sampler, frame).ConfigureAwait(false);
        var (stencil, scan) = all.Without(IsBlocked, options);
        if (stencil.Frame.Count == 0) return (null, 0);

        var seeker = new Seeker(stencil, scan);
        double first = options.Epsilon + Bounds().Difference(0, frame.Axes.Max(axis => axis.Step)), shift = first;
        while (await seeker.NextAsync(shift).ConfigureAwait(false) is { } candidate)
        {
            var found = new BlockCurvature(stencil.Frame, candidate);
            if (Accept(found) is { } direction) return (direction, seeker.Iterations);
            shift = found.NextShift(shift, options.Epsilon, 0);
        }

        // A raised threshold may have let a good direction pass.
        bool isOpen = shift > first && seeker.EntriesLeft == 0;
        return (isOpen ? Accept(new BlockCurvature(stencil.Frame, seeker.Whole())) : null, seeker.Iterations);

        ErrorBounds Bounds() => new(0, valueError());

        // Without L, a ray is blocked if its slope outweighs what curvature of its own size could gain in one step.
        bool IsBlocked(int k) => frame.Axes[k] is { IsRay: true } ray
            && all.Slopes[k] > Bounds().Slope(ray) + (ray.Step * Math.Abs(all.Diagonal[k]) / 2);

        double[]? Accept(BlockCurvature found) =>
            found.Lambda + found.Error(Bounds()) < -options.Epsilon ? stencil.Downhill(found.Coefficients) : null;
    }
}
