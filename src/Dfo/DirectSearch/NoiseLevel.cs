using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>How much of a value is not to be believed: what the user said, or what a few close values showed.</summary>
internal sealed class NoiseLevel(SearchState state)
{
    private double measuredAt = double.NaN;

    /// <summary>A bound on the error of a value beyond rounding; 0 until it is given or measured.</summary>
    public double Bound { get; private set; } = state.Problem.Options.Noise ?? 0;

    public double Rounding => 4 * Roundoff.Epsilon * Math.Abs(state.Value);

    /// <summary>The least difference between two values near the centre that means something.</summary>
    public double Resolution => Math.Max(Bound, Rounding);

    /// <summary>Whether the noise is known here, and is more than the rounding of an exact formula.</summary>
    public bool IsSignificant => IsCurrent && Bound > Math.Max(100 * Rounding, 1e-15 * state.Progress.Range);

    /// <summary>
    /// Whether <see cref="Bound"/> still holds: noise is often relative, so it falls as the objective does.
    /// </summary>
    private bool IsCurrent =>
        state.Problem.Options.Noise is not null
        || Math.Abs(state.Value - measuredAt) <= Math.Max(Bound, 0.3 * Math.Abs(measuredAt));

    public Stop Stop() => Evaluation.Stop.Because(
        StopReason.Converged,
        $"The objective is at its noise level: no step gains more than its error of about {Bound:G2}.");

    /// <summary>Drops a measurement that a wrong scale may have spoilt.</summary>
    public void Forget() => (Bound, measuredAt) = (state.Problem.Options.Noise ?? 0, double.NaN);

    /// <summary>Pays for a table of about seven close values, unless the last one still holds.</summary>
    public async ValueTask MeasureAsync()
    {
        if (IsCurrent) return;
        state.Gateway.Phase = Phase.Poll;
        double[] scale = state.Scales.Local(), x = Beside(state.Centre.Point, scale);

        // Giving a Lipschitz constant keeps the calibration from estimating one, which is not needed here.
        var settings = new PointCheckSettings { Scale = scale, Lipschitz = 0, Seed = state.Problem.Options.Seed };
        var sampler = new Sampler(state.Gateway, state.Region, x, scale);
        var walls = new NearbyConstraints(state.Region, x, scale);
        var calibration = new Calibration(sampler, walls, settings, state.Size);
        bool isMeasured = StencilFrame.OnTangentCone(walls, 1) is { Count: > 0 }
            && await sampler.StartAsync()
            && await calibration.RunAsync();
        Bound = isMeasured ? calibration.Noise(Math.Abs(state.Value)) : 0;
        measuredAt = state.Value;
    }

    /// <summary>
    /// A search ends on kinks, and a table across one looks like noise. A few of its spans away, it does not.
    /// </summary>
    private double[] Beside(double[] centre, double[] scale)
    {
        double[] direction = Vectors.Generic(state.Size, state.Problem.Options.Seed);
        double[] displacement = new double[centre.Length];
        Rows.Combine(state.Frame.Axes, direction, displacement);
        double length = 1e-4 / Vectors.Norm([.. displacement.Select((entry, i) => entry / scale[i])]);
        return state.PointAt(state.Steps.Across(centre, direction, 1, length));
    }
}
