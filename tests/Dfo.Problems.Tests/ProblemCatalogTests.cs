using Dfo.Problems.Benchmarking;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Tests;

public class ProblemCatalogTests
{
    public static TheoryData<string> Solved =>
        [.. ProblemCatalog.All.Where(problem => problem.Solution is not null).Select(problem => problem.Name)];

    [Fact]
    public void Every_problem_is_found_by_its_name_and_starts_feasibly_above_its_minimum() =>
        Assert.All(ProblemCatalog.All, problem =>
        {
            double[] start = [.. problem.Start];
            double value = problem.Evaluate(start);
            Assert.Equal(problem.Start, start);
            Assert.Equal(value, ProblemCatalog.Find(problem.Name.ToUpperInvariant()).Evaluate(start));
            Assert.True(problem.Region.Contains(start), problem.Name);
            Assert.True(
                double.IsFinite(value) && !(Progress.At(problem, start) <= Progress.Lowest(problem)),
                problem.Name);
        });

    [Theory]
    [MemberData(nameof(Solved))]
    public void The_known_minimizer_is_feasible_and_has_the_known_value(string name)
    {
        var problem = ProblemCatalog.Find(name);
        double[] x = problem.Solution;
        Assert.Equal(problem.Minimum, problem.Evaluate(x), 2e-7 * Math.Max(1, Math.Abs(problem.Minimum)));
        Assert.All(x, (value, i) => Assert.InRange(value, problem.Lower[i], problem.Upper[i]));
        Assert.All(problem.Linear, row => Assert.InRange(Curvature.Polyhedron.Violation(row, x), 0, 1e-6));
    }

    // A mistyped coefficient can leave the value right by luck, but not the first-order conditions too.
    [Theory]
    [MemberData(nameof(Solved))]
    public void At_the_known_minimizer_the_active_constraints_span_the_gradient(string name)
    {
        var problem = ProblemCatalog.Find(name);
        var x = Vector<double>.Build.DenseOfArray(problem.Solution);
        var identity = Matrix<double>.Build.DenseIdentity(x.Count);
        var normals = Enumerable.Range(0, x.Count).Where(i => x[i] == problem.Lower[i] || x[i] == problem.Upper[i])
            .Select(i => identity.Row(i))
            .Concat(problem.Linear.Where(IsActive)
                .Select(row => Vector<double>.Build.DenseOfEnumerable(row.Coefficients)))
            .Append(0 * x);
        var gradient = Derivatives.Gradient(problem.Evaluate, x);
        Assert.All(
            Matrix<double>.Build.DenseOfRowVectors(normals).Kernel(),
            free => Assert.Equal(0, free * gradient, 1e-5 * Math.Max(1, gradient.L2Norm())));

        bool IsActive(Curvature.LinearConstraint row) =>
            new[] { row.Lower, row.Upper }
                .Any(limit => Math.Abs(Formula.Dot(row.Row, problem.Solution) - limit) < 1e-6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(30)]
    public void Scalable_minima_hold_at_any_size(int n) => Assert.All(ProblemCatalog.Suite("scalable", n), problem =>
    {
        Assert.Equal(n, problem.Start.Count);
        Assert.Equal(problem.Start, ProblemCatalog.Find(problem.Name).Start);
        Assert.Equal(problem.Minimum, problem.Evaluate(problem.Solution ?? Newton(problem)), 1e-10);
    });

    [Fact]
    public void Mistakes_are_named()
    {
        Assert.Null(ProblemCatalog.Find("mw54"));
        Assert.Contains("more-wild-box", Assert.Throws<ArgumentException>(() => ProblemCatalog.Suite("wild")).Message);
        Assert.Contains(
            "fixed sizes", Assert.Throws<ArgumentException>(() => ProblemCatalog.Suite("more-wild", 5)).Message);
        Assert.Contains("not 1", Assert.Throws<ArgumentException>(() => ProblemCatalog.Find("ellipsoid-n1")).Message);
        Assert.Contains("2 variables, not 3", Assert.Throws<ArgumentException>(() =>
            ProblemCatalog.Find("saddle").Evaluate([1, 2, 3])).Message);
    }

    private static double[] Newton(TestProblem problem)
    {
        var x = Vector<double>.Build.DenseOfEnumerable(problem.Start);
        for (int step = 0; step < 10; step++)
            x -= Derivatives.Hessian(problem.Evaluate, x).Solve(Derivatives.Gradient(problem.Evaluate, x));
        return [.. x];
    }
}
