using Dfo.Checks.Values;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Checks.Fitting;

/// <summary>A fit's residuals at scaled displacements from one point, and their noise.</summary>
internal sealed class ResidualSource
{
    private readonly Goal goal;
    private readonly Sampler sampler;
    private readonly OutputRounding digits;
    private double[] scatter;

    public ResidualSource(Goal goal, CheckPoints source, Sample at, double[] scale, Polyhedron region)
    {
        (this.goal, Points, Point, Scale, Region) = (goal, source, at.Point, scale, region);
        sampler = new Sampler(source, region, at.Point, scale);
        digits = new OutputRounding(goal, source.Evaluator, at);
        Walls = new NearbyConstraints(region, at.Point, scale);
        Centre = goal.Residuals(at.UserPoint, at.Outputs);
        scatter = new double[Centre.Length];
    }

    public CheckPoints Points { get; }

    public double[] Point { get; }

    public double[] Scale { get; }

    public Polyhedron Region { get; }

    public NearbyConstraints Walls { get; }

    /// <summary>The residuals at the point.</summary>
    public double[] Centre { get; }

    /// <summary>The length of the vector of the residuals' errors, as a root mean square.</summary>
    public double Noise => Vectors.Norm(Deviations());

    /// <summary>The deviation of the product of those errors with the residuals: half of the sum's own.</summary>
    public double ProductNoise =>
        Vectors.Norm([.. Deviations().Zip(Centre, (deviation, residual) => deviation * residual)]);

    /// <summary>The length that a unit step along one random line adds to the residuals.</summary>
    public double Steepness { get; private set; }

    public double ShortestStep => 1e3 * sampler.Granularity;

    /// <summary>How much the residuals change at each displacement. Null if a value is missing.</summary>
    public async ValueTask<double[][]?> ChangesAsync(params double[][] displacements)
    {
        double[][] points = [.. displacements.Select(sampler.Point).OfType<double[]>()];
        return points.Length < displacements.Length ? null : await ChangesAtAsync(points);
    }

    /// <summary>The same at points.</summary>
    public async ValueTask<double[][]?> ChangesAtAsync(IReadOnlyList<double[]> points)
    {
        var samples = await Points.SamplesAsync(points);
        if (!Array.TrueForAll(samples, sample => sample is { Failed: false })) return null;
        digits.Observe(samples);
        return Array.ConvertAll(samples, sample =>
        {
            double[] change = goal.Residuals(sample!.UserPoint, sample.Outputs);
            Vectors.AddScaled(change, -1, Centre);
            return change;
        });
    }

    /// <summary>
    /// One third difference of close values shows the noise, since there are many residuals to pool. It is widened
    /// while rounding leaves most of them unchanged. False if values are missing.
    /// </summary>
    public async ValueTask<bool> MeasureNoiseAsync(int seed)
    {
        double[] nodes = [0.293, 0.671, 1];
        double[] weights = Array.ConvertAll(nodes, node =>
            1 / nodes.Where(other => other != node).Aggregate(node, (product, other) => product * (node - other)));
        double size = Vectors.Norm([.. weights, weights.Sum()]);

        // Digits that are known to be few would leave closer values all equal.
        double span = Math.Max(Math.Max(2 * Calibration.NoiseSpan, Math.Sqrt(digits.Coarseness) / 10), ShortestStep);
        for (int tables = 0; tables < 3; tables++, span *= 30)
        {
            var frame = StencilFrame.OnTangentCone(Walls, span)!;
            double[] line = frame.Direction(LineTable.RandomCoefficients(frame, new Random(seed)));
            double length = Walls.Room(line, span) * Math.PI / 3.2;
            if (await ChangesAsync([.. nodes.Select(node => Vectors.Scaled(line, node * length))]) is not { } changes)
                return tables > 0;
            scatter = new double[Centre.Length];
            foreach (var (change, weight) in changes.Zip(weights)) Vectors.AddScaled(scatter, weight / size, change);
            Steepness = Vectors.Norm(changes[^1]) / length;

            // Digits that show need no table, and rows that never change say nothing.
            int moved = changes[^1].Count(change => change != 0);
            int fine = Enumerable.Range(0, Centre.Length)
                .Count(i => changes.Select(change => change[i]).Append(0).Distinct().Count() == 4);
            if (2 * fine > moved || (moved > 0 && Vectors.Norm(scatter) < 2 * Vectors.Norm(Printed()))) break;
        }

        return true;
    }

    private double[] Printed() => Array.ConvertAll(goal.Compiled.Residuals, node => digits.Error(node) / Math.Sqrt(3));

    // A few residuals can scatter far less than they might.
    private double[] Deviations() => [.. Printed().Select((printed, i) =>
        Math.Max(printed, Math.Abs(scatter[i]) * (1 + (4.0 / Centre.Length)))
        + (Roundoff.Epsilon * (Math.Abs(Centre[i]) + (Steepness / Math.Sqrt(Centre.Length)))))];
}
