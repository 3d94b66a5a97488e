using Dfo.Curvature.Factorizations;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>
/// Tells a jump of the objective from noise and from a kink. Those leave rises of all sizes. A jump leaves two levels:
/// points that rise by about the same however near they are, beside points that rise by far less.
/// </summary>
internal sealed class Jump
{
    private double known = double.PositiveInfinity;

    /// <summary>Whether the objective has been shown to jump somewhere. Until then, a jump is only suspected.</summary>
    public bool IsConfirmed { get; set; }

    /// <summary>The points that seem to lie beyond a jump, the nearest first.</summary>
    public IEnumerable<Sample> Beyond { get; private set; } = [];

    /// <summary>The height of a jump among these points, the nearest first; infinite if they show none.</summary>
    public double Height(IEnumerable<Neighbour> points, double centre, int size)
    {
        double height = Suspected(points, centre, size);
        Beyond = [.. points.Select(point => point.Sample).Where(sample => sample.Value - centre >= height)
            .Take(size + 1)];
        if (IsConfirmed && double.IsFinite(height)) known = height;
        return IsConfirmed ? height : double.PositiveInfinity;
    }

    private double Suspected(IEnumerable<Neighbour> points, double centre, int size)
    {
        var near =
            points.Take(4 * (size + 1)).Select(point => (point.Step, point.Distance, Rise: point.Sample.Value - centre))
            .OrderBy(point => Math.Abs(point.Rise)).ToList();
        for (int low = 1; low < near.Count; low++)
        {
            double level = Math.Abs(near[low - 1].Rise), height = near[low].Rise;
            if (!(height > 4 * level)) continue;
            var alike = near[low..].FindAll(point => point.Rise >= height && point.Rise < 1.3 * height);
            if (alike.Count < 3) continue;
            if (alike.Max(point => point.Distance) > 3 * alike.Min(point => point.Distance)) return height;

            // A quadratic may rise that much too, but only outside the ellipsoid that the low points span.
            double[][] moments = Rows.Triangle(size);
            foreach (var (step, _, _) in near[..low])
            {
                for (int k = 0; k < size; k++) Rows.AddTo(moments[k], step[k], step.AsSpan(0, k + 1));
            }

            if (level > 0 && low >= size && Cholesky.Factor(moments)
                && alike.Exists(point => 4 * level * Leverage(point.Step) < height))
                return height;

            double Leverage(double[] step)
            {
                double[] solved = [.. step];
                Cholesky.Forward(moments, solved);
                return Rows.Dot(solved, solved);
            }
        }

        // A jump that has been seen counts for as long as few rises lie between its two levels.
        int between = near.Count(point => Math.Abs(point.Rise) / known is > 0.3 and < 0.7);
        return between <= 0.15 * near.Count ? known : double.PositiveInfinity;
    }
}
