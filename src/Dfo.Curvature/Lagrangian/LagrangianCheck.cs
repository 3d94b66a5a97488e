using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using static Dfo.Curvature.Nesa.Wording;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The verdict under curved constraints. One stencil gives every slope, and so the multipliers.
/// <see cref="PointCheck"/> then reads the Lagrangian along straight tangents (Morrow), in the cone that zero
/// multipliers leave (Forsgren, Gill and Murray). A vertex costs 2n + 7 evaluations, and k free directions add k(k +
/// 3)/2 + 8.
/// </summary>
internal sealed class LagrangianCheck
{
    private readonly SmoothProgram program;
    private readonly double[] x;
    private readonly PointCheckSettings settings;
    private readonly Combination objective;
    private readonly CurvatureResult blank;
    private readonly double[] multipliers, regionMultipliers;
    private readonly bool[] active;
    private ActiveSide[] sides = [];

    private LagrangianCheck(SmoothProgram program, double[] x, PointCheckSettings settings)
    {
        (this.program, this.x, this.settings) = (program, x, settings);
        objective = new Combination(program.Source);
        blank = new CurvatureResult { Scale = [.. settings.Scale], Epsilon = settings.Nesa.Epsilon };
        multipliers = [.. program.Rows.Select(_ => double.NaN)];
        regionMultipliers = [.. Enumerable.Repeat(double.NaN, x.Length + program.Region.Linear.Count)];
        active = new bool[program.Rows.Count];
    }

    /// <summary>The settings' noise and Lipschitz constant are the objective's; no active row is certified.</summary>
    public static async ValueTask<LagrangianResult> RunAsync(
        SmoothProgram program, double[] x, PointCheckSettings settings)
    {
        int paid = program.Source.Paid;
        var result = await new LagrangianCheck(program, x, settings).CheckAsync().ConfigureAwait(false);
        return result with { Curvature = result.Curvature with { Evaluations = program.Source.Paid - paid } };
    }

    private async ValueTask<LagrangianResult> CheckAsync()
    {
        var region = WithSlacksHeld();
        var sampler = new Sampler(objective, region, x, settings.Scale);
        var walls = new NearbyConstraints(region, x, settings.Scale);
        if (StencilFrame.OnTangentCone(walls, 1) is not { Count: var axes }) return Result(Verdicts.TooManyRays(blank));
        if (!await sampler.StartAsync().ConfigureAwait(false)) return Unfinished();
        double[] centre = objective.Latest[0]!;
        foreach (var (k, row) in program.Rows.Index()) active[k] = row.Gap(centre[k + 1]) <= row.Tolerance;
        if (axes == 0)
        {
            int broken = Enumerable.Range(0, active.Length)
                .FirstOrDefault(k => Gap(k) < -program.Rows[k].Tolerance, -1);
            return Result(broken < 0 ? Verdicts.NoDirection(blank) : Broken(broken, Gap(broken)));
        }

        if (active.Length == 0) return await WithoutRowsAsync(region).ConfigureAwait(false);
        var calibration = new SlopeCalibration(program.Source, objective, sampler, walls, settings);
        if (!await calibration.StartAsync().ConfigureAwait(false)) return Unfinished();
        int[] entries = [0, .. Enumerable.Range(1, active.Length)
            .Where(entry => Gap(entry - 1) <= program.Rows[entry - 1].Tolerance + calibration.Reach(entry))];
        if (entries.Length == 1) return await WithoutRowsAsync(region).ConfigureAwait(false);
        if (!await calibration.ChooseStepAsync(entries).ConfigureAwait(false)) return Unfinished();

        var frame = StencilFrame.OnTangentCone(walls, calibration.H)!;
        var slopes = await Linearization
            .MeasureAsync(program, x, settings, entries, objective, sampler, frame, calibration, centre)
            .ConfigureAwait(false);
        if (slopes is null) return Unfinished();
        if (frame.Axes.Any(axis => axis.Step <= 16 * sampler.Drift))
            return Result(Verdicts.StepLostInRounding(blank with { H = calibration.H }));
        sides = [.. slopes.Sides.Where(side => !side.IsWall)];
        foreach (int row in sides.Select(side => side.Index).Concat(slopes.Slopeless)) active[row] = true;
        if (slopes.Broken is { } missed) return Result(Broken(missed, Gap(missed)));
        return active.Contains(true)
            ? await OnTangentsAsync(slopes, calibration).ConfigureAwait(false)
            : await WithoutRowsAsync(region).ConfigureAwait(false);

        double Gap(int row) => program.Rows[row].Gap(centre[row + 1]);

        LagrangianResult Unfinished() => Result(Verdicts.Unfinished(
            blank, sampler, Math.Max(0, 7 - sampler.Answered) + (axes * (axes + 7) / 2) + 8));
    }

