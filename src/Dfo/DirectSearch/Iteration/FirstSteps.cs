using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>
/// One step along each axis, which is all that the first model needs, lengthened where the objective barely noticed it.
/// </summary>
internal sealed class FirstSteps(Position at)
{
    private readonly (Sample From, Sample? To)[] moves = new (Sample, Sample?)[at.Size];
    private readonly double[] changes = new double[at.Size];
    private readonly double[] resized = [.. Enumerable.Repeat(1.0, at.Size)];
    private readonly int[] leading = [.. Enumerable.Range(0, at.Size).Select(at.Frame.Leading)];
    private readonly int[][] moved = [.. Enumerable.Range(0, at.Size).Select(k => at.Frame.Moved(k).ToArray())];
    private readonly Dictionary<int, double> pending = [];
    private readonly double[] origin = at.Centre.UserPoint;
    private int begun;

    /// <summary>What a constraint's size counts for, once every step has been tried.</summary>
    private double worth;

    /// <summary>
    /// Evaluates the start, and beside it as many first steps as there are idle workers, or without rounds all.
    /// </summary>
    public async ValueTask BeginAsync()
    {
        begun = at.Evaluator.IsAsynchronous ? at.Size : Math.Min(at.Evaluator.BatchSize - 1, at.Size);
        var samples = await at.Evaluator.SamplesAsync(
            [at.Centre.Point, .. Enumerable.Range(0, begun).Select(k => PointAlong(k, 1))]);
        for (int k = 0; k < begun; k++) Record(k, samples[0] ?? at.Centre, samples[k + 1]);
    }

    /// <summary>Takes the other steps, and returns the position at the best of them.</summary>
    public async ValueTask<Position> FinishAsync()
    {
        // Away from zero first, which keeps every sign.
        int[] axes = [.. Enumerable.Range(0, at.Size)];
        at = at.Improved();
        await MeasureAsync(axes[begun..], sign: 1);
        for (int pass = 0; pass < 2; pass++)
            await MeasureAsync([.. axes.Where(k => double.IsNaN(changes[k]))], sign: pass == 0 ? -1 : 1);
        SizeConstraints();

        int[] guessed = [.. axes.Where(
            k => at.Scales.IsGuessed(leading[k]) && at.Problem.Variables.Lattice[leading[k]] is null)];
        if (at.Problem.Uses(Part.GrowingFirstSteps)) await GrowUnnoticedAsync(guessed);
        Apply();
        double[] effects = [.. at.Scales.FirstEffects];
        foreach (int k in axes)
        {
            // A failure suggests a step far too long, unless bounds gave its length.
            double failure = double.IsFinite(at.Scales.Width(leading[k])) ? double.NaN : double.PositiveInfinity;
            effects[leading[k]] = double.IsNaN(changes[k]) ? failure : changes[k];
        }

        return at.Improved() with { FirstChange = Typical(), Scales = at.Scales with { FirstEffects = effects } };
    }

    /// <summary>A start of zero says nothing at all about the scale.</summary>
    private bool IsBlind(int axis) => ScaleGuess.IsZero(origin[leading[axis]]);

    /// <summary>Each round starts from the best point so far, so the first steps already descend.</summary>
    private async ValueTask MeasureAsync(int[] axes, double sign)
    {
        Apply();
        foreach (int[] round in axes.Chunk(at.Evaluator.BatchSize))
        {
            at = at.Improved();
            var samples = await at.Evaluator.SamplesAsync([.. round.Select(k => PointAlong(k, sign))]);
            for (int j = 0; j < round.Length; j++) Record(round[j], at.Centre, samples[j]);

            // Where one step is too long for the blackbox, the next ones are likely to be.
            if (samples.Any(sample => sample is { Failed: true }))
                at = at.With(Math.Max(0.1, 0.7 * at.Radius));
        }
    }

    private void Record(int axis, Sample from, Sample? to) =>
        (moves[axis], changes[axis]) = ((from, to), Math.Abs(at.Effect(from, to, worth)));

