using Dfo.Curvature.Quadratic;
using Dfo.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Tests.Geometry;

public class TrustRegionStepTests
{
    /// <summary>
    /// Without half-spaces the step is the global minimizer, hard case included; with half-spaces, if the model is
    /// convex.
    /// </summary>
    [SeededProperty(MaxTest = 200)]
    public void The_step_is_feasible_and_no_sampled_one_is_clearly_better(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 5), count = random.Next(2) * random.Next(7);
        var root = Matrix<double>.Build.Dense(n, n, (_, _) => Next());
        var hessian = count > 0 ? root * root.Transpose() : root + root.Transpose();
        var gradient = Draw() * (count == 0 && random.Next(3) == 0 ? 0 : 1);
        var sides = Enumerable.Range(0, count)
            .Select(_ => (Normal: Draw(), Slack: random.Next(2) * random.NextDouble() / 2))
            .ToList();
        var limits = sides.ConvertAll(side => new Halfspace(side.Normal.ToArray(), side.Slack, -1));

        var step = Vector<double>.Build.Dense(
            new TrustRegionStep(n).Solve(hessian.ToRowArrays(), gradient.ToArray(), 1, limits));

        Assert.True(IsFeasible(step, 1e-9));
        double sampled = Enumerable.Range(0, 2000).Select(_ => Draw()).Select(s => s / Math.Max(1, s.L2Norm()))
            .Where(s => IsFeasible(s, 1e-15)).Select(Value).Append(0).Min();
        Assert.InRange(Value(step), double.NegativeInfinity, (0.97 * sampled) + 1e-12);

        double Next() => (2 * random.NextDouble()) - 1;
        Vector<double> Draw() => Vector<double>.Build.Dense(n, _ => Next());
        double Value(Vector<double> s) => (gradient * s) + (0.5 * s * hessian * s);
        bool IsFeasible(Vector<double> s, double slack) =>
            s.L2Norm() <= 1 + slack && sides.All(side => side.Normal * s <= side.Slack + slack);
    }
}
