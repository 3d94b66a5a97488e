using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Constrained;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Benchmarks.Constrained;

internal sealed class WorkingSetBenchmark : IBenchmark
{
    private const int Changes = 20;
    private const double LargestExponent = 2.3;

    public string Name => "qp";

    public string Summary => "How the cost of a working-set change, and of a whole nonconvex QP, grows with n";

    public bool Run(string[] arguments)
    {
        int[] sizes = [50, 100, 200, 350, 500];
        Console.WriteLine($"{"n",5}{"change, us",12}{"refactorizing, us",19}"
            + $"{"solve, ms",11}{"iterations",12}{"per iteration, us",19}");
        var costs = sizes.Select(Measure).ToList();
        double Exponent(IEnumerable<double> times) =>
            Fit.Line([.. sizes.Select(n => Math.Log(n))], [.. times.Select(time => Math.Log(time))]).B;
        double change = Exponent(costs.Select(cost => cost.Change)), iteration = Exponent(
            costs.Select(cost => cost.Iteration));
        Console.WriteLine($"A change grows as n^{change:f2} and an iteration as n^{iteration:f2}. "
            + $"Target: 2, and at most {LargestExponent}.");
        return Math.Max(change, iteration) <= LargestExponent;
    }

    private static (double Change, double Iteration) Measure(int n)
    {
        var random = new Random(n);
        double[] Draw() => [.. Enumerable.Range(0, n).Select(_ => random.NextDouble() - 0.5)];
        LinearConstraint[] rows =
            [.. Enumerable.Range(0, n / 2).Select(_ => new LinearConstraint(Draw(), 0, double.PositiveInfinity))];
        var convex = new ScaledProblem(DenseBlock.From(MorrowCase.Create(random, n, 1, n).H), Draw(),
            Polyhedron.Create(n, null, null, rows), new double[n]);
        var working = new WorkingSet(convex, convex.Constraints);
        foreach (var member in working.Members.Where(member => member.IsArtificial).ToList()) working.Remove(member);

        var (hessian, gradient) =
            (MorrowCase.Create(random, n, 1, 3 * n / 4).H, 100 * Vector<double>.Build.Dense(Draw()));
        var options = new QuadraticOptions
        {
            Lower = Enumerable.Repeat(-1.0, n),
            Upper = Enumerable.Repeat(1.0, n),
            Linear = rows
        };
        var result = QuadraticProgram.Solve(hessian, gradient, options);
        if (result.Status != QuadraticStatus.Minimizer) throw new InvalidOperationException(result.ToString());

        double[] times = Clock.Best(
            () => Change(working),
            () => Ldlt.FactorInPlace(
                convex.Hessian.Congruence(NullSpace.Of(n, [.. rows.Select(row => row.Row)]).Basis)),
            () => QuadraticProgram.Solve(hessian, gradient, options));
        double change = 1000 * times[0] / Changes, iteration = 1000 * times[2] / result.Iterations;
        Console.WriteLine(
            $"{n,5}{change,12:f1}{1000 * times[1],19:f0}{times[2],11:f1}{result.Iterations,12}{iteration,19:f1}");
        return (change, iteration);
    }

    // The oldest members leave, since deleting them takes the most rotations.
    private static void Change(WorkingSet working)
    {
        var leaving = working.Members.Take(Changes / 2).ToList();
        leaving.ForEach(working.Remove);
        leaving.ForEach(member => working.Add(member.Constraint));
    }
}
