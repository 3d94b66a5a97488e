using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Checks.Fitting;

/// <summary>The Jacobian times one step.</summary>
/// <param name="Step">In the scaled variables.</param>
/// <param name="Change">The residuals' change along it, to first order.</param>
/// <param name="Noise">The length of the error that noise leaves in that.</param>
/// <param name="Truncation">The same for the third derivative.</param>
internal sealed record Column(double[] Step, double[] Change, double Noise, double Truncation)
{
    /// <summary>The least relative change of a slope over one scale that is assumed, whatever was seen.</summary>
    private const double LeastBend = 0.3;

    private const int MostSteps = 5;

    public double Error => Noise + Truncation;

    /// <summary>The length of the second difference, beyond what noise explains.</summary>
    public double Bend { get; private init; }

    /// <summary>Null if a value is missing.</summary>
    public static async ValueTask<Column[]?> ReadAsync(ResidualSource source, params Axis[] axes)
    {
        if (await source.ChangesAsync([.. axes.SelectMany(Stencil.Points)]) is not { } changes) return null;

        double noise = source.Noise;
        return [.. axes.Select((axis, k) =>
        {
            var unit = axis with { Step = 1 };
            var differences = changes[2 * k]
                .Zip(changes[(2 * k) + 1], (a, b) => Stencil.Differences(unit, a, b)).ToArray();
            double[] change = Array.ConvertAll(differences, pair => pair.Slope);
            double bend = Math.Max(0, Vectors.Norm(Array.ConvertAll(differences, pair => pair.Bend)) - (3 * noise));

            // The third derivative is taken to be to the second as that is to the first.
            double size = Vectors.Norm(change);
            double ratio = Math.Max(bend / Math.Max(size, bend + noise), Math.Min(LeastBend * axis.Step, 0.03));
            return new Column(
                Vectors.Scaled(axis.Direction, axis.Step), change, noise * (axis.IsOneSided ? 2.6 : 0.71),
                Math.Max(size, bend) * ratio * ratio / (axis.IsOneSided ? 1.5 : 3)) { Bend = bend };
        })];
    }

    /// <summary>
    /// A column for each axis, each with a step that balances its two errors. Null if values are missing.
    /// </summary>
    public static async ValueTask<Column[]?> FindAsync(ResidualSource source, Axis[] axes)
    {
        double first = Math.Clamp(source.Steepness > 0 ? Math.Cbrt(source.Noise / source.Steepness) : 1, 1e-5, 1e-2);
        axes = Array.ConvertAll(axes, axis => WithStep(source, axis, first));
        if (await ReadAsync(source, axes) is not { } columns)
        {
            axes = Array.ConvertAll(axes, axis => WithStep(source, axis, first / 20));
            if ((columns = (await ReadAsync(source, axes))!) is null) return null;
        }

        for (int k = 0; k < axes.Length; k++)
        {
            for (int steps = 1; steps < MostSteps; steps++)
            {
                var axis = WithStep(source, axes[k], Math.Min(axes[k].Step * columns[k].Rescaling(), 1e3));
                if (Math.Abs(Math.Log(axis.Step / axes[k].Step)) < Math.Log(3)) break;
                if (await ReadAsync(source, axis) is not [var column]) break;
                if (column.Share > columns[k].Share && columns[k].Share < 0.5) break;
                (axes[k], columns[k]) = (axis, column);
            }
        }

        return columns;
    }

    /// <summary>Central where there is room.</summary>
    public static Axis WithStep(ResidualSource source, Axis axis, double step)
    {
        step = Math.Max(step, source.ShortestStep);
        return axis.IsRay
            ? axis with { Step = source.Walls.Room(axis.Direction, 2 * step) / 2 }
            : StencilFrame.AlongLine(source.Walls, axis.Direction, step);
    }

    /// <summary>The relative error.</summary>
    private double Share => Error / Math.Max(Vectors.Norm(Change), Error);

    /// <summary>
    /// The factor on the step that would make the relative error least; 1 if it is as good as needed.
    /// </summary>
    private double Rescaling() => Share < 1e-8 ? 1
        : Share > 0.5 && Bend == 0 ? 100
        : Share > 1e-3 && Bend == 0 ? Math.Max(4, 2e3 * Share)
        : Math.Clamp(Math.Cbrt(Noise / 2 / Truncation), 1e-3, 1e3);
}
