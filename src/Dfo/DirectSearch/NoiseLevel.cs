using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>How much of a value is not to be believed: what the user said, or what a few close values showed.</summary>
internal sealed class NoiseLevel(Problem problem, Gateway gateway, Position position)
{
    private double measuredAt = double.NaN;

    /// <summary>A bound on the error of a value beyond rounding; 0 until it is given or measured.</summary>
    public double Bound { get; private set; } = problem.Options.Noise ?? 0;

    public double Rounding => 4 * Roundoff.Epsilon * Math.Abs(position.Centre.Value);

    /// <summary>The least difference between two values near the centre that means something.</summary>
    public double Resolution => Math.Max(Bound, Rounding);

    /// <summary>Whether the noise is known here, and is more than the rounding of an exact formula.</summary>
    public bool IsSignificant => IsCurrent && Bound > Math.Max(100 * Rounding, 1e-15 * position.Range);

    /// <summary>
    /// Whether <see cref="Bound"/> still holds: noise is often relative, so it falls as the objective does.
    /// </summary>
    private bool IsCurrent =>
        problem.Options.Noise is not null
        || Math.Abs(position.Centre.Value - measuredAt) <= Math.Max(Bound, 0.3 * Math.Abs(measuredAt));

    /// <summary>Drops a measurement that a wrong scale may have spoilt.</summary>
    public void Forget() => (Bound, measuredAt) = (problem.Options.Noise ?? 0, double.NaN);

    /// <summary>Pays for a table of about seven close values, unless the last one still holds.</summary>
    public async ValueTask MeasureAsync()
    {
        if (IsCurrent) return;
        gateway.Phase = Phase.Poll;
        double[] scale = position.LocalScale(), x = Beside(position.Centre.Point, scale);

        // Giving a Lipschitz constant keeps the calibration from estimating one, which is not needed here.
        var settings = new PointCheckSettings { Scale = scale, Lipschitz = 0, Seed = problem.Options.Seed };
        var sampler = new Sampler(gateway, position.Region, x, scale);
        var walls = new NearbyConstraints(position.Region, x, scale);
        var calibration = new Calibration(sampler, walls, settings, position.Size);
        bool isMeasured = StencilFrame.OnTangentCone(walls, 1) is { Count: > 0 }
            && await sampler.StartAsync()
            && await calibration.RunAsync();
        Bound = isMeasured ? calibration.Noise(Math.Abs(position.Centre.Value)) : 0;
        measuredAt = position.Centre.Value;
    }

    /// <summary>
    /// A search ends on kinks, and a table across one looks like noise. A few of its spans away, it does not.
    /// </summary>
    private double[] Beside(double[] centre, double[] scale)
    {
        double[] direction = Vectors.Generic(position.Size, problem.Options.Seed);
        double[] displacement = new double[centre.Length];
        Rows.Combine(position.Frame.Axes, direction, displacement);
        double length = 1e-4 / Vectors.Norm([.. displacement.Select((entry, i) => entry / scale[i])]);
        return position.PointAt(position.StepAcross(centre, direction, 1, length));
    }
}
