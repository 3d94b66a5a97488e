using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Running;
using Dfo.Spaces;
using Dfo.Trials;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Comparison;

/// <summary>A blackbox near one point. All stencils draw on one evaluator, so a value is paid for once.</summary>
internal sealed class BlackboxPoint
{
    private readonly double[] x;
    private readonly double[] scale;
    private readonly Polyhedron region;

    /// <summary>Takes the constraints, scale, budget and workers from the options.</summary>
    /// <exception cref="ArgumentException">The point or an option is invalid.</exception>
    public BlackboxPoint(Driver driver, double[] x, MinimizeOptions options, CancellationToken token)
    {
        var problem = new Problem(x, options with { Budget = options.Budget ?? int.MaxValue, Logarithmic = null });
        Evaluator = Scheduler.ForCheck(problem, driver, token);
        this.x = x;
        scale = Array.ConvertAll(problem.Scale, size => double.IsNaN(size) ? 1 : size);
        region = problem.Variables.UserRegion;
    }

    public Evaluator Evaluator { get; }

    public bool IsConstrained =>
        new NearbyConstraints(region, x, scale) is var walls && walls.Sides.Count + walls.Equalities.Count > 0;

    /// <exception cref="ArgumentException">The cone at x is too large to measure.</exception>
    public StencilFrame Frame(double h) => StencilFrame.OnTangentCone(new NearbyConstraints(region, x, scale), h)
        ?? throw new ArgumentException(
            "So many constraints meet at the point that their cone has too many edges to measure.");

    /// <summary>A sampler, and the account that is charged for each point that it asks for, cached or not.</summary>
    public (Sampler Sampler, IValueSource Account) OpenAccount()
    {
        var account = new Account(Evaluator);
        return (new Sampler(account, region, x, scale), account);
    }

    /// <summary>The whole finite-difference Hessian, or null if a value is missing.</summary>
    public async Task<Matrix<double>?> HessianAsync(StencilFrame frame)
    {
        var sampler = new Sampler(Evaluator, region, x, scale);
        if (!await sampler.StartAsync()) return null;
        var stencil = await Stencil.ReadDiagonalAsync(sampler, frame);
        (int Row, int Column)[] places =
            [.. from i in Enumerable.Range(0, frame.Count) from j in Enumerable.Range(0, i) select (i, j)];
        List<double> entries = [];
        await stencil.ReadAsync(places, entries);

        var hessian = Matrix<double>.Build.DenseOfDiagonalArray(stencil.Diagonal);
        foreach (var ((i, j), entry) in places.Zip(entries)) hessian[i, j] = hessian[j, i] = entry;
        return sampler.Failures == 0 && !sampler.IsOutOfBudget && hessian.ForAll(double.IsFinite) ? hessian : null;
    }

    private sealed class Account(IValueSource shared) : IValueSource
    {
        private readonly HashSet<double[]> asked = new(PointComparer.Instance);

        public int Paid => asked.Count;

        // Entries read ahead would be charged to a variant that does not need them.
        public int BatchSize => 1;

        public bool Exhausted => shared.Exhausted;

        public ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points)
        {
            asked.UnionWith(points);
            return shared.ValuesAsync(points);
        }
    }
}
