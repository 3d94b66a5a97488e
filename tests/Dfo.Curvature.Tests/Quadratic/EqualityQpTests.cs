using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Factorizations;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Quadratic;

public class EqualityQpTests
{
    private const double Infinity = double.PositiveInfinity;

    public static TheoryData<QuadraticMethod> Methods => [.. Enum.GetValues<QuadraticMethod>()];

    [SeededProperty(MaxTest = 600)]
    public void All_methods_agree_with_an_eigendecomposition_in_all_four_cases(int seed)
    {
        var random = new Random(seed);
        var qp = RandomProblem(random, kind: random.Next(4));
        var (status, kind, x) = ByEigenvalues(qp);
        foreach (var method in Enum.GetValues<QuadraticMethod>())
        {
            var result = qp.Solve(method);
            Assert.Equal(status, result.Status);
            qp.Verify(result);
            if (method == QuadraticMethod.ActiveSet) continue;
            Assert.Equal(kind, result.Kind);
            if (x is not null)
                Assert.Equal((0.5 * x * qp.H * x) + (qp.G * x), result.F, 1e-8 * (1 + Math.Abs(result.F)));
            if (x is not null)
                AssertClose(status == QuadraticStatus.Minimizer ? x : qp.Solve().X!.AsVector(), result.X!, 1e-8);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_errata_example_is_weak_or_unbounded_by_its_gradient(QuadraticMethod method)
    {
        var qp = Free(Diagonal(1, -1)) with { Linear = [new([1, 1], 0, 0)] };
        Assert.Equal(QuadraticStatus.WeakMinimizer, (qp with { G = new[] { 1.0, 1 }.AsVector() }).Solve(method).Status);
        var ray = (qp with { G = new[] { 1.0, 0 }.AsVector() }).Solve(method);
        Assert.Equal(DescentKind.Linear, ray.Kind);
        AssertClose(new[] { -1.0, 1 }.AsVector() / Math.Sqrt(2), ray.Direction!);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Dependent_rows_are_harmless_unless_they_disagree(QuadraticMethod method)
    {
        var qp = Free(Diagonal(1, 1)) with { Linear = [new([1, 1], 2, 2), new([0, 0], 0, 0), new([3, 3], 6, 6)] };
        Assert.Equal(1, qp.Solve(method).F, 14);
        Assert.Equal(2.5, (qp with { Linear = [.. qp.Linear, new([1, 0], 1 + Math.Sqrt(1.5), 1 + Math.Sqrt(1.5))] })
            .Solve(method).F, 13);
        Assert.Equal(QuadraticStatus.Infeasible, (qp with { Linear = [.. qp.Linear, new([2, 2], 4.001, 4.001)] })
            .Solve(method).Status);
        Assert.Equal(QuadraticStatus.Infeasible, (qp with { Linear = [new([0, 0], 1, 1)] }).Solve(method).Status);
    }

    [Fact]
    public void Only_range_space_refuses_a_singular_Hessian()
    {
        var qp = Free(Diagonal(1, 0)) with { Linear = [new([0, 1], 2, 2)] };
        Assert.Contains(
            "singular", Assert.Throws<ArgumentException>(() => qp.Solve(QuadraticMethod.RangeSpace)).Message);
        Assert.Equal([0, 2], qp.Solve(QuadraticMethod.Lagrangian).X!);
        Assert.Equal(QuadraticStatus.WeakMinimizer, Free(Diagonal(0, 0)).Solve().Status);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_badly_scaled_definite_problem_has_its_minimizer(QuadraticMethod method)
    {
        var result = (Free(Diagonal(1e8, 1e-8)) with { G = new[] { 1.0, 1 }.AsVector() }).Solve(method);
        Assert.Equal(QuadraticStatus.Minimizer, result.Status);
        Assert.Equal([-1, -1], [result.X![0] * 1e8, result.X[1] * 1e-8], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(1, QuadraticMethod.Lagrangian)]
    [InlineData(3, QuadraticMethod.NullSpace)]
    public void The_default_follows_the_number_of_equalities(int rows, QuadraticMethod expected)
    {
        var linear = new Random(1).Gaussian(rows, 4).EnumerateRows().Select(row => new LinearConstraint(row, 1, 1));
        Assert.Equal(expected, (Free(Diagonal(1, 2, 3, 4)) with { Linear = [.. linear] }).Solve().Method);
    }

    private static Qp Free(Matrix<double> h) => Qp.Box(h, -Infinity, Infinity);

    // Kinds 0 to 3: definite; singular with the gradient in range; singular without; indefinite.
    private static Qp RandomProblem(Random random, int kind)
    {
        int n = random.Next(2, 16), t = random.Next(1, n), free = n - t;
        double[] spectrum = [.. Enumerable.Range(0, free).Select(_ => 0.1 + (5 * random.NextDouble()))];
        for (int k = random.Next(Math.Min(t, free)); k >= 0 && kind > 0; k--) spectrum[k] *= kind < 3 ? 0 : -1;
        var q = random.Orthogonal(n);
        var inner = Symmetric(random.Gaussian(n, n));
        inner.SetSubMatrix(0, 0, Diagonal(spectrum));
        var h = Symmetric(q * inner * q.Transpose());
        var a = random.Orthogonal(t + 2).SubMatrix(0, t + random.Next(3), 0, t)
            * q.SubMatrix(0, n, free, t).Transpose();
        var point = (q.Column(n - 1) * 5) + random.Gaussian(n);
        return Free(h) with
        {
            G = kind == 1 ? (random.Gaussian(a.RowCount) * a) - (h * point) : random.Gaussian(n),
            Linear = [.. a.EnumerateRows().Select(row => new LinearConstraint(row, row * point, row * point))],
        };
    }

    private static (QuadraticStatus, DescentKind?, Vector<double>?) ByEigenvalues(Qp qp)
    {
        var a = Matrix<double>.Build.DenseOfRows(qp.Linear.Select(row => row.Coefficients));
        var z = BruteForce.Kernel(qp.Size, [.. a.EnumerateRows()])!;
        var bordered = a.Stack(z.Transpose());
        var x = bordered.QR().Solve(qp.Linear.Select(row => row.Lower).Concat(new double[z.ColumnCount]).AsVector());
        var evd = Symmetric(z.Transpose() * qp.H * z).Evd(Symmetricity.Symmetric);
        double[] values = [.. evd.EigenValues.Select(value => value.Real)];
        var slopes = ((qp.H * x) + qp.G) * z * evd.EigenVectors;
        if (values[0] < -1e-8) return (QuadraticStatus.Unbounded, DescentKind.NegativeCurvature, null);
        if (values.Where((value, i) => value < 1e-8 && Math.Abs(slopes[i]) > 1e-7).Any())
            return (QuadraticStatus.Unbounded, DescentKind.Linear, null);
        x -= z * evd.EigenVectors * slopes.MapIndexed((i, slope) => values[i] < 1e-8 ? 0 : slope / values[i]);
        return (values[0] < 1e-8 ? QuadraticStatus.WeakMinimizer : QuadraticStatus.Minimizer, null, x);
    }
}
