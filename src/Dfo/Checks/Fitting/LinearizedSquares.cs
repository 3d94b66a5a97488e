using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Checks.Fitting;

/// <summary>
/// ‖r‖² + 2rᵀ(r(x + d) − r) + ‖Jd‖². It has the gradient and the Hessian of the sum of squares at x, but only the small
/// residuals multiply its third derivatives, so its differences can take steps long enough to clear the noise.
/// </summary>
internal sealed class LinearizedSquares : IValueSource
{
    private readonly ResidualSource source;
    private readonly NullSpace steps;
    private readonly DenseBlock gram;

    /// <summary>The columns must span the directions that are asked for.</summary>
    public LinearizedSquares(ResidualSource source, Column[] columns)
    {
        this.source = source;
        steps = NullSpace.Of(source.Walls.Size, [.. columns.Select(column => column.Step)]);
        var changes = DenseBlock.FromColumns(source.Centre.Length, [.. columns.Select(column => column.Change)]);
        gram = changes.TransposeTimes(changes);
    }

    public int Paid => source.Points.Paid;

    public int BatchSize => source.Points.BatchSize;

    public bool Exhausted => source.Points.Exhausted;

    /// <summary>2JᵀJ in the searched variables.</summary>
    public DenseBlock Hessian()
    {
        int n = source.Walls.Size;
        var shares = source.Scale.Select((size, i) => Vectors.Scaled(steps.Multipliers(Vectors.Unit(n, i)), 1 / size));
        var hessian = gram.Congruence(DenseBlock.FromColumns(gram.Rows, [.. shares]));
        hessian.Scale(2);
        return hessian;
    }

    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points)
    {
        double[] residuals = source.Centre;
        if (await source.ChangesAtAsync(points) is not { } changes) return [.. points.Select(_ => double.NaN)];
        double sum = Vectors.Dot(residuals, residuals);
        return [.. points.Zip(changes, (point, change) => sum + (2 * Vectors.Dot(residuals, change)) + Rise(point))];

        double Rise(double[] point) => gram.QuadraticForm(
            steps.Multipliers([.. point.Select((value, i) => (value - source.Point[i]) / source.Scale[i])]));
    }
}
