using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Factorizations;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Quadratic;

public class ActiveSetTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    public void The_papers_dead_points_are_left_for_minus_one(double lower)
    {
        var result = Qp.Box(Rows([0, -1], [-1, 0]), lower, 1).Solve();
        Assert.Equal((QuadraticStatus.Minimizer, -1, 1), (result.Status, result.F, result.Escapes));
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(Infinity)]
    public void A_stiff_variable_does_not_make_the_others_level(double upper)
    {
        var problem = Qp.Box(Rows([1e17, 0], [0, 4e-7]), -upper, upper) with { G = new[] { -4e8, -1e-3 }.AsVector() };
        var result = problem.Solve();
        Assert.Equal(QuadraticStatus.Minimizer, result.Status);
        Assert.Equal(-2.05, result.F, 1e-9);
    }

    [Fact]
    public void A_stiff_variable_does_not_hide_a_soft_one_beside_a_level_one()
    {
        var problem = Qp.Box(Rows([1e18, 0, 0], [0, 1, 0], [0, 0, 0]), -5, 5);
        var result = (problem with { G = new[] { 1.0, 1, 0 }.AsVector() }).Solve();
        Assert.Equal(QuadraticStatus.WeakMinimizer, result.Status);
        Assert.Equal(-0.5, result.F, 1e-9);
    }

    // The entries of the inverse of Hilbert's matrix sum to n².
    [Theory]
    [InlineData(-1e8)]
    [InlineData(-Infinity)]
    public void Hilberts_matrix_is_definite(double lower)
    {
        double[][] rows =
            [.. Enumerable.Range(1, 10).Select(i => Enumerable.Range(i, 10).Select(k => 1.0 / k).ToArray())];
        var problem = Qp.Box(Rows(rows), lower, Infinity) with { G = Enumerable.Repeat(1.0, 10).ToArray().AsVector() };
        var result = problem.Solve();
        Assert.Equal(QuadraticStatus.Minimizer, result.Status);
        Assert.Equal(-50, result.F, 0.01);
    }

    [Fact]
    public void A_product_on_the_unit_box_stays_at_the_origin()
    {
        var result = Qp.Box(Rows([0, 1], [1, 0]), 0, 1).Solve();
        Assert.Equal(QuadraticStatus.WeakMinimizer, result.Status);
        Assert.Equal([0, 0], result.X!);
    }

    [Theory]
    [InlineData(5, 0, QuadraticStatus.WeakMinimizer)]
    [InlineData(5, 1e-6, QuadraticStatus.Minimizer)]
    [InlineData(5, -1e-6, QuadraticStatus.Unbounded)]
    [InlineData(15, 0, QuadraticStatus.WeakMinimizer)]
    [InlineData(15, -1e-6, QuadraticStatus.Unbounded)]
    [InlineData(41, 0, QuadraticStatus.Undecided)]
    public void Horn_matrices_on_the_orthant(int n, double shift, QuadraticStatus expected)
    {
        var h = CopositivityTests.Horn(n);
        h.SetDiagonal(h.Diagonal() + shift);
        Assert.Equal(expected, Qp.Box(h, 0, Infinity).Solve().Status);
    }

    [Fact]
    public void A_dead_point_that_needs_fifteen_releases_at_once_is_left()
    {
        var h = (14.5 * Diagonal([.. Enumerable.Repeat(1.0, 15)])) - 1;
        Assert.Equal(-3.75, Qp.Box(h, 0, 1).Solve().F, 12);
    }

    [SeededProperty(MaxTest = 2000)]
    public void Results_on_degenerate_problems_survive_brute_force(int seed)
    {
        var random = new Random(seed);
        var qp = Qp.Degenerate(random);
        if (seed % 2 == 0) qp = qp.Rotated(random);
        qp.Verify(qp.Solve(QuadraticMethod.ActiveSet));
    }

    [SeededProperty(MaxTest = 60)]
    public void Larger_problems_end_at_a_stationary_point_or_on_a_ray(int seed)
    {
        var random = new Random(seed);
        var qp = Qp.Degenerate(random, largest: 25);
        qp = qp with { G = random.Gaussian(qp.Size) };
        qp.Verify(qp.Solve(), secondOrder: false);
    }

    [SeededProperty(MaxTest = 500)]
    public void A_minimizer_in_any_units_is_a_minimizer(int seed)
    {
        var random = new Random(seed);
        var qp = Qp.Degenerate(random);
        qp = qp with
        {
            Lower = [.. qp.Lower.Select(limit => Math.Max(limit, -4))],
            Upper = [.. qp.Upper.Select(limit => Math.Min(limit, 4))]
        };
        var units = qp.Lower.Select(_ => Math.Pow(10, random.Next(-6, 7))).AsVector();
        double factor = Math.Pow(10, random.Next(-12, 13));

        var scaled = qp.InUnits(units, factor).Solve();
        var again = (qp with { Start = [.. scaled.X!.Zip(units, (x, unit) => Math.Round(x / unit, 14))] }).Solve();

        Assert.Contains(scaled.Status, new[] { QuadraticStatus.Minimizer, QuadraticStatus.WeakMinimizer });
        Assert.Equal(again.F, scaled.F / factor, 1e-7);
    }

    [SeededProperty(MaxTest = 500)]
    public void Rounding_in_place_of_zeros_causes_no_cycle(int seed)
    {
        var random = new Random(seed);
        var qp = Qp.Degenerate(random);
        var noise = 1e-17 * qp.H.FrobeniusNorm() * Symmetric(random.Gaussian(qp.Size, qp.Size));
        qp = qp with
        {
            H = qp.H + noise,
            Lower = [.. qp.Lower.Select(limit => Math.Max(limit, -4))],
            Upper = [.. qp.Upper.Select(limit => Math.Min(limit, 4))]
        };
        qp.Verify(qp.Solve(), secondOrder: false);
    }

    [Fact]
    public void A_huge_multiplier_does_not_make_a_small_one_a_way_down()
    {
        var result = (Qp.Box(Diagonal(-1, 0), 0, 4) with { G = new[] { 0, 1e15 }.AsVector() }).Solve();
        Assert.Equal((QuadraticStatus.Minimizer, -8), (result.Status, result.F));
    }

    [Fact]
    public void Beales_cycling_linear_program_is_solved()
    {
        var qp = Qp.Box(Diagonal(0, 0, 0, 0), 0, Infinity) with
        {
            G = new[] { -0.75, 150, -0.02, 6 }.AsVector(),
            Linear = [new([0.25, -60, -0.04, 9], -Infinity, 0), new([0.5, -90, -0.02, 3], -Infinity, 0), new(
                [0, 0, 1, 0], -Infinity, 1)],
        };
        Assert.Equal(-0.05, qp.Solve().F, 12);
    }

    [Fact]
    public void A_concave_objective_on_a_cone_that_is_one_point_is_at_its_minimizer()
    {
        var qp = Qp.Box(Diagonal([.. Enumerable.Repeat(-1.0, 30)]), 0, Infinity) with
        {
            Linear = [new(Enumerable.Repeat(1.0, 30), -Infinity, 0)],
        };
        Assert.Equal(QuadraticStatus.Minimizer, qp.Solve().Status);
    }

    [Fact]
    public void Variables_of_very_different_sizes_are_each_accurate()
    {
        var qp = Qp.Box(Diagonal(1e18, 1e-6), 0, Infinity) with
        {
            G = new[] { -4.7e9, -2.2e-3 }.AsVector(),
            Linear = [new([1e9, 1e-3], -Infinity, 4.9)],
        };
        var result = qp.Solve();
        Assert.Equal(3.7, result.X![0] * 1e9, 10);
        Assert.Equal(1.2, result.X[1] * 1e-3, 10);
        Assert.Equal(-1, result.Multipliers![0], 10);
    }

    [Fact]
    public void A_distant_start_costs_no_accuracy()
    {
        var qp = Qp.Box(Rows([2, 1], [1, 2]), 0, 1e30) with { G = new[] { -1.0, -1 }.AsVector(), Start = [1e20, 3e19] };
        AssertClose(new[] { 1.0 / 3, 1.0 / 3 }.AsVector(), qp.Solve().X!, 1e-14);
    }

    [Fact]
    public void A_conflict_names_its_constraints()
    {
        var result = (Qp.Box(Diagonal(1, 1, 1), 0, 1) with { Linear = [new([0, 0, 1], 0, 5), new([1, 1, 0], 3, 4)] })
            .Solve();
        Assert.Equal((QuadraticStatus.Infeasible, null), (result.Status, result.X));
        Assert.EndsWith(
            "the upper bound on variable 1, the upper bound on variable 2, linear constraint 2.", result.Message);
    }

    [Fact]
    public void A_limit_or_a_cancellation_gives_a_feasible_point_and_no_claim()
    {
        var (h, g) = (Diagonal(1, 1, 1), new[] { -1.0, -1, -1 }.AsVector());
        var options = new QuadraticOptions { Lower = [0, 0, 0] };
        var limited = QuadraticProgram.Solve(h, g, options with { MaxIterations = 1 });
        var cancelled = QuadraticProgram.Solve(h, g, options, new CancellationToken(canceled: true));
        Assert.Equal((QuadraticStatus.Undecided, -0.5), (limited.Status, limited.F));
        Assert.Equal((QuadraticStatus.Undecided, 0), (cancelled.Status, cancelled.F));
    }

    [Fact]
    public void Bad_input_is_named()
    {
        var g = new double[2].AsVector();
        Assert.Contains("not symmetric", Refusal(() => QuadraticProgram.Solve(Rows([1, 2], [3, 1]), g)));
        Assert.Contains("(2, 2)", Refusal(() => QuadraticProgram.Solve(Diagonal(1, double.NaN), g)));
        Assert.Contains("gradient has 2 entries", Refusal(() => QuadraticProgram.Solve(Diagonal(1), g)));
        Assert.Contains(
            "start", Refusal(() => QuadraticProgram.Solve(Diagonal(1, 1), g, new() { Start = [0, Infinity] })));

        static string Refusal(Action call) => Assert.Throws<ArgumentException>(call).Message;
    }
}
