using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>The step that a stencil's slopes imply with its whole matrix, between the limits of their errors.</summary>
internal sealed class NewtonStep
{
    private const double FeignedSlope = 100;

    private readonly double[] slopes, step;
    private readonly double[][] directions;
    private readonly double[] curvatures;
    private readonly double slopeError, margin;
    private readonly bool isInterior;

    /// <param name="stencil">The stencil.</param>
    /// <param name="whole">Its matrix.</param>
    /// <param name="margin">A bound on the matrix's error.</param>
    /// <param name="slopeError">A bound on the length of the slopes' error.</param>
    public NewtonStep(Stencil stencil, Candidate whole, double margin, double slopeError)
    {
        (this.margin, this.slopeError) = (margin, slopeError);
        var axes = stencil.Frame.Select(whole.Variables);
        isInterior = axes.Gram() is null && !axes.Axes.Any(axis => axis.IsRay);

        // A ray that the step would follow backwards is held at zero, and the rest is solved again.
        List<int> free = [.. Enumerable.Range(0, axes.Count)];
        while (true)
        {
            var spectrum = Spectrum.Of(whole.Block!.Value.Principal(free));
            curvatures = spectrum.Values;
            slopes = spectrum.Eigenvectors.TransposeTimes([.. free.Select(k => stencil.Slopes[whole.Variables[k]])]);
            double[] coefficients = spectrum.Eigenvectors.Times([.. slopes.Select((slope, k) =>
                -Math.Sign(slope) * ImpliedStep.Along(Math.Abs(slope), Math.Abs(curvatures[k]) + margin).Distance)]);
            int[] backwards = [.. free.Where((k, at) => axes.Axes[k].IsRay && coefficients[at] < 0)];
            if (free.RemoveAll(backwards.Contains) > 0) continue;

            var frame = axes.Select(free);
            step = frame.Combine(coefficients);
            directions = [.. slopes.Select((_, k) => frame.Combine([.. spectrum.Eigenvectors.Column(k)]))];
            return;
        }
    }

    /// <summary>The result with its slopes judged. Only a definite matrix says where the descent ends.</summary>
    public CurvatureResult Judge(CurvatureResult result, Stationarity test)
    {
        if (result.Stationary is null) return result;
        double floor = result.Verdict == Verdict.Nonnegative ? result.Floor - result.Margin : 0;
        var most = Along(slopeError, curvature => Math.Max(floor, Math.Abs(curvature) - margin));

        // Noise feigns a slope of many times itself for each scale, though no value strays further than noise.
        if (most.Distance >= 1) most = most with { Gain = most.Gain - (FeignedSlope * test.Noise) };
        bool? isStationary = test.Judge(Along(-slopeError, curvature => Math.Abs(curvature) + margin), most);
        if (isStationary is true && most.Distance >= 1 && test.IsRough) isStationary = null;
        if (isStationary is false) result = result with { Downhill = step };
        if (result.Stationary is true) result = result with { Stationary = isStationary };
        if (!isInterior || !(curvatures[0] > margin)) return result;

        double[] roots = Array.ConvertAll(curvatures, Math.Sqrt);
        var steps = directions.Zip(roots, (direction, root) => Vectors.Scaled(direction, 1 / root));
        var quadratic = new LocalQuadratic(
            DenseBlock.FromColumns(step.Length, [.. steps]), margin / curvatures[0],
            result.Lipschitz / Math.Pow(curvatures[0], 1.5), Shift: 0)
        {
            Slopes = [.. slopes.Zip(roots, (slope, root) => slope / root)],
            SlopeError = slopeError / roots[0],
            Misfit = margin / curvatures[0] / ErrorBounds.Distrust,
            Test = test,
        };
        return result with { Quadratic = quadratic, Gain = quadratic.Gain };
    }

    private ImpliedStep Along(double error, Func<double, double> bound) => ImpliedStep.Sum(
        slopes.Zip(curvatures, (slope, curvature) => ImpliedStep.Along(Math.Abs(slope) + error, bound(curvature))));
}