    private async ValueTask<LagrangianResult> WithoutRowsAsync(Polyhedron region)
    {
        var plain = program.WithSlacks(settings);
        var verdict = await PointCheck.RunAsync(objective, region, x, plain).ConfigureAwait(false);
        Array.Clear(multipliers);
        return Result(verdict) with { RegionMultipliers = RegionPrices.Of(verdict, program.Region, x) };
    }

    private async ValueTask<LagrangianResult> OnTangentsAsync(Linearization slopes, SlopeCalibration calibration)
    {
        var held = new Multipliers(slopes.Objective.Gradient, slopes.Sides);
        var tangents = new Tangents(held, slopes.Objective, assumed: []);
        for (int row = 0; row < active.Length; row++) multipliers[row] = active[row] ? double.NaN : 0;
        var measured = blank with { H = calibration.H, Scale = slopes.Scale };
        if (!tangents.IsRegular) return Result(Dependent(measured));

        // Slacks that no clear multiplier holds would each cost a row of entries, and settle nothing.
        if (program.Slacks - tangents.Fixed.Sides.Count > x.Length - program.Slacks)
            return Result(Verdicts.TooManyKinks(measured));
        var scan = new TangentScan(program, x, settings with { Scale = slopes.Scale }, held, calibration);
        var verdict = await scan.RunAsync(tangents).ConfigureAwait(false);

        // As at a bound, the sides in doubt are assumed to hold, and tested once the other directions are known.
        ActiveSide[] doubtful = [.. held.Held.Where((side, k) => !tangents.Fixed.Holds(side)
            && !new Slope(held.Weight(side), tangents.WeightError(k)).IsZero(verdict.TypicalSlope))];
        if (verdict.Verdict == Verdict.Inconclusive && doubtful.Length > 0 && !program.Source.Exhausted)
        {
            var firmer = new Tangents(held, slopes.Objective, doubtful);
            var second = await scan.RunAsync(firmer).ConfigureAwait(false);
            var tested = await scan.WeightsAsync(firmer, second).ConfigureAwait(false);
            if (second is { Verdict: Verdict.Negative } or { Stationary: false }
                || held.Held.Zip(tested).All(pair => pair.Second.IsRising || !doubtful.Contains(pair.First)))
            {
                (verdict, tangents) = (second, firmer);
            }
        }

        if (verdict.Verdict == Verdict.Nonnegative && double.IsNaN(verdict.H))
            verdict = Verdicts.AllBlocked(verdict) with { H = calibration.H };

        bool isMinimum = verdict is { Verdict: Verdict.Nonnegative, Stationary: true };
        if (slopes.Slopeless.Count > 0 && !isMinimum && !program.Source.Exhausted)
            return Result(Slopeless(measured, slopes.Slopeless[0]));
        var result = await WithCurvesAsync(verdict, slopes, tangents, calibration.H).ConfigureAwait(false);

        // Away from a stationary point, a multiplier stands only if the slope that is left is small beside it.
        bool isPriced = verdict is { Stationary: false, Quadratic: null }
            ? result.Curvature.Stationary is false
                && Vectors.Norm(held.Residual) <= RegionPrices.LargestResidual * Vectors.Norm(slopes.Objective.Gradient)
            : !double.IsNaN(verdict.GradientNorm) && !verdict.HasKink && result.Return is not null;
        if (isPriced)
        {
            var weights = await scan.WeightsAsync(tangents, verdict).ConfigureAwait(false);

            // A weight that is far too large makes its row's last digit seem to hide more gain than it does.
            bool isInflated = held.Held.Zip(weights).Any(pair => Math.Abs(held.Weight(pair.First)) is var weight
                && weight * pair.First.Blur > 1e-6 * Math.Abs(slopes.Objective.Value)
                && !(pair.Second.IsClear && weight < 1.5 * Math.Abs(pair.Second.Value)));
            if (isInflated && result.Curvature is { Stationary: true, Verdict: Verdict.Inconclusive })
                result = result with { Curvature = result.Curvature with { Stationary = null } };
            Price(held, weights, scan.GradientError(tangents, verdict), slopes.Scale, tangents.TypicalSlope);
        }

        return result;
    }

