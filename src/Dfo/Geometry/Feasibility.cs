using Dfo.Curvature;
using Dfo.Curvature.Factorizations;

namespace Dfo.Geometry;

/// <summary>
/// Turns moves that are feasible in exact arithmetic into points that are feasible in floating point.
/// </summary>
internal static class Feasibility
{
    /// <summary>The point from + displacement.</summary>
    public static double[] Move(Polyhedron region, double[] from, double[] displacement) =>
        Move(region, from, displacement, displacement);

    /// <summary>
    /// The same, for a displacement whose entries are sums of terms of the given sizes, and as inexact as those.
    /// </summary>
    public static double[] Move(Polyhedron region, double[] from, double[] displacement, double[] sizes)
    {
        double[] point = new double[from.Length];
        for (int i = 0; i < point.Length; i++)
        {
            // A step that was aimed at a bound, or that cancels, should end exactly there.
            double moved = from[i] + displacement[i], rounding = 1e-13 * Math.Abs(sizes[i]) + 4e-16 * Math.Abs(from[i]);
            point[i] = displacement[i] == 0 ? from[i]
                : moved - region.Lower[i] <= rounding ? region.Lower[i]
                : region.Upper[i] - moved <= rounding ? region.Upper[i]
                : Math.Abs(moved) <= rounding ? 0
                : moved;
        }

        int sweeps = 0;
        while (sweeps++ < 200 && ProjectOnBrokenRows(region, point)) region.Clamp(point);
        return point;
    }

    /// <summary>
    /// The largest t for which from + t·direction is feasible, for a direction that keeps the equalities.
    /// </summary>
    public static double Room(Polyhedron region, double[] from, double[] direction, double[] scale)
    {
        // A direction along a constraint has a part across it that is mere rounding, which Move will remove.
        double rounding = 1e-12 * direction.Select((entry, i) => Math.Abs(entry) / scale[i]).Max();
        double room = double.PositiveInfinity;
        for (int i = 0; i < from.Length; i++) Limit(from[i], direction[i], region.Lower[i], region.Upper[i], scale[i]);
        foreach (var row in region.Linear.Where(constraint => !constraint.IsEquality))
        {
            double size = row.Row.Select((entry, i) => Math.Abs(entry) * scale[i]).Sum();
            Limit(Rows.Dot(row.Row, from), Rows.Dot(row.Row, direction), row.Lower, row.Upper, size);
        }

        return Math.Max(0, room);

        void Limit(double value, double rate, double lower, double upper, double size)
        {
            if (Math.Abs(rate) > rounding * size) room = Math.Min(room, ((rate > 0 ? upper : lower) - value) / rate);
        }
    }

    /// <summary>
    /// One sweep of projections. Each variable moves in proportion to its own size, and those on a bound stay. It acts
    /// well inside the tolerance, so that errors never build up over a run.
    /// </summary>
    private static bool ProjectOnBrokenRows(Polyhedron region, double[] point)
    {
        bool moved = false;
        foreach (var constraint in region.Linear)
        {
            double[] row = constraint.Row;
            if (Polyhedron.Violation(constraint, point) <= Polyhedron.Tolerance(row, point) / 16) continue;
            double value = Rows.Dot(row, point), total = 0;
            for (int i = 0; i < point.Length; i++) total += Weight(i) * row[i] * row[i];
            if (total == 0) continue;
            double factor = (Math.Clamp(value, constraint.Lower, constraint.Upper) - value) / total;
            for (int i = 0; i < point.Length; i++) point[i] += factor * Weight(i) * row[i];
            moved = true;
        }

        return moved;

        double Weight(int i) => point[i] == region.Lower[i] || point[i] == region.Upper[i] ? 0 : Math.Abs(point[i]);
    }
}
