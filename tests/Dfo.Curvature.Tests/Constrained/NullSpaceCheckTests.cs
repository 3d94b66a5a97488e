using Dfo.Curvature.Constrained;
using Dfo.Curvature.Tests.Factorizations;
using Dfo.Curvature.Tests.Quadratic;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Constrained;

public class NullSpaceCheckTests
{
    private static readonly SecondOrderMethod[] All = Enum.GetValues<SecondOrderMethod>();

    public static TheoryData<SecondOrderMethod> Methods => [.. All];

    [SeededProperty(MaxTest = 150)]
    public void Example_7_is_decided_by_each_tests_own_factors(int seed)
    {
        var (h, a, isPositive) = MorrowCase.Draw(seed, 50, illConditioned: false);
        double lowest = BruteForce.LowestCurvature(h, [.. a.EnumerateRows()], []);
        foreach (var method in All)
        {
            var result = NullSpaceCheck.Run(h, a, new() { Method = method });
            Assert.Equal((isPositive ? Verdict.Nonnegative : Verdict.Negative, isPositive),
                (result.Verdict, result.StrictlyPositive));
            Assert.False(result.CloseCall);
            if (isPositive) Assert.Equal(1, result.Lambda / lowest, 1e-3);
            else AssertDownhill(h, a, result);
        }
    }

    [SeededProperty(MaxTest = 60)]
    public void Example_8_never_gets_a_wrong_verdict(int seed)
    {
        var (h, a, isPositive) = MorrowCase.Draw(seed, 110, illConditioned: true);
        foreach (var method in All)
        {
            Assert.NotEqual(isPositive ? Verdict.Negative : Verdict.Nonnegative,
                NullSpaceCheck.Run(h, a, new() { Method = method }).Verdict);
        }
    }

    [SeededProperty]
    public void Products_stay_within_the_null_spaces_dimension_even_for_a_close_call(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 25), m = random.Next(1, n);
        var a = random.Gaussian(m, n);
        var h = Symmetric(random.Gaussian(n, n));
        double target = random.GetItems([-1, -1e-7, 0, 1e-7, 1], 1)[0];
        h.SetDiagonal(h.Diagonal() + (target - BruteForce.LowestCurvature(h, [.. a.EnumerateRows()], [])));
        foreach (var method in All)
        {
            int calls = 0;
            var result = NullSpaceCheck.Run(
                v => [.. Count(ref calls) * h * v.AsVector()], a, new() { Method = method });
            Assert.Equal(target > 0 ? Verdict.Nonnegative : target < 0 ? Verdict.Negative : Verdict.Inconclusive,
                result.Verdict);
            Assert.Equal(calls, result.Products);
            Assert.InRange(calls, 1, method < SecondOrderMethod.Bordered ? n - m : n);
            if (target < 0) AssertDownhill(h, a, result);
        }

