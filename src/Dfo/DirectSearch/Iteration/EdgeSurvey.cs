using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Models;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>Sorts the known points near the centre into good and bad, for each kind of edge.</summary>
internal static class EdgeSurvey
{
    /// <param name="at">The position.</param>
    /// <param name="points">Its neighbourhood.</param>
    /// <param name="surprise">By how much a sample's merit exceeds what the models expect.</param>
    public static Edges Of(Position at, Neighbourhood points, Func<Sample, double> surprise)
    {
        var tolerances = at.Merit.Tolerances;
        int[] rows = [.. tolerances.YesNoRows.Where(row => !tolerances.Trips(at.Centre.Rows, row))];
        double ceiling = points.Where(point => point.IsOutlier).Select(point => point.Rise / 2)
            .DefaultIfEmpty(double.PositiveInfinity).Min();
        if (points.Failed.Count + rows.Length == 0 && double.IsInfinity(ceiling)) return new(at.Region, at.Frame);
        var near =
            at.Evaluator.Samples.Select(sample => (Sample: sample, Step: at.Frame.Step(at.Centre.Point, sample.Point)))
            .OrderBy(one => Vectors.Norm(one.Step)).Take(Math.Min(25 * (at.Size + 1), 300)).ToList();
        var edges = new Edges(at.Region, Frame.Of(at.Frame.Region, at.Scale) is var plain && plain.Size == at.Size
            ? plain
            : at.Frame);
        edges.Add(Edges.Failure, near.ConvertAll(one => (one.Step, one.Sample.Failed)), isSmooth: false);
        near.RemoveAll(one => one.Sample.Failed);
        foreach (int row in rows)
            edges.Add(row, near.ConvertAll(one => (one.Step, tolerances.Trips(one.Sample.Rows, row))), isSmooth: true);

        // A point may be high merely because it is far up the slope.
        if (double.IsFinite(ceiling))
        {
            edges.Add(Edges.Jump, near.ConvertAll(one => (one.Step,
                at.Merit.Rise(at.Centre, one.Sample) > ceiling && surprise(one.Sample) > ceiling)), isSmooth: false);
        }

        return edges;
    }
}
