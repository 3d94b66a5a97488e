using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// A poll that needs no model, for a blackbox that has shown itself rough. Its directions are random, so they grow
/// dense, and its widths range over the decade below 1.5 scales. It looks past all edges and jumps.
/// </summary>
internal sealed class WidePoll(Planner planner, int seed) : IRemedy
{
    private readonly Random random = new(seed);
    private int fruitless, made;

    public Part Part => Part.WidePoll;

    /// <summary>
    /// Once little is left nearby, it takes a share of the evaluations. Before an end it goes on until so many polls in
    /// a row have gained nothing.
    /// </summary>
    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var at = stall.At.In(Phase.Poll);

        // Noise, a kink or a level spot may be all that shows of a jump or a plateau.
        bool isSuspect = at.Goal.MayJump || (at.Errors.Printed == 0 && (at.Precision.IsNoisy || stall.Stop.IsLevel
            || stall.Stop.Cause is Cause.Kink or Cause.KinkMinimum));
        if (stall.IsChecked || !(planner.IsRough || (stall.IsEnding && isSuspect))) return null;
        bool isDue = stall.Evidence.Gain * stall.Step.Chance < 0.01 * at.Range;
        int patience = 10 * (at.Size + 1);
        while (fruitless < patience && !at.Evaluator.IsStopped()
            && (stall.IsEnding || (isDue && made < 0.3 * at.Evaluator.Paid)))
        {
            double[][] points = [.. Enumerable.Range(0, at.Evaluator.BatchSize).Select(_ => Point(at))];
            await at.Evaluator.SamplesAsync(points);
            (made, fruitless) = (made + points.Length, fruitless + points.Length);
            var next = at.Improved();
            if (next.Centre == at.Centre || (!planner.IsRough && at.Value - next.Value < 2 * at.Precision.Noise))
                continue;
            if (at.Value - next.Value > 1e-3 * at.Range) fruitless = 0;
            double length = Vectors.Norm(at.Frame.Step(at.Centre.Point, next.Centre.Point));
            return new(next.With(Math.Max(at.Radius, Math.Min(Position.FirstRadius, length * 0.5))));
        }

        return stall.Stop.Cause == Cause.Edge ? await PollAxesAsync(at) : null;
    }

    /// <summary>An edge seldom depends on every variable, and the others can move freely along it.</summary>
    private static async ValueTask<Finding?> PollAxesAsync(Position at)
    {
        double before = at.Value;
        foreach (double[] axis in at.Axes.Axes)
        {
            foreach (int sign in (int[])[1, -1])
            {
                await new Line(at, axis).ExtendAsync(sign * 0.003, 2);
                at = at.Improved();
            }
        }

        return before - at.Value > 1e-6 * at.Range ? new(at.With(Math.Max(at.Radius, 0.01))) : null;
    }

    /// <summary>Of several moves of a few variables each, the one that a plane through far points likes best.</summary>
    private double[] Point(Position at)
    {
        var frame = Frame.Of(at.Frame.Region, at.Scale);
        var region = at.Region with { Frame = frame };
        double width = Math.Pow(10, -random.NextDouble()) * 1.5;
        double[] slope = Trend(at, frame);
        var moves = Enumerable.Range(0, 10).Select(_ =>
        {
            int lead = random.Next(frame.Size);
            double[] direction = [.. Enumerable.Range(0, frame.Size).Select(k =>
                k == lead || random.NextDouble() < 0.3 ? random.NextDouble() - 0.5 : 0)];
            Vectors.Normalize(direction);
            return region.PointAt(frame.Along(at.Centre.Point, direction, width));
        });
        return moves.MinBy(point => (at.Evaluator.Knows(point), Rows.Dot(slope, frame.Step(at.Centre.Point, point))))!;
    }

    /// <summary>The objective's slope by least squares, through points so far away that jumps average out.</summary>
    private static double[] Trend(Position at, Frame frame)
    {
        var far = at.Evaluator.Samples.Where(sample => !sample.Failed)
            .Select(sample => (Step: frame.Step(at.Centre.Point, sample.Point), Rise: sample.Value - at.Centre.Value))
            .Where(one => Vectors.Norm(one.Step) > 0.05).OrderBy(one => Vectors.Norm(one.Step)).Take(8 * frame.Size);
        double[][] moments = Rows.Triangle(frame.Size), factor = Rows.Triangle(frame.Size);
        double[] slope = new double[frame.Size];
        foreach (var (step, rise) in far)
        {
            Rows.AddTo(slope, rise, step);
            for (int k = 0; k < step.Length; k++) Rows.AddTo(moments[k], step[k], step.AsSpan(0, k + 1));
        }

        if (Cholesky.FactorShifted(moments, 1e-3, factor)) Cholesky.Solve(factor, slope);
        return slope;
    }
}
