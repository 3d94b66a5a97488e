using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Checks.Fitting;

/// <summary>
/// A combination of variables whose effect the axes' differences all but lose, measured along itself at a step long
/// enough to clear the noise. Half that step shows the truncation. Most of it lies along the stronger columns, where
/// Richardson's rule removes it at little cost in noise; the rest limits the step.
/// </summary>
internal sealed class WeakDirection
{
    private const double LongestStep = 0.25;

    /// <summary>A column that stands out of the noise by less than this is read several times.</summary>
    private const double Rough = 30;

    private static readonly double[] Shares = [0.97, 0.94, 0.91, 0.88, 0.85];

    private readonly ResidualSource source;
    private readonly Column weak;
    private readonly NullSpace span;
    private readonly double[] direction;

    public WeakDirection(ResidualSource source, Column weak, IEnumerable<Column> stronger)
    {
        (this.source, this.weak) = (source, weak);
        span = NullSpace.Of(weak.Change.Length, [.. stronger
            .Where(column => Vectors.Norm(column.Change) > Rough * column.Error).Select(column => column.Change)]);
        direction = [.. weak.Step];
        Vectors.Normalize(direction);
    }

    /// <summary>Null if it came out no better than it was.</summary>
    public async ValueTask<Column?> MeasureAsync()
    {
        double slope = Math.Max(Vectors.Norm(weak.Change), weak.Error) / Vectors.Norm(weak.Step);
        double step = Math.Min(3 * Jacobian.Clear * source.Noise / slope, LongestStep);
        (Column Column, Axis Axis, double[] Cubic)? best = null;
        for (int tries = 0; tries < 3; tries++)
        {
            var axis = Column.WithStep(source, new Axis(direction, step, IsOneSided: false, IsRay: false), step);
            if (await Column.ReadAsync(source, axis, axis with { Step = axis.Step / 2 }) is not [var whole, var half])
            {
                step = axis.Step / 4;
                continue;
            }

            double[] cubic = [.. whole.Change.Zip(half.Change, (a, b) => 4 * (a - (2 * b)) / 3)], rest = Beside(cubic);
            Vectors.AddScaled(cubic, -1, rest);
            double truncation = Math.Sqrt(Math.Max(0, Vectors.Dot(rest, rest) - Math.Pow(3.3 * whole.Noise, 2)));
            var column = whole with { Truncation = truncation };
            if (best is null || ErrorPerStep(column) < ErrorPerStep(best.Value.Column)) best = (column, axis, cubic);
            if (truncation < 2 * whole.Noise || Signal(whole) > Jacobian.Clear * column.Error) break;
            step = axis.Step * Math.Max(0.05, Math.Cbrt(whole.Noise / 2 / truncation));
        }

        if (best is not var (found, along, excess) || ErrorPerStep(found) >= ErrorPerStep(weak)) return null;
        bool isRough = Signal(found) > found.Noise && Signal(found) < Rough * found.Noise;
        var others = isRough
            ? await Column.ReadAsync(source, [.. Shares.Select(share => along with { Step = share * along.Step })])
            : null;

        // The least-squares mean; slightly shorter steps are rounded anew.
        double[] change = new double[excess.Length];
        double weight = 0;
        foreach (var (column, share) in (others ?? []).Zip(Shares).Append((found, 1)))
        {
            Vectors.AddScaled(change, share, column.Change);
            Vectors.AddScaled(change, -Math.Pow(share, 4), excess);
            weight += share * share;
        }

        return found with { Change = Vectors.Scaled(change, 1 / weight), Noise = found.Noise / Math.Sqrt(weight) };
    }

    private static double ErrorPerStep(Column column) => column.Error / Vectors.Norm(column.Step);

    private double Signal(Column column) => Vectors.Norm(Beside(column.Change));

    /// <summary>The part of a change that the stronger columns cannot make up for.</summary>
    private double[] Beside(double[] change)
    {
        double[] rest = [.. change];
        span.Project(rest);
        return rest;
    }
}
