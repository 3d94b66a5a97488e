using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// The finite-difference Hessian of Hare and Royer's Definition 2.4 on the axes of a frame: two evaluations for each
/// diagonal entry, then one for each other entry.
/// </summary>
internal sealed class Stencil : IEntrySource
{
    private readonly Sampler sampler;
    private readonly double[] rises;

    private Stencil(Sampler sampler, StencilFrame frame, double[] rises, double[] slopes, double[] diagonal)
    {
        this.sampler = sampler;
        this.rises = rises;
        (Frame, Slopes, Diagonal) = (frame, slopes, diagonal);
    }

    public StencilFrame Frame { get; }

    /// <summary>The derivative along each axis; NaN, like the diagonal entry, where a value is missing.</summary>
    public double[] Slopes { get; }

    public double[] Diagonal { get; }

    public int BatchSize => sampler.BatchSize;

    public bool CanProbe =>
        Frame.Axes.All(axis => !axis.IsOneSided && axis.Step == Frame.Axes[0].Step) && Frame.Gram() is null;

    public static async ValueTask<Stencil> ReadDiagonalAsync(Sampler sampler, StencilFrame frame)
    {
        double[] values = await sampler.ValuesAsync([.. frame.Axes.SelectMany(Points)]).ConfigureAwait(false);
        double[] rises = new double[frame.Count], slopes = new double[frame.Count], diagonal = new double[frame.Count];
        for (int k = 0; k < frame.Count; k++)
        {
            var axis = frame.Axes[k];
            double first = rises[k] = values[2 * k] - sampler.Centre, second = values[(2 * k) + 1] - sampler.Centre;
            (slopes[k], diagonal[k]) = Differences(axis, first, second);
        }

        return new Stencil(sampler, frame, rises, slopes, diagonal);
    }

    /// <summary>The two displacements that an axis's differences read.</summary>
    public static double[][] Points(Axis axis) => [Steps(axis, 1), Steps(axis, axis.IsOneSided ? 2 : -1)];

    /// <summary>The first and second derivative along an axis, from the rises at its two points.</summary>
    public static (double Slope, double Bend) Differences(Axis axis, double first, double second) => (
        (axis.IsOneSided ? (4 * first) - second : first - second) / (2 * axis.Step),
        (axis.IsOneSided ? second - (2 * first) : first + second) / axis.Step / axis.Step);

    /// <summary>
    /// The stencil on the measured axes that are not blocked, with the options that scan it. The user's permutation is
    /// of variables, so each axis takes the place of the variable that it moves most.
    /// </summary>
    public (Stencil Stencil, NesaOptions Options) Without(Func<int, bool> isBlocked, NesaOptions options)
    {
        int[] kept = [.. Enumerable.Range(0, Frame.Count).Where(k => double.IsFinite(Diagonal[k]) && !isBlocked(k))];
        var stencil = new Stencil(sampler, Frame.Select(kept), Pick(rises), Pick(Slopes), Pick(Diagonal));
        if (options.Permutation is not { } permutation) return (stencil, options);
        var axesOf = Enumerable.Range(0, kept.Length).ToLookup(k => stencil.Frame.Axes[k].Variable);
        return (stencil, options with { Permutation = [.. permutation.SelectMany(variable => axesOf[variable])] });

        double[] Pick(double[] all) => Array.ConvertAll(kept, k => all[k]);
    }

    /// <summary>
    /// A failed entry reads as 0, so that the scan can still find a direction that stands on its own.
    /// </summary>
    public async ValueTask ReadAsync(IReadOnlyList<(int Row, int Column)> entries, List<double> values)
    {
        if (sampler.IsOutOfBudget) return;
        double[] corners = await sampler.ValuesAsync([.. entries.Select(Corner)]).ConfigureAwait(false);
        for (int k = 0; k < corners.Length && !(sampler.IsOutOfBudget && double.IsNaN(corners[k])); k++)
        {
            var (i, j) = entries[k];
            double mixedRise = corners[k] - sampler.Centre - (rises[i] + rises[j]);
            double entry = mixedRise / Frame.Axes[i].Step / Frame.Axes[j].Step;
            values.Add(double.IsFinite(entry) ? entry : 0);
        }
    }

    /// <summary>One evaluation at h·(v + eⱼ), less what the slopes and the two known curvatures explain.</summary>
    public async ValueTask<double> ProbeAsync(double[] v, double curvature, int j)
    {
        double h = Frame.Axes[j].Step;
        double[] steps = Vectors.Scaled(v, h);
        steps[j] += h;
        double[] displacement = Frame.Combine(steps);
        if (Frame.Walls.Room(displacement, 1) < 1) return double.NaN;
        double rise = (await sampler.ValuesAsync([displacement]).ConfigureAwait(false))[0] - sampler.Centre;
        return ((rise - Vectors.Dot(Slopes, steps)) / h / h) - ((curvature + Diagonal[j]) / 2);
    }

    /// <summary>
    /// The displacement for coefficients on the axes, reversed if that is feasible and goes downhill.
    /// </summary>
    public double[] Downhill(double[] coefficients)
    {
        bool isReversible = !Frame.Axes.Where((axis, k) => axis.IsRay && coefficients[k] != 0).Any();
        double sign = isReversible && Vectors.Dot(Slopes, coefficients) > 0 ? -1 : 1;
        return Frame.Direction(Vectors.Scaled(coefficients, sign));
    }

    private static double[] Steps(Axis axis, int count) =>
        Array.ConvertAll(axis.Direction, entry => count * axis.Step * entry);

    private double[] Corner((int Row, int Column) entry)
    {
        double[] corner = Steps(Frame.Axes[entry.Row], 1);
        TensorPrimitives.Add<double>(corner, Steps(Frame.Axes[entry.Column], 1), corner);
        return corner;
    }
}