    /// <summary>Until there is a model, a constraint's size is what the first steps did to it.</summary>
    private void SizeConstraints()
    {
        if (!at.Goal.IsConstrained) return;
        var made = moves.Where(move => move is { From.Failed: false, To.Failed: false }).ToList();
        for (int row = 0; row < at.Goal.Rows.Length; row++)
        {
            double[] sizes = [.. made.Select(move => Math.Abs(move.To!.Rows[row] - move.From.Rows[row])).Order()];
            double others = Math.Max(Math.Abs(at.Centre.Rows[row]), sizes.Length > 1 ? sizes[^2] : 0);
            bool isOverwhelmed = others > 0 && sizes.Length > 0 && sizes[^1] > 1e6 * others;
            at.Merit.Tolerances.Follow(row, isOverwhelmed ? others : Vectors.Norm(sizes));
        }

        worth = Typical() > 0 ? Typical() : 1;
        for (int k = 0; k < moves.Length; k++) Record(k, moves[k].From, moves[k].To);
    }

    private double[] PointAlong(int axis, double sign)
    {
        double outward = Rows.Dot(at.Frame.Duals[axis], at.Centre.Point);
        double[] direction = Vectors.Unit(at.Size, axis);

        // Rounding to allowed values may undo a step, and then a longer one is needed.
        for (int doublings = 0; ; doublings++)
        {
            double length = Math.ScaleB(at.Radius, doublings);
            double[] point = at.Region.Across(direction, (outward < 0 ? -sign : sign) * length);
            if (at.Problem.Variables.Lattice.Discrete.Length == 0 || doublings == 6
                || !point.SequenceEqual(at.Centre.Point))
                return point;
        }
    }

    /// <summary>
    /// A tiny start is not always a tiny scale. Grows each step that the objective barely noticed, in stages, since a
    /// response that levels off would hide an overshoot; and takes back the growth that made no difference.
    /// </summary>
    private async ValueTask GrowUnnoticedAsync(int[] axes)
    {
        double level = Math.Max(Math.Max(Typical(), 1e-3 * Math.Abs(at.Centre.Value)), 1e-290);
        for (double most = 1e3; most < 1e50; most *= most)
        {
            Apply();
            axes = [.. axes.Where(k => changes[k] <= 1e-2 * level && Headroom(k, level) > 4)];
            foreach (int k in axes) Resize(k, Math.Min(Math.Min(most, Headroom(k, level)), 0.3 * level / changes[k]));
            await MeasureAsync(axes, sign: 1);
            foreach (int k in axes.Where(k => !(changes[k] <= 100 * level)))
                Resize(k, Math.Max(1 / most, double.IsNaN(changes[k]) ? 0 : Math.Sqrt(level / changes[k])));
        }

        foreach (int k in Enumerable.Range(0, at.Size).Where(k => changes[k] == 0 && Typical() > 0))
            Resize(k, 1 / resized[k]);
    }

    /// <summary>
    /// The factor by which an axis may still grow: up to length 1, and further only if nothing is known about its
    /// variable and it has had next to no effect. An effect that is mere rounding more likely means that it has none
    /// yet.
    /// </summary>
    private double Headroom(int axis, double level)
    {
        double longest = IsBlind(axis) && changes[axis] / level is > 1e-14 and < 1e-6 ? 1e12 : 1;
        return Math.Min(longest, at.Scales.Width(leading[axis])) / Vectors.Norm(at.Frame.Axes[axis]);
    }

    private void Resize(int axis, double factor)
    {
        if (factor == 1) return;
        resized[axis] *= factor;
        foreach (int i in moved[axis]) pending[i] = factor * pending.GetValueOrDefault(i, at.Scales.Current[i]);
    }

    private void Apply()
    {
        at = at.Rescaled(pending, isMeasured: false);
        pending.Clear();
    }

    /// <summary>The median effect of the steps that had one.</summary>
    private double Typical() =>
        changes.Where(change => change > 0).Order().ToArray() is { Length: > 0 } sorted ? sorted[sorted.Length / 2] : 0;
}
