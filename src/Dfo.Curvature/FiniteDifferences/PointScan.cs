using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>Runs the seeker on a stencil until a candidate is confirmed or the whole matrix can be judged.</summary>
internal sealed class PointScan(
    Sampler sampler, Stencil stencil, PointCheckSettings settings, Func<ErrorBounds> bounds,
    Stationarity test, double longestStep, CurvatureResult blank)
{
    private readonly Seeker seeker = new(stencil, settings.Nesa);
    private readonly double epsilon = settings.Nesa.Epsilon;
    private int? firstDetection;
    private BlockCurvature? lowest;

    /// <summary>The most evaluations that confirming a verdict takes.</summary>
    public static int ClosingCost(PointCheckSettings settings) => settings.Lipschitz is null ? 4 : 2;

    /// <summary>Scans the stencil, from which this many axes are missing for want of values.</summary>
    public async ValueTask<CurvatureResult> RunAsync(int missingAxes)
    {
        double shift = epsilon;
        while (await seeker.NextAsync(shift).ConfigureAwait(false) is { } candidate)
        {
            var found = Examine(candidate);
            if (await ConfirmAsync(found).ConfigureAwait(false) is { Verdict: Verdict.Negative } negative)
                return WithSlopes(negative, found);
            shift = found.NextShift(shift, epsilon, bounds().Difference(ErrorBounds.Central, blank.H));
        }

        CurvatureResult? result = null;
        if (seeker.EntriesLeft == 0)
            result = await JudgeWholeAsync(seeker.Whole(), missingAxes == 0).ConfigureAwait(false);
        if (result != null) return result;

        long entriesLeft = seeker.EntriesLeft + ((long)missingAxes * ((2 * stencil.Frame.Count) + missingAxes + 3) / 2);

        // A block may hold a zero in place of a failed entry, so only the diagonal can then be quoted.
        var partial = lowest is null || sampler.Failures > 0
            ? blank with { Lambda = stencil.Diagonal.Min(), Iterations = seeker.Iterations }
            : Describe(lowest, lowest.Lambda, BlockMargin(lowest));
        if (partial.Stationary is true) partial = partial with { Stationary = null };
        return Verdicts.Unfinished(partial, sampler, entriesLeft + ClosingCost(settings));
    }

    private BlockCurvature Examine(Candidate candidate)
    {
        var found = new BlockCurvature(stencil.Frame, candidate);
        if (found.Lambda < -epsilon) firstDetection ??= seeker.Iterations;
        if (lowest is null || found.Lambda < lowest.Lambda) lowest = found;
        return found;
    }

    /// <summary>Null if values are missing, and those that there are prove nothing.</summary>
    private async ValueTask<CurvatureResult?> JudgeWholeAsync(Candidate whole, bool hasAllAxes)
    {
        var found = Examine(whole);
        var measured = await ConfirmAsync(found).ConfigureAwait(false);
        if (measured is null && !blank.Certified)
            measured = await ConfirmSoftDirectionAsync(found).ConfigureAwait(false);
        if (measured is { Verdict: Verdict.Negative }) return WithSlopes(measured, found);

        double margin = BlockMargin(found);
        if (!blank.Certified && measured != null)
            margin = Math.Max(margin, Math.Abs(found.Lambda - measured.Lambda) + measured.Margin);

        // Where the estimate can be far off, an open verdict pays for the tests too, so that the ε it names is enough.
        bool isTested = (measured is null && found.Floor - margin > -epsilon) || IsOneSided || settings.H is not null;
        if (!blank.Certified && hasAllAxes && IsIntact && isTested)
            margin = Math.Max(margin, await ObservedErrorAsync(whole.Block!.Value, found).ConfigureAwait(false));
        if (!hasAllAxes || !IsIntact) return null;

        var result = Describe(found, found.Lambda, margin) with { Floor = found.Floor };
        result = blank.Certified || found.Lambda >= -epsilon ? Verdicts.Judge(result) : Verdicts.WithinMargin(result);
        result = new NewtonStep(stencil, whole, margin, SlopeError).Judge(result, test);
        if (result is { Verdict: not Verdict.Inconclusive, Stationary: not null }) return result;
        var balance = new Balance(stencil, bounds().Difference(0, blank.H));
        if (await LookAgainAsync(whole, balance, result).ConfigureAwait(false) is { } second) return second;
        if (result.Verdict != Verdict.Inconclusive || blank.Certified
            || balance.EvenScale(settings.Scale) is not { } scale)
        {
            return result;
        }

        if (!settings.LooksAgain) return Verdicts.BadlyScaled(result, scale);

        // A second look has tried steps of every size. Where it had no room, another scale is tried, not just advised.
        return IsOneSided && epsilon == 0 && !settings.KeepsScale ? result with { BetterScale = scale } : result;
    }

    /// <summary>Null unless a second look is allowed, has room on both sides of x, and decides or runs out.</summary>
    private async ValueTask<CurvatureResult?> LookAgainAsync(Candidate whole, Balance balance, CurvatureResult first)
    {
        if (!settings.LooksAgain || IsOneSided) return null;
        var (directions, curvatures) = balance.NaturalDirections(whole);
        directions.Scale(blank.H);
        double[] rises = Array.ConvertAll(curvatures, curvature => (curvature + epsilon) * blank.H * blank.H);
        var look = new EigenbasisCheck(sampler, stencil.Frame.Walls, settings, bounds, test);
        int before = sampler.Answered, usualCost = (rises.Length * (rises.Length + 5)) + 4;
        if (await look.RunAsync(directions, rises).ConfigureAwait(false) is not { } seen)
        {
            int left = Math.Max(before + usualCost - sampler.Answered, 2 * rises.Length + 4);
            if (sampler.IsOutOfBudget) return Verdicts.Unfinished(first, sampler, left);
            return look.Downhill is { } down ? first with { Stationary = false, Downhill = down } : null;
        }

        if (first.Downhill is { } downhill && Vectors.Dot(downhill, seen.Direction) < 0)
            Vectors.Scale(seen.Direction, -1);

        if (seen.Quadratic?.WithSlopes(first) is { } finer
            && (first.Stationary is not false || finer.Stationary is false))
        {
            first = finer;
        }

        return Verdicts.Judge(first with
        {
            Lambda = seen.Lambda,
            Floor = seen.Lambda,
            Quadratic = seen.Quadratic,
            Evidence = Read(", and the matrix was measured again along its eigenvectors").Evidence,
            Margin = seen.Margin,
            Direction = seen.Lambda < 0 ? InUserVariables(seen.Direction) : null,
        });
    }

    /// <summary>
    /// A scan that ends at a way down knows no other curvature, so the slopes are judged by that one. Along the way
    /// down this is right, and across it a slope that would count is left open.
    /// </summary>
    private CurvatureResult WithSlopes(CurvatureResult negative, BlockCurvature found)
    {
        if (negative.Stationary is not true) return negative;
        double along = Math.Abs(Vectors.Dot(stencil.Slopes, found.Coefficients));
        var least = ImpliedStep.Along(along - SlopeError, negative.Margin - negative.Lambda);
        var most = ImpliedStep.Along(negative.GradientNorm - SlopeError, -negative.Lambda);
        return negative with { Stationary = test.Judge(least, most) };
    }

    private double SlopeError =>
        Vectors.Norm(Array.ConvertAll(stencil.Frame.Axes, bounds().Slope)) + settings.SlopeDoubt;

    private bool IsOneSided => stencil.Frame.Axes.Any(axis => axis.IsOneSided);

    private bool IsIntact => sampler.Failures == 0 && !sampler.IsOutOfBudget;

    private double BlockMargin(BlockCurvature found) => Math.Max(blank.PaperBound, found.Error(bounds()));

    /// <summary>
    /// Judges a candidate by its block if that is proof enough, and else by the second difference along it. An
    /// estimated verdict needs two step sizes to agree. Null if the candidate is too weak to be worth measuring.
    /// </summary>
    private async ValueTask<CurvatureResult?> ConfirmAsync(BlockCurvature found)
    {
        if (found.Lambda >= -epsilon) return null;
        if (blank.Certified && !found.IsProbed && sampler.Failures == 0 && found.Lambda + BlockMargin(found) < -epsilon)
            return Verdicts.Judge(Describe(found, found.Lambda, BlockMargin(found)));

        var difference = new DirectionalDifference(stencil.Frame, found.Coefficients);
        double step = blank.Certified ? difference.Step(blank.H) : difference.Step(2 * blank.H) / 2;
        if (!(found.Lambda + bounds().Difference(difference.Reach, step) < -epsilon)) return null;

        double[] curvatures =
            await difference.MeasureAsync(sampler, blank.Certified ? [step] : [step, 2 * step]).ConfigureAwait(false);
        if (!Array.TrueForAll(curvatures, double.IsFinite)) return null;
        double margin = Math.Max(
            bounds().Difference(difference.Reach, step),
            (ErrorBounds.Distrust * Math.Abs(curvatures[^1] - curvatures[0])) + bounds().Difference(0, step));
        return Verdicts.Judge(Describe(found, curvatures[0], margin));
    }

    /// <summary>
    /// An estimated L belongs to the stiffest direction and can hide a soft one that curves down. So the lowest
    /// direction gets a margin of its own, from three steps that are long enough to clear the noise and that have to
    /// agree.
    /// </summary>
    private async ValueTask<CurvatureResult?> ConfirmSoftDirectionAsync(BlockCurvature found)
    {
        var difference = new DirectionalDifference(stencil.Frame, found.Coefficients);
        double depth = -epsilon - found.Lambda, unresolved = bounds().Difference(0, blank.H);
        double clear = depth > unresolved ? 4 * blank.H * Math.Sqrt(unresolved / depth) : longestStep;
        double step = difference.Step(Math.Min(4 * Math.Max(blank.H, clear), longestStep)) / 4;

        // A curvature that is lost in the noise at h may have either sign, but only a longer step can tell.
        bool isWorthMeasuring = depth > bounds().Difference(0, step) || (depth > -unresolved && step > 2 * blank.H);
        if (!isWorthMeasuring) return null;

        List<double> curvatures = [];
        double margin = 0;
        foreach (double multiple in (double[])[1, 2, 4])
        {
            curvatures.AddRange(await difference.MeasureAsync(sampler, multiple * step).ConfigureAwait(false));
            margin = (ErrorBounds.Distrust * curvatures.Max(other => Math.Abs(other - curvatures[0])))
                + bounds().Difference(0, step);
            if (!(double.IsFinite(curvatures[^1]) && curvatures[0] + margin < -epsilon)) return null;
        }

        return Verdicts.Judge(Describe(found, curvatures[0], margin));
    }

    /// <summary>
    /// Tests the quadratic model against fresh values, along its lowest direction and along a random one. The random
    /// direction sees about 1/k of the error's Frobenius norm.
    /// </summary>
    private async ValueTask<double> ObservedErrorAsync(DenseBlock matrix, BlockCurvature found)
    {
        double error = ErrorBounds.Distrust * await MisfitAsync(matrix, found.Coefficients).ConfigureAwait(false);
        if (IsOneSided) error = Math.Max(error, await OneSidedErrorAsync(found).ConfigureAwait(false));
        if (matrix.Rows == 1) return error;
        double[] random = LineTable.RandomCoefficients(stencil.Frame, new Random(~settings.Seed));
        Vectors.Scale(random, 1 / Vectors.Norm(stencil.Frame.Combine(random)));
        return Math.Max(error, matrix.Rows * await MisfitAsync(matrix, random).ConfigureAwait(false));
    }

    /// <summary>
    /// A one-sided difference is off in proportion to its step, by a third derivative that the calibration's one line
    /// may have missed. Two steps along the lowest direction extrapolate to its curvature at x itself.
    /// </summary>
    private async ValueTask<double> OneSidedErrorAsync(BlockCurvature found)
    {
        var difference = new DirectionalDifference(stencil.Frame, found.Coefficients);
        double step = difference.Step(4 * blank.H) / 2;
        double[] curvatures = await difference.MeasureAsync(sampler, step, 2 * step).ConfigureAwait(false);
        double atPoint = (2 * curvatures[0]) - curvatures[1];
        return (2 * Math.Abs(found.Lambda - atPoint)) + bounds().Difference(0, Math.Max(step, blank.H));
    }

    /// <summary>
    /// The curvature that would explain the model's larger miss at the two ends of a second difference.
    /// </summary>
    private async ValueTask<double> MisfitAsync(DenseBlock matrix, double[] coefficients)
    {
        var difference = new DirectionalDifference(stencil.Frame, coefficients);
        double step = difference.Step(2 * blank.H);

        // Along an axis with no room for a longer step, the stencil's own points would confirm themselves.
        if (step < 2 * blank.H) step *= 0.7;
        double[][] ends = [.. difference.Ends.Select(end => Vectors.Scaled(end, step))];
        double[][] displacements = Array.ConvertAll(ends, stencil.Frame.Combine);
        double[] values = await sampler.ValuesAsync(displacements).ConfigureAwait(false);
        return ends.Select((end, k) =>
            Math.Abs((2 * (values[k] - sampler.Centre - Vectors.Dot(stencil.Slopes, end))) - matrix.QuadraticForm(end))
            / Vectors.Dot(displacements[k], displacements[k])).Max();
    }

    private CurvatureResult Read(string remark = "") => blank.ByNesa(settings.Nesa, seeker.Iterations, remark);

    private double[] InUserVariables(double[] scaled)
    {
        double[] direction = [.. scaled.Select((entry, i) => entry == 0 ? 0 : entry * settings.Scale[i])];
        Vectors.Normalize(direction);
        return direction;
    }

    private CurvatureResult Describe(BlockCurvature found, double lambda, double margin) => Read() with
    {
        Lambda = lambda,
        Margin = margin,
        Direction = lambda < 0 ? InUserVariables(stencil.Downhill(found.Coefficients)) : null,
        Block = found.Variables,
        Iterations = firstDetection ?? seeker.Iterations,
    };
}
