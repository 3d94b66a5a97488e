using Dfo.Curvature;
using Dfo.DirectSearch;
using Dfo.Goals;
using Dfo.Trials;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Strategies.Fronts;

/// <summary>The design that stands for a front, with its verdict and its exchange rates.</summary>
internal static class Knee
{
    /// <summary>In spans. A front that bulges less than this beyond its ends has no knee to speak of.</summary>
    private const double LeastBulge = 0.1;

    /// <summary>In spans. A design that beats the knee by less has only used up the constraints' tolerances.</summary>
    private const double Slight = 1e-4;

    /// <summary>The member that bulges furthest toward the ideal or, without a bulge, the most balanced one.</summary>
    public static Sample Of(IReadOnlyList<Sample> front)
    {
        double[][] all = [.. front.Select(member => member.Objectives)];
        var extent = Extent.Of(all, [.. Extent.Around(all).Span.Select(span => 1e-3 * span)]);
        double ends = extent.Span.Select((_, i) => extent.Scaled(all.MinBy(point => point[i])!).Sum()).Min();
        var lowest = front.MinBy(member => extent.Scaled(member.Objectives).Sum())!;
        return extent.Scaled(lowest.Objectives).Sum() < ends - LeastBulge
            ? lowest
            : front.MinBy(member => extent.Scaled(member.Objectives).Max())!;
    }

    /// <summary>Lowers the first objective with the others as limits, whose prices are the exchange rates.</summary>
    public static async ValueTask<Ending> RefineAsync(Evaluator main, Sample knee)
    {
        var evaluator = main.For(main.Problem.With(new Scalarization.Limited(knee.Objectives[1..])));
        _ = evaluator.Samples;
        evaluator.Tolerances.Widen(main.Tolerances);
        var ending = await LocalSearch.RunAsync((await Start.RunAsync(evaluator))!);
        main.Tolerances.Widen(evaluator.Tolerances);
        var point = main.Find(ending.Point!);
        if (!main.IsFeasible(point)) return new(ending.Stop, knee);
        double[]? prices = ending.Multipliers?[main.Problem.Goal.Statement.OwnConstraints..];
        return ending with
        {
            Point = point,
            Exchange = prices?.All(double.IsFinite) == true ? prices : null,
            Effects =
            []
        };
    }

    /// <summary>The ending at a member of the final front, which a late trial may have changed.</summary>
    public static Ending Review(Evaluator main, Ending ending)
    {
        var front = new Front(main).Members;
        if (front.Count == 0 || ending.Stop.Cause == Cause.NoConflict) return ending;
        var held = main.IsFeasible(ending.Point) ? ending.Point! : Of(front);
        var extent = Extent.Around([.. front.Select(member => member.Objectives)]);
        var point = front.FirstOrDefault(
            member => Hypervolume.Covers(member.Objectives, held.Objectives)
                && extent.Scaled(held.Objectives).Sum() - extent.Scaled(member.Objectives).Sum() > Slight,
            held);
        if (point.UserPoint != ending.Point?.UserPoint) ending = new(ending.Stop, point);
        return ending.Curvature is not null || !main.Problem.Options.Check ? ending : ending with
        {
            Curvature = new CurvatureResult { Message = "The run ended before the curvature at the knee was checked." },
        };
    }

    /// <summary>
    /// The exchange rates by a plane through the knee and its nearest members; NaN if they give none.
    /// </summary>
    public static double[] EstimateExchange(IReadOnlyList<Sample> front, Sample knee)
    {
        var extent = Extent.Around([.. front.Select(member => member.Objectives)]);
        int others = extent.Span.Length - 1;
        var origin = Vector<double>.Build.Dense(extent.Scaled(knee.Objectives));
        var moves = front.Select(member => Vector<double>.Build.Dense(extent.Scaled(member.Objectives)) - origin)
            .Where(move => move.L2Norm() > 1e-2).OrderBy(move => move.L2Norm()).Take(2 * others * others)
            .Select(move => move.Normalize(2)).ToList();
        var rest = moves.Count < others ? null : Matrix<double>.Build.DenseOfRowVectors(moves).RemoveColumn(0);
        if (rest is null || !(rest.ConditionNumber() < 1e3)) return [.. Enumerable.Repeat(double.NaN, others)];
        var slopes = rest.Svd().Solve(Vector<double>.Build.DenseOfEnumerable(moves.Select(move => -move[0])));
        return [.. slopes.Select((slope, i) => slope >= 0 ? slope * extent.Span[0] / extent.Span[i + 1] : double.NaN)];
    }
}
