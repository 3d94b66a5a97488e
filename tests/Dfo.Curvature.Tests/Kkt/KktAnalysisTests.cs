using Dfo.Curvature.Kkt;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Kkt.KktSystem;

namespace Dfo.Curvature.Tests.Kkt;

public class KktAnalysisTests
{
    private static readonly KktVariant[] Variants = Enum.GetValues<KktVariant>();

    [SeededProperty]
    public void Any_Hessian_becomes_definite_on_the_null_space_and_its_system_is_solved(int seed)
    {
        var system = Random(seed);
        foreach (var factors in Variants.Select(system.Factorize))
        {
            system.AssertSolves(factors);
            Assert.True(system.LowestCurvature(factors.Modification) > 1e-8);
        }
    }

    [SeededProperty]
    public void A_barely_sufficient_Hessian_is_left_alone_and_a_barely_insufficient_one_is_not(int seed)
    {
        var sufficient = Random(seed).WithLowestCurvature(1e-3);
        var insufficient = sufficient with { H = sufficient.H - 2e-3 * Matrices.SparseIdentity(sufficient.N) };
        foreach (var variant in Variants)
        {
            var factors = sufficient.Factorize(variant);
            Assert.Equal(0, factors.Modifications);
            sufficient.AssertSolves(factors);
            factors = insufficient.Factorize(variant);
            Assert.True(insufficient.LowestCurvature(factors.Modification) > 1e-8);
            insufficient.AssertSolves(factors);
        }
    }

    [Fact]
    public void A_pivot_that_cancels_exactly_is_modified()
    {
        var hessian = Matrices.DenseOfRowArrays([4e8, 6e8], [6e8, 9e8]);
        var factors = new KktAnalysis(hessian, null).Factorize(hessian);
        Assert.InRange(factors.Solve(Vector<double>.Build.Dense([1.0, 0])).Residual, 0, 1e-10);
    }

    [SeededProperty(MaxTest = 40)]
    public void A_singular_reduced_Hessian_is_modified_in_any_units(int seed)
    {
        // Without the coupling, the flat direction could be a lone variable whose diagonal is a rounding error, yet
        // positive.
        var system = Random(seed);
        var coupling = Matrices.Sparse(system.N, system.N, (i, j) => Math.Abs(i - j) == 1 ? 0.3 : 0);
        var singular = (system with { H = system.H + coupling }).WithLowestCurvature(0);
        double unit = Math.Pow(10, 12 * (seed % 2));
        var scaled = singular with { H = unit * singular.H };
        foreach (var factors in Variants.Select(scaled.Factorize))
            Assert.True(scaled.LowestCurvature(factors.Modification) > 1e-9 * unit);
    }

    [Theory]
    [InlineData(1e-30, 1)]
    [InlineData(1e30, 1e-20)]
    [InlineData(1, 1e25)]
    public void Units_do_not_decide_sufficiency(double hessianUnit, double rowUnit)
    {
        var system = Random(5).WithLowestCurvature(0.01);
        var scaled = new KktSystem(hessianUnit * system.H, rowUnit * system.A);
        Assert.All(Variants.Select(scaled.Factorize), factors =>
        {
            Assert.Equal(0, factors.Modifications);
            scaled.AssertSolves(factors, hessianUnit);
        });
    }

    // One dense row hides the one negative or tiny diagonal entry, which the sparse pivots must therefore get past.
    [Theory]
    [InlineData(-0.1, 0)]
    [InlineData(-0.001, 1)]
    [InlineData(1e-12, 1)]
    public void A_dense_row_can_make_a_sparse_pivot_harmless(double diagonal, int explicitPseudoModifications)
    {
        var system = new KktSystem(
            Matrices.SparseDiagonal(60, 60, i => i == 0 ? diagonal : 1),
            Matrices.Sparse(1, 60, (_, j) => j is 0 or 59 ? 1 : 0.01));
        Assert.True(system.LowestCurvature() > 0.1);
        foreach (var variant in Variants)
        {
            var factors = system.Factorize(variant);
            Assert.Equal(0, factors.Modifications);
            Assert.Equal(variant == KktVariant.Implicit ? 1 : explicitPseudoModifications, factors.PseudoModifications);
            system.AssertSolves(factors);
        }
    }

    [Fact]
    public void Example_4_1_causes_no_fill_in()
    {
        const int n = 10_000;
        var system = new KktSystem(-Matrices.SparseIdentity(n), Matrices.Dense(1, n, 1));
        var analysis = new KktAnalysis(system.H, system.A);
        Assert.Equal((0, 1), (analysis.FillIn, analysis.DenseEqualities));
        Assert.InRange(analysis.DenseVariables, 1, 4);
        foreach (var factors in Variants.Select(variant => analysis.Factorize(system.H, variant)))
        {
            // A diagonal d with one negative entry is definite on the null space of ones exactly if Σ 1/d < 0.
            double[] diagonal = [.. factors.Modification.Select(added => added - 1)];
            Assert.True(
                diagonal.Min() > 0
                || (diagonal.Count(value => value <= 0) == 1 && diagonal.Sum(value => 1 / value) < 0));
            Assert.Equal((KktVariant.Explicit, 0), (factors.Variant, factors.PseudoModifications));
            Assert.InRange(factors.RelativeModification, 1, 5);
            system.AssertSolves(factors);
        }
    }

