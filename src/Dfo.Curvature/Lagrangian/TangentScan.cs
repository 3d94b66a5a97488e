using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>Checks the Lagrangian along the tangents, and allows for the errors of tangents and multipliers.</summary>
internal sealed class TangentScan(
    SmoothProgram program, double[] x, PointCheckSettings settings, Multipliers held, SlopeCalibration calibration)
{
    private readonly Combination lagrangian = new(program.Source, [.. held.Held.Where(side => !side.IsWall)
        .Select(side => (side.Index + 1, held.Weight(side) / side.Length, side.Measured!.Value))]);

    /// <summary>The Lagrangian along the tangents, if the latest scan found it convex.</summary>
    private LocalQuadratic? quadratic;

    public async ValueTask<CurvatureResult> RunAsync(Tangents tangents)
    {
        lagrangian.Forget();
        var cone = tangents.Within(program.Region, x, settings.Scale);
        var verdict = await PointCheck.RunAsync(lagrangian, cone, x, program.WithSlacks(settings) with
        {
            Lipschitz = null,
            Noise = null,
            NoiseEstimate = tangents.Weighted(entry => entry.Scatter),
            MeasuredNoise = calibration.IsTiny ? null : tangents.Weighted(entry => entry.Scatter),
            Curvature = tangents.Stiffness,
            KeepsScale = true,
            StopsAtSlope = false,
            SlopeDoubt = tangents.SlopeDoubt,
            RiseDoubt = tangents.GradientDoubt,
            GainDoubt = tangents.GainDoubt,
        }).ConfigureAwait(false);
        if (!double.IsNaN(verdict.Margin))
        {
            var widened = Verdicts.Widen(verdict, tangents.CurvatureDoubt);
            verdict = widened.Verdict != verdict.Verdict && verdict.Quadratic is { } known && tangents.Loose.Count == 0
                && await DoubtAsync(tangents, known).ConfigureAwait(false) is { } doubt
                && doubt < tangents.CurvatureDoubt
                ? Verdicts.Widen(verdict, doubt)
                : widened;
        }

        // With the curvature open, nothing has tested the tangents' differences, so a slight slope may be their error.
        if (verdict is { Verdict: Verdict.Inconclusive, Stationary: false }
            && verdict.GradientNorm <= ErrorBounds.Distrust * tangents.GradientDoubt)
        {
            verdict = Verdicts.WithoutSlope(verdict);
        }

        // A search's points have no slacks, so a quadratic that has them cannot follow it.
        quadratic = verdict.Quadratic;
        bool follows = quadratic is not null && program.Slacks == 0;
        return verdict with { Quadratic = follows ? quadratic! with { Bending = tangents.Bending } : null };
    }

    /// <summary>The curvature that errors can add, with the coupling measured. Null if a value is missing.</summary>
    private async ValueTask<double?> DoubtAsync(Tangents tangents, LocalQuadratic known)
    {
        // No measurement is worth its cost if the rest of the doubt already leaves the sign open.
        double lowest = 1 / known.LargestSquare, room = lowest * (1 - known.Doubt);
        if (tangents.DoubtWith(0) >= room) return null;
        var (sampler, settled) = await AcrossAsync(tangents, known).ConfigureAwait(false);
        double coupling = 0, h = calibration.H;
        foreach (var (k, _) in tangents.Fixed.Sides.Index().Where(pair => !pair.Item.IsWall))
        {
            double[] step = Vectors.Scaled(tangents.Fixed.Dual(k), h / tangents.Fixed.Leverage(k));
            double rise = (await sampler.ValuesAsync([step]).ConfigureAwait(false))[0] - sampler.Centre;
            if (await settled.CouplingAsync(step, rise).ConfigureAwait(false) is not var (mixed, error)) return null;
            coupling = double.Hypot(coupling, (Vectors.Norm(mixed) + error) / h);
        }

        return tangents.DoubtWith(known.Settling(coupling * coupling))
            + (2 * ErrorBounds.Distrust * tangents.Turn * coupling * Math.Sqrt(lowest));
    }

    /// <summary>The weight of each held side at the minimum close by. A rough one is measured again.</summary>
    public async ValueTask<Slope[]> WeightsAsync(Tangents tangents, CurvatureResult verdict)
    {
        double bend = tangents.HessianNorm, typical = tangents.TypicalSlope;
        var weights = new Slope[held.Held.Count];
        foreach (var (k, side) in held.Held.Index())
        {
            double leverage = held.Space.Leverage(k), weight = held.Weight(side);
            weights[k] = new Slope(weight, leverage * GradientError(tangents, verdict));
            if ((quadratic is null && !IsVertex(verdict)) || program.Slacks > 0) continue;

            // The Lagrangian holds the rows' weights, but not the walls'.
            var (_, settled) = await AcrossAsync(tangents, quadratic).ConfigureAwait(false);
            weights[k] = await settled.MeasureAsync(
                held.Space.Dual(k), weights[k], side.IsWall ? 0 : weight, bend * leverage * leverage, typical)
                .ConfigureAwait(false);
        }

        return weights;
    }

    /// <summary>How far the gradient across the constraints may be from that at the minimum close by.</summary>
    public double GradientError(Tangents tangents, CurvatureResult verdict) => tangents.GradientDoubt + (
        IsVertex(verdict) ? 0
        : quadratic?.Settling(tangents.HessianNorm)
            ?? Vectors.Norm(held.Residual) + Math.Sqrt(8 * NoiseAtPoint(tangents) * tangents.HessianNorm));

    private static bool IsVertex(CurvatureResult verdict) =>
        verdict is { Verdict: Verdict.Nonnegative, Lambda: double.NaN };

    /// <summary>The means to measure the Lagrangian off the tangents.</summary>
    private async ValueTask<(Sampler, SettledSlope)> AcrossAsync(Tangents tangents, LocalQuadratic? along)
    {
        var sampler = new Sampler(lagrangian, program.Region, x, settings.Scale);
        await sampler.StartAsync().ConfigureAwait(false);
        var walls = new NearbyConstraints(program.Region, x, settings.Scale);
        return (sampler, new SettledSlope(sampler, walls, along, NoiseAtPoint(tangents)));
    }

    private double NoiseAtPoint(Tangents tangents)
    {
        lagrangian.Forget();
        return Math.Max(lagrangian.Rounding, tangents.Weighted(entry => entry.Scatter));
    }
}