    /// <summary>A way down counts only if a curve along it meets every constraint.</summary>
    private async ValueTask<LagrangianResult> WithCurvesAsync(
        CurvatureResult verdict, Linearization slopes, Tangents tangents, double h)
    {
        var sampler = new Sampler(objective, program.Region, x, slopes.Scale);
        var walls = new NearbyConstraints(program.Region, x, slopes.Scale);
        var result = Result(verdict) with
        {
            Return = vector => Unscaled(ReturnCurve.Find(new double[x.Length], 1, vector, slopes.Sides, tangents)),
        };
        bool isUsable = true;
        if (verdict.Direction is { } direction)
        {
            double[] scaled = [.. direction.Zip(slopes.Scale, (entry, size) => entry / size)];
            double length = Vectors.Normalize(scaled);
            double[]? correction = await CorrectAsync(scaled).ConfigureAwait(false);
            if (correction is not null)
                result = result with { Correction = Vectors.Scaled(correction, length * length) };
            isUsable = correction is not null || verdict.Verdict != Verdict.Negative;
        }

        if (verdict is { Stationary: false, Downhill: { } downhill })
        {
            double[] scaled = Vectors.Scaled(downhill, 1 / Vectors.Norm(downhill));
            result = result with { DownhillCorrection = await CorrectAsync(scaled).ConfigureAwait(false) };
            isUsable &= result.DownhillCorrection is not null;
        }

        if (isUsable) return result;
        var open = verdict with { Direction = null, Downhill = null, Stationary = null };
        return Result(
            sampler.IsOutOfBudget || sampler.Failures > 0 ? Verdicts.Unfinished(open, sampler, 1) : Dependent(open));

        async ValueTask<double[]?> CorrectAsync(double[] unit)
        {
            // Long enough for the rows' bending to stand out of the error of their slopes.
            double step = walls.Room(unit, Math.Max(Math.Max(verdict.H, h), Math.Min(30 * h, 1e-2)));
            double[] values = await sampler.ValuesAsync([Vectors.Scaled(unit, step)]).ConfigureAwait(false);
            if (!(step > 0) || double.IsNaN(values[0])) return null;
            return Unscaled(ReturnCurve.Find(unit, step, objective.Latest[0]!, slopes.Sides, tangents));
        }

        double[]? Unscaled(double[]? scaled) => scaled?.Select((entry, i) => entry * slopes.Scale[i]).ToArray();
    }

    /// <summary>A side that holds nothing back has the price 0, unless errors could hide one that matters.</summary>
    private void Price(Multipliers held, Slope[] weights, double error, double[] scale, double size)
    {
        RegionPrices.Fill(regionMultipliers, program.Region, x, scale);
        foreach (var (side, unique) in held.Sides.Zip(held.Unique()))
        {
            int k = held.Held.ToList().IndexOf(side);
            var weight = k >= 0 ? weights[k] : new Slope(0, held.IsRepeat(side) ? 0 : error);
            (side.IsWall ? regionMultipliers : multipliers)[side.Index] =
                double.IsNaN(unique) ? unique : RegionPrices.Stated(weight, size) / side.Length;
        }
    }

    private Polyhedron WithSlacksHeld()
    {
        int n = x.Length - program.Slacks;
        var region = program.Region;
        return new Polyhedron([.. region.Lower[..n], .. x[n..]], [.. region.Upper[..n], .. x[n..]], region.Linear);
    }

    private LagrangianResult Result(CurvatureResult verdict) =>
        new(verdict, multipliers, active, regionMultipliers) { Sides = sides };

    private CurvatureResult Broken(int row, double gap) => Verdicts.Inconclusive(
        blank, $"The point misses {program.Rows[row].Name} by {Number(-gap)}, so it is no candidate for a minimum; "
            + "a point that meets the constraints can be checked.");

    private CurvatureResult Slopeless(CurvatureResult result, int row) => Verdicts.Inconclusive(
        result, $"No slope of {program.Rows[row].Name} stands out here, so it has no multiplier; "
            + "a form of it that crosses its limit with a slope, or less noise, could settle it.");

    private static CurvatureResult Dependent(CurvatureResult result) => Verdicts.Inconclusive(
        result, "The active constraints' gradients are dependent, to the accuracy that they are known; "
            + "dropping a redundant constraint, or less noise, could settle it.");
}
