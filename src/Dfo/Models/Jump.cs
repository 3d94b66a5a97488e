using Dfo.Curvature.Factorizations;

namespace Dfo.Models;

/// <summary>
/// Tells a jump of the objective from noise and from a kink. Those leave rises of all sizes. A jump leaves two levels:
/// several points that rise by about the same, in among points that rise by far less.
/// </summary>
internal static class Jump
{
    /// <summary>The height of a jump among these points, the nearest first; infinite if they show none.</summary>
    public static double Height(IEnumerable<Neighbour> points, double centre, int size)
    {
        var near = points.Take(4 * (size + 1)).Select(point => (point.Step, Rise: point.Sample.Value - centre))
            .OrderBy(point => Math.Abs(point.Rise)).ToList();
        double gap = 4;
        int alike = 2;
        for (int low = size; low + alike < near.Count; low++)
        {
            double level = Math.Abs(near[low - 1].Rise), height = near[low].Rise;
            if (!(level > 0 && height > gap * level && Math.Abs(near[low + alike].Rise) < 1.5 * height)) continue;

            // A quadratic may rise that much too, but only outside the ellipsoid that the low points span.
            double[][] moments = Rows.Triangle(size);
            foreach (var (step, _) in near[..low])
            {
                for (int k = 0; k < size; k++) Rows.AddTo(moments[k], step[k], step.AsSpan(0, k + 1));
            }

            if (Cholesky.Factor(moments) && near[low..].Exists(point => 4 * level * Leverage(point.Step) < height))
                return height;

            double Leverage(double[] step)
            {
                double[] solved = [.. step];
                Cholesky.Forward(moments, solved);
                return Rows.Dot(solved, solved);
            }
        }

        return double.PositiveInfinity;
    }
}
