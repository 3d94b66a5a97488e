using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Models;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// The fit, or a tie, raises the suspicion of noise; only a table of about seven close values confirms it.
/// </summary>
internal sealed class NoiseMeasurement(Planner planner) : IRemedy
{
    public Part Part => Part.NoiseTable;

    /// <summary>The position with its noise measured, unless the last measurement still holds.</summary>
    public static async ValueTask<Position> MeasureAsync(Position at)
    {
        if (at.Errors.IsCurrent) return at;
        bool isConfirmed = at.Errors.Table?.IsConfirmed == true;
        double objective = at.Problem.Options.Noise ?? await ConfirmedAsync(sample => sample.Value, 0);
        double[] rows = at.Errors.Table is { } last ? [.. last.Rows] : new double[at.Goal.Rows.Length];
        foreach (var (i, row) in at.Goal.Rows.Index())
        {
            double size = at.Merit.Tolerances.Size(i);
            if (row.IsEquality || at.Centre.Rows[i] > -1e-3 * size)
                rows[i] = await ConfirmedAsync(sample => sample.Rows[i], size);
        }

        return at.WithErrors(new NoiseTable(objective, rows, at.Value, isConfirmed));

        // A search ends on kinks, and a table across one looks like noise. So one further away must show it too.
        async ValueTask<double> ConfirmedAsync(Func<Sample, double> read, double size)
        {
            double near = await TableAsync(at, 1e-4, read);
            bool isRounding = !(near > 1e3 * Roundoff.Epsilon * (Math.Abs(read(at.Centre)) + size));
            if (isConfirmed || at.Errors.Printed > 0 || isRounding) return near;
            double far = await TableAsync(at, -0.03, read);
            isConfirmed = far > near / 30;
            return isConfirmed ? near : far;
        }
    }

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, evidence) = (stall.At, stall.Evidence);
        bool isExplained = at.Errors.Printed > 0 && evidence.Recent.Miss <= 10 * at.Errors.Printed;
        bool isSuspected =
            planner.Points is [{ Rise: 0 }, ..] || (evidence.Recent.WasTried && evidence.Gain < planner.Noise);
        bool isOpen = stall.Stop.Cause == Cause.NoProgress || (stall.Stop is
        { Reason: StopReason.Converged, IsProvisional: false } && at.Precision.Given == 0);
        if (stall.IsChecked || !isOpen || isExplained || !isSuspected || at.Errors.IsCurrent) return null;
        at = await MeasureAsync(at);
        return new(at, Convergence.Diagnose(evidence with { Precision = at.Precision }));
    }

    /// <summary>The noise in a table that lies this many scales from the centre.</summary>
    private static async ValueTask<double> TableAsync(Position at, double distance, Func<Sample, double> read)
    {
        var (scale, region, seed) = (at.Scale, at.Region.ContinuousRegion, at.Problem.Options.Seed);
        double[] direction = Vectors.Generic(at.Size, seed);
        double[] x = at.Region.Across(direction, distance / Frame.Length(at.Frame.Displacement(direction), scale));

        // Giving a Lipschitz constant keeps the calibration from estimating one, which is not needed here.
        var settings = new PointCheckSettings { Scale = scale, Lipschitz = 0, Seed = seed };
        var sampler = new Sampler(new DerivedValues(at.Evaluator.In(Phase.Poll), read), region, x, scale);
        var limits = new NearbyConstraints(region, x, scale);
        var calibration = new Calibration(sampler, limits, settings, at.Size);
        bool isMeasured = StencilFrame.OnTangentCone(limits, 1) is { Count: > 0 } && await sampler.StartAsync()
            && await calibration.RunAsync();
        return isMeasured ? calibration.Noise(Math.Abs(read(at.Centre))) : 0;
    }
}