    [Fact]
    public void Fill_in_is_counted()
    {
        // Each elimination on a ring joins two neighbours that were apart.
        var ring = Matrices.Sparse(100, 100, (i, j) => i == j ? 3 : Math.Abs(i - j) is 1 or 99 ? 1 : 0);
        var analysis = new KktAnalysis(ring, null);
        Assert.InRange(analysis.DenseVariables, 4, 12);
        Assert.InRange(analysis.FillIn, 100 - 2 * analysis.DenseVariables, 100 - analysis.DenseVariables);
    }

    [Theory]
    [InlineData(1, -2, 0)]
    [InlineData(2, -1, 0)]
    [InlineData(1, -1, -1)]
    [InlineData(1, -3, 1)]
    public void A_chain_of_rows_does_not_grow_exponentially(double first, double second, double third)
    {
        const int n = 3000;
        var rows = Enumerable.Range(0, n - 2)
            .SelectMany(i => new[] { (i, i, first), (i, i + 1, second), (i, i + 2, third) });
        var system = new KktSystem(Matrices.SparseIdentity(n), Matrices.SparseOfIndexed(n - 2, n, rows));
        var factors = system.Factorize(KktVariant.Explicit);
        Assert.Equal(0, factors.Modifications);
        system.AssertSolves(factors);
    }

    [Fact]
    public void One_analysis_serves_other_Hessians_and_right_sides()
    {
        var system = Random(11);
        var analysis = new KktAnalysis(system.H.PointwiseAbs() + Matrices.SparseIdentity(system.N), system.A);
        Matrix<double> identity = Matrices.DiagonalIdentity(system.N), zero = Matrices.Dense(system.N, system.N);
        foreach (var hessian in new[] { system.H, -system.H, identity, zero })
        {
            var factors = analysis.Factorize(hessian);
            (system with { H = hessian }).AssertSolves(factors);
            var change = Vector<double>.Build.Dense(system.A.RowCount, i => Math.Sqrt(i));
            var solution = factors.Solve(Vector<double>.Build.Dense(system.N, 1), change);
            Assert.InRange((system.A * Dense(solution.Step) - change).L2Norm(), 0, 1e-9);
            Assert.InRange(solution.Residual, 0, 1e-10);
        }
    }

    [Fact]
    public void No_rows_and_no_freedom_both_work()
    {
        Matrix<double> h = Matrices.DenseOfDiagonalArray([2, -4]), a = Matrices.DenseOfRowArrays([1, 1], [0, 2]);
        Assert.Equal([-1, -1], new KktAnalysis(h, null).Factorize(h).Solve(Dense([2, 4])).Step);
        var pinned = new KktAnalysis(h, a).Factorize(h);
        Assert.Equal(0, pinned.Modifications);
        Assert.InRange((Dense(pinned.Solve(Dense([2, 4])).Multipliers) - Dense([-2, -1])).L2Norm(), 0, 1e-14);
    }

    [SeededProperty]
    public void A_dependent_row_is_refused(int seed)
    {
        var system = Random(seed);
        var random = new Random(seed);
        var weights = Vector<double>.Build.Dense(system.A.RowCount, _ => random.Next(4) == 0 ? random.NextDouble() : 0);
        var dependent = system.A.InsertRow(random.Next(system.A.RowCount), weights * system.A);
        AssertRefused("rank-deficient", () => new KktAnalysis(system.H, dependent));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        Matrix<double> h = Matrices.SparseIdentity(3), a = Matrices.Dense(1, 3, 1);
        var analysis = new KktAnalysis(h, a);
        AssertRefused("1 by 3", () => new KktAnalysis(a, a));
        AssertRefused("2 columns", () => new KktAnalysis(h, Matrices.Dense(1, 2, 1)));
        AssertRefused("4 rows for 3", () => new KktAnalysis(h, Matrices.Dense(4, 3, 1)));
        AssertRefused("(1, 1) of the equalities is NaN", () => new KktAnalysis(h, double.NaN * a));
        AssertRefused("not symmetric", () => new KktAnalysis(Matrices.Dense(3, 3, 1).LowerTriangle(), a));
        AssertRefused("of the Hessian is Infinity", () => analysis.Factorize(
            Matrices.SparseDiagonal(3, 3, double.PositiveInfinity)));
        AssertRefused("(1, 2) of the Hessian was zero", () => analysis.Factorize(Matrices.Dense(3, 3, 1)));
        AssertRefused("for 3 variables", () => analysis.Factorize(Matrices.SparseIdentity(2)));
        AssertRefused("gradient has 2", () => analysis.Factorize(h).Solve(Dense([1, 2])));
        AssertRefused("for 1 equalities", () => analysis.Factorize(h).Solve(Dense([1, 2, 3]), Dense([1, 2])));
    }

    private static void AssertRefused(string cause, Func<object> run) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(run).Message);
}
