using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// A function near x, on steps along which its Hessian plus a shift is the identity. Errors count in those units, so a
/// soft direction is not burdened with a stiff one's, and the verdict can follow the point as it settles.
/// </summary>
/// <param name="Steps">The steps as columns, in the scaled variables.</param>
/// <param name="Doubt">A bound on the norm of the identity's error.</param>
/// <param name="Drift">A bound on the norm of its change, for each step that the point moves.</param>
/// <param name="Shift">The ε that is included.</param>
internal sealed record LocalQuadratic(DenseBlock Steps, double Doubt, double Drift, double Shift)
{
    /// <summary>The slope along each step; null if they were not measured.</summary>
    public double[]? Slopes { get; init; }

    /// <summary>A bound on the length of the slopes' error.</summary>
    public double SlopeError { get; init; }

    /// <summary>What gain counts at x.</summary>
    public required Stationarity Test { get; init; }

    /// <summary>The gain that errors in the values and the slopes could feign.</summary>
    public double HiddenGain => Test.Hidden + (SlopeError * SlopeError / 2);

    /// <summary>The likely norm of the identity's error, far below its bound.</summary>
    public double Misfit { get; init; }

    /// <summary>
    /// If the steps are tangents of curved constraints, how much the curvature along those can change for each scaled
    /// unit that the point moves. It then leaves the steps' space a little, too.
    /// </summary>
    public double? Bending { get; init; }

    /// <summary>The scaled step to the lowest point.</summary>
    public double[] Newton => Steps.Times(Vectors.Scaled(Slopes!, -1));

    public double Gain => Vectors.Dot(Slopes!, Slopes!) / 2;

    /// <summary>
    /// How much the slope along another direction with this curvature can change on the way to the lowest point.
    /// </summary>
    public double Settling(double bend) => Math.Sqrt(bend) * (Vectors.Norm(Slopes!) + SlopeError);

    /// <summary>The Hessian plus the shift, in the variables that were divided by this scale.</summary>
    public DenseBlock Hessian(IReadOnlyList<double> scale)
    {
        var span = Span;
        var shares = scale.Select((size, i) => Vectors.Scaled(span.Multipliers(Vectors.Unit(Steps.Rows, i)), 1 / size));
        var root = DenseBlock.FromColumns(Steps.Columns, [.. shares]);
        return root.TransposeTimes(root);
    }

    /// <summary>Whether it is still convex at its lowest point (Kantorovich). Near the origin, x³ is not.</summary>
    public bool HoldsToBottom => Doubt + DriftToBottom < 0.95;

    /// <summary>A bound on how much the identity changes on the way there.</summary>
    public double DriftToBottom => Drift * Vectors.Norm(Slopes!);

    public double[][] Columns => [.. Enumerable.Range(0, Steps.Columns).Select(k => Steps.Column(k).ToArray())];

    /// <summary>The inverse of the lowest curvature, which keeps its digits however uneven the steps are.</summary>
    public double LargestSquare => Spectrum.Of(Steps.TransposeTimes(Steps)).Values[^1];

    private NullSpace Span => new(Steps);

    /// <summary>The verdict, from steps of this length in the quadratic's own units.</summary>
    public CurvatureResult Describe(CurvatureResult blank, double reach)
    {
        double lowest = 1 / LargestSquare;
        double h = reach / Math.Sqrt(lowest), lipschitz = Drift * Math.Pow(lowest, 1.5);
        return Verdicts.Judge(WithSlopes(blank) with
        {
            Lambda = lowest - Shift,
            Floor = lowest - Shift,
            Margin = Doubt * lowest,
            H = h,
            Lipschitz = lipschitz,
            PaperBound = new ErrorBounds(lipschitz, 0).Paper(Steps.Rows, h),
            Block = [.. Enumerable.Range(0, Steps.Rows).Where(i => Steps.Row(i).Any(entry => entry != 0))],
            Quadratic = this,
        });
    }

    /// <summary>The verdict at a lower point, a scaled displacement away; null if that leaves the space.</summary>
    public CurvatureResult? CarryOver(CurvatureResult result, double[] displacement)
    {
        var span = Span;
        double[] coefficients = span.Multipliers(displacement), across = [.. displacement];
        span.Project(across);
        double length = Vectors.Norm(coefficients), change = Drift * length;
        if (Vectors.Norm(across) > (Bending is null ? FirstOrder.MultiplierWithin : FirstOrder.StationaryWithin))
            return null;
        double bent = (Bending ?? 0) * Vectors.Norm(displacement);
        var moved = result with { Margin = result.Margin + (change * (result.Lambda + Shift)) + bent };
        if (Slopes is not null && result.Stationary is not true)
        {
            var settled = this with { Slopes = [.. Slopes.Zip(coefficients, (slope, share) => slope + share)] };
            moved = settled.WithSlopes(moved, (Misfit + (change / ErrorBounds.Distrust)) * length);
        }

        return Verdicts.NoteGradient(Verdicts.Judge(moved));
    }

    /// <summary>
    /// A verdict that was carried over to the sampler's point, with the slopes read there anew. The curvature is known,
    /// so each takes one value. Null if one is missing.
    /// </summary>
    public async ValueTask<CurvatureResult?> RecentreAsync(CurvatureResult carried, Sampler sampler)
    {
        double lowest = carried.Lambda + Shift, reach = carried.H * Math.Sqrt(lowest);
        double[][] steps = [.. Columns.Select(step => Vectors.Scaled(step, reach))];
        await sampler.StartAsync().ConfigureAwait(false);
        double[] values = await sampler.ValuesAsync(steps).ConfigureAwait(false);
        if (values.Any(double.IsNaN)) return null;
        var moved = this with
        {
            Doubt = carried.Margin / lowest,
            Test = Test with { Value = sampler.Centre },
            Slopes = [.. values.Zip(steps, (value, step) =>
                (value - sampler.Centre - (((reach * reach) - (Shift * Vectors.Dot(step, step))) / 2)) / reach)],
        };
        return Verdicts.NoteGradient(Verdicts.Judge(moved.WithSlopes(carried) with { Quadratic = moved }));
    }

    /// <summary>The slopes may be off by an unknown vector of this length, which counts against the point.</summary>
    public CurvatureResult WithSlopes(CurvatureResult result, double unknown = 0)
    {
        double[] newton = Newton;
        double slope = Vectors.Norm(Slopes!) + unknown, longest = Math.Sqrt(LargestSquare);
        double distance = Vectors.Norm(newton) + (unknown * longest);
        return result with
        {
            GradientNorm = Vectors.Norm(Span.ShortestSolution(Slopes!)),
            Downhill = newton,
            Gain = Gain,
            Stationary = Test.Judge(Step(-SlopeError), Step(SlopeError)),
        };

        ImpliedStep Step(double error) =>
            new(Math.Pow(Math.Max(0, slope + error), 2) / 2, Math.Max(0, distance + (error * longest)));
    }
}
