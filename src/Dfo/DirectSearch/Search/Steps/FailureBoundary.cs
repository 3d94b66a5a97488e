using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>
/// Guesses where the objective stops working: the plane that separates nearby failures and outliers from the other
/// points by the widest margin. Steps then slide along a region of failure instead of running into it again and again.
/// </summary>
internal sealed class FailureBoundary(SearchState state, Neighbourhood neighbours)
{
    // In radii. A curved boundary is flat enough only within the shorter ones.
    private static readonly double[] Ranges = [100, 20, 5, 2];

    private readonly int size = state.Size;
    private readonly Walls points = new(state.Size + 2);
    private readonly ConeProjection projection = new(state.Size + 2);
    private readonly List<int> all = [];
    private readonly double[] lifted = new double[state.Size + 2];
    private readonly double[] target = Vectors.Unit(state.Size + 2, state.Size + 1);

    /// <summary>
    /// Adds the plane as a wall. False if there are no failures, or if they are scattered among the others.
    /// </summary>
    public bool AddTo(Walls walls, double reach)
    {
        if (AddBounds(walls, reach)) return true;
        foreach (double range in Ranges)
        {
            if (!Collect(range * state.Radius)) return false;

            // With z = ±(u, −1) for each point, the plane (w, b) is the point of the z's convex hull nearest to the
            // origin.
            projection.Holding(points, all, target);
            var plane = projection.Residual;
            if (Vectors.Norm(plane[..^1]) < 1e-6) continue;

            // Halfway to the plane, since a step onto the boundary itself fails as often as not.
            int before = walls.Count;
            walls.Add(plane[..size], 1, plane[size] * state.Radius / 2, reach);
            return walls.Count > before;
        }

        return false;
    }

    /// <summary>
    /// Simulators often fail beyond a value of one variable, and a corner of two such limits is no plane. True if a few
    /// limits of that kind explain all the failures nearby.
    /// </summary>
    private bool AddBounds(Walls walls, double reach)
    {
        const int FailuresPerLimit = 3;
        double range = Ranges[0] * state.Radius;
        if (neighbours.Failed.Count < FailuresPerLimit) return false;
        var failures =
            neighbours.Failed.Where(point => point.Distance <= range).Select(point => point.Sample.Point).ToList();
        double[] centre = state.Centre.Point;
        var good =
            Enumerable.Range(0, neighbours.Count).Select(i => neighbours[i].Sample.Point).Append(centre).ToList();
        var edges = (from i in Enumerable.Range(0, centre.Length)
                     from side in (int[])[1, -1]
                     select (Variable: i, Side: side, Edge: good.Max(point => side * point[i]))).ToList();
        List<(int Variable, int Side, double Slack)> limits = [];
        for (int left = failures.Count / FailuresPerLimit; left > 0 && failures.Count > 0; left--)
        {
            var (i, side, edge) =
                edges.MaxBy(one => failures.Count(point => one.Side * point[one.Variable] > one.Edge));
            var beyond = failures.FindAll(point => side * point[i] > edge);
            if (beyond.Count == 0) return false;
            limits.Add((i, side, ((edge + beyond.Min(point => side * point[i])) / 2) - (side * centre[i])));
            failures.RemoveAll(beyond.Contains);
        }

        if (failures.Count > 0) return false;
        int before = walls.Count;
        foreach (var (i, side, slack) in limits)
            walls.Add([.. state.Frame.Axes.Select(axis => axis[i])], side, slack, reach);
        return walls.Count > before;
    }

    private bool Collect(double range)
    {
        points.Clear();
        all.Clear();
        foreach (var failure in neighbours.Failed)
        {
            if (failure.Distance <= range) Add(failure.Step, 1);
        }

        for (int i = 0; i < neighbours.Count && neighbours[i].Distance <= range; i++)
        {
            if (neighbours[i].IsOutlier) Add(neighbours[i].Step, 1);
        }

        if (all.Count == 0) return false;
        Add([], -1);
        for (int i = 0; i < neighbours.Count && neighbours[i].Distance <= range; i++)
        {
            if (!neighbours[i].IsOutlier) Add(neighbours[i].Step, -1);
        }

        return true;
    }

    private void Add(ReadOnlySpan<double> step, double sign)
    {
        Array.Clear(lifted);
        Rows.AddTo(lifted, sign / state.Radius, step);
        lifted[size] = -sign;
        Vectors.Normalize(lifted);
        lifted[^1] = -1;
        all.Add(points.Count);
        points.Add(lifted, 1, 0, 1);
    }
}
