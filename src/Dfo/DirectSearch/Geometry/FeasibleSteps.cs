using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Geometry;

/// <summary>Steps in a frame that keep the bounds and the linear constraints.</summary>
internal sealed class FeasibleSteps(Frame frame)
{
    private readonly double[][] flat = Rows.Create(frame.Size, frame.Size);
    private readonly double[] slope = new double[frame.Size];

    public Walls Walls { get; } = new(frame.Size);

    public TrustRegionStep Solver { get; } = new(frame.Size);

    /// <summary>
    /// The feasible step of at most this length that goes furthest along sign·direction; returns how far.
    /// </summary>
    public double Along(double[] from, double[] direction, double sign, double length, double[] step)
    {
        for (int k = 0; k < frame.Size; k++) slope[k] = -sign * direction[k];
        frame.FindWalls(from, length, Walls);
        if (Walls.Count > 0) Solver.Solve(flat, slope, length, Walls, step);
        else for (int k = 0; k < frame.Size; k++) step[k] = -length * slope[k];
        return -Rows.Dot(step, slope);
    }

    /// <summary>The same, but with the other sign if the constraints leave that one over twice as much room.</summary>
    public double[] Across(double[] from, double[] direction, double sign, double length)
    {
        double[] step = new double[frame.Size];
        double reach = Along(from, direction, sign, length, step);
        if (reach > 0.5 * length) return step;
        double[] opposite = new double[frame.Size];
        return Along(from, direction, -sign, length, opposite) > 2 * reach ? opposite : step;
    }
}
