using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Geometry;

/// <summary>
/// Lowers gᵀs + ½sᵀHs within a ball and a set of walls: solves on a face, stops at each wall met, and lets go of walls
/// that no longer hold. Every iterate is feasible, so the limits on the work cost accuracy alone.
/// </summary>
internal sealed class TrustRegionStep(int size)
{
    private const int MostFaces = 6;
    private const int MostWallsMet = 40;

    private readonly BallStep ball = new(size);
    private readonly Face face = new(size);
    private readonly ConeProjection projection = new(size);
    private readonly List<int> touched = [];
    private readonly double[] point = new double[size];
    private readonly double[] target = new double[size];
    private readonly double[] offset = new double[size];
    private readonly double[] slope = new double[size];
    private readonly double[] reducedSlope = new double[size];
    private readonly double[] reducedStep = new double[size];

    public void Solve(double[][] hessian, double[] gradient, double radius, Walls walls, double[] step)
    {
        if (walls.Count == 0)
        {
            ball.Solve(hessian, gradient, radius, step);
            return;
        }

        Array.Clear(step);
        double lowest = 0, multiplier = 0;
        for (int round = 0; round < MostFaces; round++)
        {
            step.CopyTo(point, 0);
            ChooseFace(hessian, gradient, multiplier, radius, walls);
            multiplier = DescendOnFace(hessian, gradient, radius, walls);

            Rows.Multiply(hessian, point, slope);
            double value = Rows.Dot(gradient, point) + 0.5 * Rows.Dot(slope, point), before = lowest;
            if (!(value < lowest)) break;
            lowest = value;
            point.CopyTo(step, 0);
            if (face.Dimension == size || before - value < -1e-3 * value) break;
        }
    }

    private void ChooseFace(double[][] hessian, double[] gradient, double multiplier, double radius, Walls walls)
    {
        Rows.Multiply(hessian, point, slope);
        Rows.AddTo(slope, 1, gradient);
        Rows.AddTo(slope, multiplier, point);
        touched.Clear();
        for (int wall = 0; wall < walls.Count; wall++)
        {
            if (walls.Slack(wall) - Rows.Dot(walls.Normal(wall), point) <= 1e-10 * radius) touched.Add(wall);
        }

        face.Reset(hessian);
        foreach (int wall in projection.Holding(walls, touched, slope)) face.Add(walls.Normal(wall));
    }

    private double DescendOnFace(double[][] hessian, double[] gradient, double radius, Walls walls)
    {
        double multiplier = 0;
        for (int met = 0; met < MostWallsMet && face.Dimension > 0; met++)
        {
            multiplier = SolveOnFace(hessian, gradient, radius);
            Rows.AddTo(target, -1, point);
            var (wall, fraction) = FirstWall(walls, target);
            Rows.AddTo(point, fraction, target);
            if (wall < 0) break;
            face.Add(walls.Normal(wall));
        }

        return multiplier;
    }

    /// <summary>
    /// The face through the point cuts the ball in a smaller ball, centred on the face's offset from the origin.
    /// </summary>
    private double SolveOnFace(double[][] hessian, double[] gradient, double radius)
    {
        var step = reducedStep.AsSpan(0, face.Dimension);
        var reduced = reducedSlope.AsSpan(0, face.Dimension);
        Rows.Multiply(face.Basis, point, step);
        Rows.Combine(face.Basis, step, target);
        point.CopyTo(offset, 0);
        Rows.AddTo(offset, -1, target);

        Rows.Multiply(hessian, offset, slope);
        Rows.AddTo(slope, 1, gradient);
        Rows.Multiply(face.Basis, slope, reduced);
        double room = Math.Sqrt(Math.Max(0, radius * radius - Rows.Dot(offset, offset)));
        double multiplier = ball.Solve(face.Hessian, reduced, room, step);
        Rows.Combine(face.Basis, step, target);
        Rows.AddTo(target, 1, offset);
        return multiplier;
    }

    private (int Wall, double Fraction) FirstWall(Walls walls, double[] direction)
    {
        (int Wall, double Fraction) first = (-1, 1);
        double parallel = 1e-10 * Vectors.Norm(direction);
        for (int wall = 0; wall < walls.Count; wall++)
        {
            double rate = Rows.Dot(walls.Normal(wall), direction);
            if (rate <= parallel) continue;
            double fraction = Math.Max(0, walls.Slack(wall) - Rows.Dot(walls.Normal(wall), point)) / rate;
            if (fraction < first.Fraction) first = (wall, fraction);
        }

        return first;
    }
}