        static int Count(ref int calls) => Math.Sign(++calls);
    }

    // Examples 3 and 4: conjugate gradients converge on diag(1, −1), or break down. Examples 5 and 6: they converge
    // early inside an invariant subspace, as they must here after one step per distinct eigenvalue, and have to go on.
    [Theory]
    [InlineData(new[] { 1.0, -1 }, Verdict.Negative)]
    [InlineData(new[] { 1.0, 1, 1, 1, 1, 1 }, Verdict.Nonnegative)]
    [InlineData(new[] { 1.0, 1, 1, 2, 2, -1e-9 }, Verdict.Negative)]
    public void Convergence_of_conjugate_gradients_proves_nothing(double[] diagonal, Verdict expected)
    {
        var result = NullSpaceCheck.Run(
            Diagonal(diagonal), NoRows(diagonal.Length), new() { Method = SecondOrderMethod.Pcg });
        Assert.Equal((expected, false), (result.Verdict, result.CloseCall));
        if (expected == Verdict.Nonnegative) Assert.Equal(diagonal.Length, result.Products);
    }

    // The examples' right-hand sides b, turned onto the one with which the test starts.
    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(2, 1, 2)]
    [InlineData(1, 1, 2)]
    [InlineData(1, 0, 2)]
    public void Examples_3_to_6_are_found_indefinite_from_any_start(double b1, double b2, int products)
    {
        double[] start = Curvature.Factorizations.Vectors.Generic(2);
        double angle = Math.Atan2(start[1], start[0]) - Math.Atan2(b2, b1);
        var turn = Rows([Math.Cos(angle), -Math.Sin(angle)], [Math.Sin(angle), Math.Cos(angle)]);
        var h = turn * Diagonal(1, -1) * turn.Transpose();
        var result = NullSpaceCheck.Run(
            v => [.. h * v.AsVector()], NoRows(2), new() { Method = SecondOrderMethod.Pcg });
        Assert.Equal((Verdict.Negative, products), (result.Verdict, result.Products));
        AssertDownhill(h, Rows([0, 0]), result);
    }

    [Fact]
    public void Choleskys_direction_has_the_sign_that_equation_5_lacks() =>
        AssertClose(new[] { -2.0, 1 }.AsVector() / Math.Sqrt(5),
            NullSpaceCheck.Run(Rows([1, 2], [2, 1]), NoRows(2)).Direction!);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Small_cases(SecondOrderMethod method)
    {
        (Verdict, bool) Run(Matrix<double> h, Matrix<double> a, double epsilon = 0)
        {
            var result = NullSpaceCheck.Run(h, a, new() { Method = method, Epsilon = epsilon });
            return (result.Verdict, result.StrictlyPositive);
        }

        Assert.Equal((Verdict.Nonnegative, true), Run(Diagonal(1, 1, 1), Rows([0, 0, 1])));
        Assert.Equal((Verdict.Nonnegative, true), Run(Diagonal(-1, -1), Rows([1, 0], [1, 1], [0, 3])));
        Assert.Equal((Verdict.Nonnegative, false), Run(Diagonal(1, -1), Rows([1, 1])));
        Assert.Equal((Verdict.Nonnegative, false), Run(Diagonal(0, 0), Rows([0.1, 0.7])));
        Assert.Equal((Verdict.Nonnegative, false), Run(Diagonal(1, -0.01, -5), Rows([0, 0, 1]), 0.1));
        Assert.Equal((Verdict.Negative, false), Run(Diagonal(-0.01, -1, 5), Rows([0, 0, 1]), 0.1));
        Assert.Equal((Verdict.Inconclusive, false), Run(Diagonal(1, -1e-18, 1), Rows([0, 0, 1])));
        Assert.Equal((Verdict.Negative, false), Run(Diagonal(1e-120, -1e-120, 0), Rows([0, 0, 1e100])));
    }

    [SeededProperty]
    public void Redundant_rows_change_nothing(int seed)
    {
        var (h, a, isPositive) = MorrowCase.Draw(seed, 20, illConditioned: false);
        var redundant = a.Stack(new Random(seed).Gaussian(2, a.RowCount) * a.NormalizeRows(2)).Stack(0 * a).Stack(a);
        var result = NullSpaceCheck.Run(h, redundant, new() { Method = All[Math.Abs(seed % All.Length)] });
        Assert.Equal((isPositive ? Verdict.Nonnegative : Verdict.Negative, a.RowCount), (result.Verdict, result.Rank));
    }

    [Fact]
    public void The_margin_grows_with_the_condition_number()
    {
        NullSpaceResult Run(double gap) =>
            NullSpaceCheck.Run(Diagonal(-1, -1, 0.001), Rows([0.6, 0.7, 0], [0.6, 0.7 + gap, 0]));
        Assert.InRange(Run(1e-7).Margin / Run(1e-1).Margin, 1e5, 1e7);
        Assert.Equal(Verdict.Nonnegative, Run(1e-7).Verdict);
        Assert.Contains("nearly dependent", Run(1e-12).Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Failed_or_unsymmetric_products_are_inconclusive(SecondOrderMethod method)
    {
        var failed = NullSpaceCheck.Run(v => [double.NaN, 0, 0], Rows([1, 1, 1]), new() { Method = method });
        Assert.Equal((Verdict.Inconclusive, 1), (failed.Verdict, failed.Products));
        Assert.Equal(Verdict.Inconclusive,
            NullSpaceCheck.Run(v => [v[0] + v[1], v[1] - v[0]], NoRows(2), new() { Method = method }).Verdict);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        Assert.Throws<ArgumentException>(() => NullSpaceCheck.Run(Diagonal(1, 1), Rows([1, 1, 1])));
        Assert.Throws<ArgumentException>(() => NullSpaceCheck.Run(Diagonal(1, 1), Rows([1, double.NaN])));
        Assert.Throws<ArgumentException>(
            () => NullSpaceCheck.Run(Diagonal(1, 1), Rows([1, 1]), new() { Epsilon = -1 }));
        Assert.Throws<ArgumentException>(() => NullSpaceCheck.Run(v => [1], Rows([1, 1])));
    }

    private static Matrix<double> NoRows(int n) => Matrix<double>.Build.Dense(0, n);

    private static void AssertDownhill(Matrix<double> h, Matrix<double> a, NullSpaceResult result)
    {
        var d = result.Direction!.AsVector();
        Assert.Equal(1, d.L2Norm(), 12);
        Assert.InRange((a * d).L2Norm(), 0, 1e-13 * a.FrobeniusNorm());
        Assert.Equal(result.Lambda, d * h * d, 1e-10);
        Assert.True(result.Lambda < 0);
    }
}
