using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;

namespace Dfo.Geometry;

/// <summary>
/// Lowers gᵀs + ½sᵀHs within a ball and a set of half-spaces: solves on a face, stops at each boundary met, and lets go
/// of those that no longer hold. Every iterate is feasible, so the limits on the work cost accuracy alone.
/// </summary>
internal sealed class TrustRegionStep(int size)
{
    private const int MostFaces = 6, MostBoundaries = 40;

    private readonly BallStep ball = new(size);
    private readonly Face face = new(size);

    /// <summary>The step, found from a feasible one, which by default is 0.</summary>
    public double[] Solve(
        double[][] hessian, double[] gradient, double radius, IReadOnlyList<Halfspace> limits, double[]? from = null)
    {
        double[] step = new double[size];
        if (limits.Count == 0)
        {
            ball.Solve(hessian, gradient, radius, step);
            return step;
        }

        from?.CopyTo(step, 0);
        double lowest = Value(step), multiplier = 0;
        for (int round = 0; round < MostFaces; round++)
        {
            double[] point = [.. step], slope = Slope(point);
            Rows.AddTo(slope, multiplier, point);
            face.Reset(hessian);
            foreach (var limit in Holding(limits, point, slope, radius)) face.Add(limit.Normal);
            for (int met = 0; met < MostBoundaries && face.Dimension > 0; met++)
            {
                (double[] move, multiplier) = MoveOnFace(point);
                var (boundary, fraction) = FirstBoundary(limits, point, move);
                Rows.AddTo(point, fraction, move);
                if (boundary is null) break;
                face.Add(boundary.Normal);
            }

            double value = Value(point), gain = lowest - value;
            if (!(gain > 0)) break;
            (step, lowest) = (point, value);
            if (face.Dimension == size || gain < -1e-3 * value) break;
        }

        return step;

        double Value(double[] s) => 0.5 * (Rows.Dot(gradient, s) + Rows.Dot(Slope(s), s));

        double[] Slope(double[] s)
        {
            double[] slope = Frame.Product(hessian, s);
            Rows.AddTo(slope, 1, gradient);
            return slope;
        }

        // The face through the point cuts the ball in a smaller ball, centred on the face's offset from the origin.
        (double[] Move, double Multiplier) MoveOnFace(double[] point)
        {
            double[] own = new double[face.Dimension], reduced = [.. own], best = [.. own], move = new double[size];
            Rows.Multiply(face.Basis, point, own);
            Rows.Combine(face.Basis, own, move);
            double[] offset = Frame.Difference(point, move);
            Rows.Multiply(face.Basis, Slope(offset), reduced);
            double room = Math.Sqrt(Math.Max(0, (radius * radius) - Rows.Dot(offset, offset)));
            double shift = ball.Solve(face.Hessian, reduced, room, best);
            Rows.Combine(face.Basis, Frame.Difference(best, own), move);
            return (move, shift);
        }
    }

    /// <summary>The equalities, and the limits at the point that hold back steepest descent.</summary>
    private static IEnumerable<Halfspace> Holding(
        IReadOnlyList<Halfspace> limits, double[] point, double[] slope, double radius)
    {
        List<Halfspace> cone = [.. limits.Where(limit => limit.IsEquality || limit.Slack(point) <= 1e-10 * radius)
            .Select(limit => limit.IsEquality ? Halfspace.Equality([.. limit.Normal], 0) : new([.. limit.Normal], 0))];
        return cone.TrueForAll(limit => limit.IsEquality)
            ? cone
            : cone.Where(limit => limit.IsEquality).Union(Projection.Of(cone, Vectors.Scaled(slope, -1)).Active);
    }

    private static (Halfspace? Boundary, double Fraction) FirstBoundary(
        IReadOnlyList<Halfspace> limits, double[] point, double[] move)
    {
        (Halfspace? Boundary, double Fraction) first = (null, 1);
        double parallel = 1e-10 * Vectors.Norm(move);
        foreach (var limit in limits)
        {
            double rate = -limit.Rate(move);
            if (rate > parallel && Math.Max(0, limit.Slack(point)) / rate is var share && share < first.Fraction)
                first = (limit, share);
        }

        return first;
    }
}
