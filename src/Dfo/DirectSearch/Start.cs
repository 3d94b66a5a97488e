using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The first n + 1 values: the start, then one step along each axis, resized if the objective says so.</summary>
internal sealed class Start(Problem problem, Gateway gateway, Position position)
{
    // A simulator that fails everywhere is most likely set up wrongly, and each try may cost minutes.
    private static readonly double[] RescueLengths = [0.5, 0.1, 1, 0.01];

    private readonly double[] changes = new double[position.Size];

    /// <summary>Null if no evaluation succeeded.</summary>
    public static async ValueTask<Position?> RunAsync(Problem problem, Gateway gateway)
    {
        gateway.Phase = Phase.Start;
        bool isWarm = gateway.Best is not null;
        double[] scale = ScaleGuess.For(problem, problem.Variables.Start);
        if (!isWarm || gateway.Evaluated.Count == 0) await gateway.ValueAsync(problem.Variables.Start);
        if (gateway.Best is null) await RescueAsync(problem, gateway, scale);
        if (gateway.Best is null) return null;

        var position = new Position(problem, gateway, isWarm ? ScaleGuess.For(problem, gateway.Best.Point).Zip(scale, Math.Max).ToArray() : scale);
        var start = new Start(problem, gateway, position);
        if (!isWarm || !start.TakeRadiusFromKnownPoints()) await start.StepAlongAxesAsync();
        return position;
    }

    public static Stop Failure(Gateway gateway) => new(
        StopReason.Failed,
        gateway.Evaluated is [var first, ..]
            ? $"All {gateway.Evaluated.Count} evaluations at and around the start failed; at the start, {first.Outcome.Failure}"
            : "The warm start marks the start and every point around it as failed.");

    /// <summary>The start failed: looks for any value around it, along both signs of a few random directions.</summary>
    private static async ValueTask RescueAsync(Problem problem, Gateway gateway, double[] scale)
    {
        var frame = new Frame(problem.Variables.Region, scale);
        var (solver, walls, flat) = (new TrustRegionStep(frame.Size), new Walls(frame.Size), Rows.Create(frame.Size, frame.Size));
        var points = RescueLengths.SelectMany((length, k) => new[] { Around(length, k, 1), Around(length, k, -1) });
        foreach (double[][] round in points.Chunk(gateway.BatchSize))
        {
            if (gateway.Best is null) await gateway.ValuesAsync(round);
        }

        double[] Around(double length, int attempt, int sign)
        {
            double[] slope = Vectors.Generic(frame.Size, unchecked((problem.Options.Seed * 4) + attempt)), step = new double[frame.Size];
            Vectors.Scale(slope, sign);
            frame.FindWalls(problem.Variables.Start, length, walls);
            solver.Solve(flat, slope, length, walls, step);
            return frame.ToPoint(problem.Variables.Start, step);
        }
    }

    /// <summary>With n known points around the best one, the poll can add what directions they lack.</summary>
    private bool TakeRadiusFromKnownPoints()
    {
        double[] step = new double[position.Size];
        double[] distances = [.. gateway.Samples.Where(sample => !sample.Failed).Select(Distance).Order()];
        if (distances.Length <= position.Size) return false;
        position.Radius = Math.Clamp(distances[position.Size], 1e-4, Position.FirstRadius);
        return true;

        double Distance(Sample sample)
        {
            position.Frame.ToStep(position.Centre.Point, sample.Point, step);
            return Vectors.Norm(step);
        }
    }

    private async ValueTask StepAlongAxesAsync()
    {
        // Toward zero first, which keeps signs and errs on the side of small values. Each round starts from the best so far.
        int[] axes = [.. Enumerable.Range(0, position.Size)];
        await MeasureAsync(axes, sign: -1);
        await MeasureAsync([.. axes.Where(k => double.IsNaN(changes[k]))], sign: 1);
        await GrowUnnoticedAsync([.. axes.Where(IsGuessed)]);
    }

    private async ValueTask MeasureAsync(int[] axes, double sign)
    {
        foreach (int[] round in axes.Chunk(gateway.BatchSize))
        {
            if (problem.Options.Search == SearchStep.Model) position.MoveToBest();
            double[] values = await gateway.ValuesAsync([.. round.Select(k => position.PointAt(Step(k, sign)))]);
            for (int j = 0; j < round.Length; j++) changes[round[j]] = Math.Abs(values[j] - position.Centre.Value);
        }
    }

    private double[] Step(int axis, double sign)
    {
        double outward = Rows.Dot(position.Frame.Duals[axis], position.Centre.Point);
        return position.StepAcross(position.Centre.Point, Vectors.Unit(position.Size, axis), outward == 0 ? 1 : sign * Math.Sign(outward), position.Radius);
    }

    /// <summary>
    /// A tiny start is not always a tiny scale. Grows each step that the objective barely noticed, in stages, since a
    /// response that levels off would hide an overshoot; and takes back the growth that made no difference.
    /// </summary>
    private async ValueTask GrowUnnoticedAsync(int[] axes)
    {
        double level = Math.Max(Median(changes.Where(change => change > 0)), Tune.G("lev", 1e-3) * Math.Abs(position.Centre.Value));
        if (changes.Count(change => change > 0) == 2) level = Math.Max(level, changes.Where(change => change > 0).Max());
        if (level == 0) level = double.Epsilon;
        double[] grown = [.. changes.Select(_ => 1.0)];
        for (double most = 1e3; most < 1e100 && !gateway.Exhausted; most *= most)
        {
            axes = [.. axes.Where(k => changes[k] <= Tune.G("weak", 1e-2) * level && Headroom(k) > 4)];
            foreach (int k in axes) Grow(k, Math.Min(Math.Min(most, Headroom(k)), 0.3 * level / changes[k]));
            await MeasureAsync(axes, sign: 1);
            foreach (int k in axes.Where(k => !(changes[k] <= 100 * level) && level > double.Epsilon))
                Grow(k, Math.Max(1 / grown[k], double.IsNaN(changes[k]) ? 1 / most : Math.Sqrt(level / changes[k])));
        }

        foreach (int k in Enumerable.Range(0, position.Size).Where(k => changes[k] == 0 && changes.Any(change => change > 0))) Grow(k, 1 / grown[k]);

        void Grow(int axis, double factor)
        {
            if (!(factor > 0)) factor = 1e3;
            grown[axis] *= factor;
            position.Frame.Stretch(axis, factor);
            position.Scale[Leading(axis)] *= factor;
        }
    }

    /// <summary>By what factor an axis can grow before it exceeds the unit length, or the width of the bounds.</summary>
    private double Headroom(int axis)
    {
        int i = Leading(axis);
        return Math.Min(1, position.Region.Upper[i] - position.Region.Lower[i]) / Vectors.Norm(position.Frame.Axes[axis]);
    }

    private bool IsGuessed(int axis) => double.IsNaN(problem.Scale[Leading(axis)]);

    /// <summary>The variable that an axis mostly moves; without equalities, the only one.</summary>
    private int Leading(int axis) =>
        Enumerable.Range(0, position.Scale.Length).MaxBy(i => Math.Abs(position.Frame.Axes[axis][i] * position.Frame.Duals[axis][i]));

    private static double Median(IEnumerable<double> values) => values.Order().ToArray() is { Length: > 0 } sorted ? sorted[sorted.Length / 2] : 0;
}
