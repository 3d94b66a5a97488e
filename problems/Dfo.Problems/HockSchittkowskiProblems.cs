using Dfo.Curvature;
using Dfo.Problems.MoreWild;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Problems;

/// <summary>
/// Linearly constrained problems of Hock and Schittkowski (Test examples for nonlinear programming codes, 1981) and,
/// from number 201 on, of Schittkowski's sequel (1987). Where the published start is infeasible, the description says
/// so.
/// </summary>
internal static class HockSchittkowskiProblems
{
    private const double Infinity = double.PositiveInfinity;
    private static readonly double Root3 = Sqrt(3);

    public static IReadOnlyList<TestProblem> All { get; } =
        [.. UnderEqualities().Concat(UnderInequalities()).Concat(Applications())
            .OrderBy(row => row.Number).Select(Create)];

    private static Definition[] UnderEqualities() =>
    [
        new(9, x => Sin(PI * x[0] / 12) * Cos(PI * x[1] / 16), [0, 0], [-3, -4], -0.5, [Equal([4, -3], 0)]),
        new(28, x => Squares(x[0] + x[1], x[1] + x[2]), [-4, 1, 1], [0.5, -0.5, 0.5], 0, [Equal([1, 2, 3], 1)]),
        new(41, x => 2 - x[0] * x[1] * x[2], [0.5, 0.25, 0.25, 1.5], Over(3, [2, 1, 1, 6]), 52 / 27.0,
            [Equal([1, 2, 2, -1], 0)],
            Lower: new double[4], Upper: [1, 1, 1, 2], IsStartMoved: true),
        new(48, x => Squares(x[0] - 1, x[1] - x[2], x[3] - x[4]), [3, 5, -3, 2, -2], Constant(5, 1), 0,
            [Equal([1, 1, 1, 1, 1], 5), Equal([0, 0, 1, -2, -2], -3)]),
        new(49, x => Squares(x[0] - x[1], x[2] - 1, Square(x[3] - 1), Cube(x[4] - 1)),
            [10, 7, 2, -3, 0.8], Constant(5, 1), 0,
            [Equal([1, 1, 1, 4, 0], 7), Equal([0, 0, 1, 0, 5], 6)]),
        new(50, x => Squares(x[0] - x[1], x[1] - x[2], Square(x[2] - x[3]), x[3] - x[4]),
            [35, -31, 11, 5, -5], Constant(5, 1), 0,
            [Equal([1, 2, 3, 0, 0], 6), Equal([0, 1, 2, 3, 0], 6), Equal([0, 0, 1, 2, 3], 6)]),
        new(51, x => Miele(x, 1), [2.5, 0.5, 2, -1, 0.5], Constant(5, 1), 0, MieleRows(4)),
        new(52, x => Miele(x, 4), [-6, 2, 2, 2, 2], Over(349, [-33, 11, 180, -158, 11]), 1859 / 349.0,
            MieleRows(0), IsStartMoved: true),
        new(53, x => Miele(x, 1), [-6, 2, 2, 2, 2], Over(43, [-33, 11, 27, -5, 11]), 176 / 43.0, MieleRows(0),
            Lower: Constant(5, -10), Upper: Constant(5, 10), IsStartMoved: true),
        new(54, BadlyScaledDensity, [6e3, 2.9, 4e6, 2, 3e-3, 5e7],
            [91600 / 7.0, 79 / 70.0, 2e6, 10, 1e-3, 1e8], -Exp(-27 / 280.0),
            [Equal([1, 4e3, 0, 0, 0, 0], 1.76e4)], Lower: [0, -10, 0, 0, -1, 0],
            Upper: [2e4, 10, 1e7, 20, 1, 2e8], IsStartMoved: true),
        new(55, x => x[0] + 2 * x[1] + 4 * x[4] + Exp(x[0] * x[3]), Over(12, [3, 17, 16, 9, 7, 8]),
            Over(3, [0, 4, 5, 3, 2, 1]), 19 / 3.0,
            [
                Equal([1, 2, 0, 0, 5, 0], 6), Equal([1, 1, 1, 0, 0, 0], 3), Equal([0, 0, 0, 1, 1, 1], 2),
                Equal([1, 0, 0, 1, 0, 0], 1), Equal([0, 1, 0, 0, 1, 0], 2), Equal([0, 0, 1, 0, 0, 1], 2),
            ],
            Lower: new double[6], Upper: [1, Infinity, Infinity, 1, Infinity, Infinity], IsStartMoved: true),
    ];

    private static Definition[] UnderInequalities() =>
    [
        new(21, x => 0.01 * Square(x[0]) + Square(x[1]) - 100, [2, -1], [2, 0], -99.96, [AtLeast([10, -1], 10)],
            Lower: [2, -50], Upper: [50, 50], IsStartMoved: true),
        new(24, x => (Square(x[0] - 3) - 9) * Cube(x[1]) / (27 * Root3), [1, 0.5], [3, Root3], -1,
            [AtLeast([1 / Root3, -1], 0), new([1, Root3], 0, 6)], Lower: [0, 0]),
        new(35, x => 9 - Dot([8, 6, 4], x) + 2 * Squares(x[0], x[1]) + Square(x[2]) + 2 * x[0] * (x[1] + x[2]),
            Constant(3, 0.5), Over(9, [12, 7, 4]), 1 / 9.0, [AtMost([1, 1, 2], 3)], Lower: new double[3]),
        new(36, x => -x[0] * x[1] * x[2], Constant(3, 10), [20, 11, 15], -3300, [AtMost([1, 2, 2], 72)],
            Lower: new double[3], Upper: [20, 11, 42]),
        new(37, x => -x[0] * x[1] * x[2], Constant(3, 10), [24, 12, 12], -3456, [new([1, 2, 2], 0, 72)],
            Lower: new double[3], Upper: Constant(3, 42)),
        new(44, x => x[0] - x[1] - x[2] + (x[0] - x[1]) * (x[3] - x[2]), new double[4], [0, 3, 0, 4], -15,
            [
                AtMost([1, 2, 0, 0], 8), AtMost([4, 1, 0, 0], 12), AtMost([3, 4, 0, 0], 12),
                AtMost([0, 0, 2, 1], 8), AtMost([0, 0, 1, 2], 8), AtMost([0, 0, 1, 1], 5),
            ],
            Lower: new double[4]),
        new(76, x => Squares(x[0], x[2]) + Squares(x[1], x[3]) / 2 + x[2] * (x[3] - x[0]) + Dot([-1, -3, 1, -1], x),
            Constant(4, 0.5), Over(11, [3, 23, 0, 6]), -103 / 22.0,
            [AtMost([1, 2, 1, 1], 5), AtMost([3, 1, 2, -1], 4), AtLeast([0, 1, 4, 0], 1.5)], Lower: new double[4]),
        new(224, x => 2 * Square(x[0]) + Square(x[1]) - 48 * x[0] - 40 * x[1], [0.1, 0.1], [4, 4], -304,
            [new([1, 3], 0, 18), new([1, 1], 0, 8)], Lower: [0, 0], Upper: [6, 6]),
        new(231, x => Squares(MoreWildFunctions.Rosenbrock(x)), [-1.2, 1], [1, 1], 0,
            [AtLeast([1 / 3.0, 1], -0.1), AtLeast([-1 / 3.0, 1], -0.1)]),
    ];

    private static Definition[] Applications() =>
    [
        new(62, Extraction, [0.7, 0.2, 0.1], [0.6178126908, 0.328202223, 0.0539850862], -26272.51448,
            [Equal([1, 1, 1], 1)], Lower: new double[3], Upper: Constant(3, 1)),
        new(86, ColvilleCubic, [0, 0, 0, 0, 1], [0.3, 0.33346761, 0.4, 0.4283101, 0.22396487], -32.34867897,
            [
                AtLeast([-16, 2, 0, 1, 0], -40), AtLeast([0, -2, 0, 4, 2], -2), AtLeast([-3.5, 0, 2, 0, 0], -0.25),
                AtLeast([0, -2, 0, -4, -1], -4), AtLeast([0, -9, -2, 1, -2.8], -4), AtLeast([2, 0, -4, 0, 0], -1),
                AtMost([1, 1, 1, 1, 1], 40), AtMost([1, 2, 3, 2, 1], 60), AtLeast([1, 2, 3, 4, 5], 5),
                AtLeast([1, 1, 1, 1, 1], 1),
            ],
            Lower: new double[5]),

        // The book's −47.7076 is not the minimum of this convex problem.
        new(112, FreeEnergy, [1.4, 0.1, 0.1, 0.6, 0.1, 0.1, 0.1, 0.5, 0.1, 0.1],
            [0.0406681, 0.1477303, 0.7831534, 0.0014142, 0.4852466,
                0.0006932, 0.0273993, 0.0179473, 0.0373144, 0.0968713],
            -47.76109086,
            [
                Equal([1, 2, 2, 0, 0, 1, 0, 0, 0, 1], 2), Equal([0, 0, 0, 1, 2, 1, 1, 0, 0, 0], 1),
                Equal([0, 0, 1, 0, 0, 0, 1, 1, 2, 1], 1),
            ],
            Lower: Constant(10, 1e-6), IsStartMoved: true),
        new(118, DispatchCost, [20, 55, 15, .. ForLaterPeriods([20, 60, 20])],
            [8, 49, 3, 1, 56, 0, 1, 63, 6, 3, 70, 12, 5, 77, 18],
            664.82045, [.. DispatchRows()], Lower: [8, 43, 3, .. new double[12]],
            Upper: [21, 57, 16, .. ForLaterPeriods([90, 120, 60])]),
    ];

    private static double Miele(double[] x, double weight) =>
        Squares(weight * x[0] - x[1], x[1] + x[2] - 2, x[3] - 1, x[4] - 1);

    private static LinearConstraint[] MieleRows(double first) =>
        [Equal([1, 3, 0, 0, 0], first), Equal([0, 0, 1, 1, -2], 0), Equal([0, 1, 0, 0, -1], 0)];

    private static double BadlyScaledDensity(double[] x)
    {
        double u = (x[0] - 1e4) / 8e3, v = x[1] - 1;
        double others = Squares((x[2] - 2e6) / 7e6, (x[3] - 10) / 50, (x[4] - 1e-3) / 0.05, (x[5] - 1e8) / 5e8);
        return -Exp(-((u * u + 0.4 * u * v + v * v) / 0.96 + others) / 2);
    }

    private static double Extraction(double[] x) => -32.174 * (
        255 * Log((x[0] + x[1] + x[2] + 0.03) / (0.09 * x[0] + x[1] + x[2] + 0.03))
        + 280 * Log((x[1] + x[2] + 0.03) / (0.07 * x[1] + x[2] + 0.03))
        + 290 * Log((x[2] + 0.03) / (0.13 * x[2] + 0.03)));

    private static double ColvilleCubic(double[] x)
    {
        double[][] quadratic =
            [[30, -20, -10, 32, -10], [-20, 39, -6, -31, 32], [-10, -6, 10, -6, -10], [32, -31, -6, 39, -20],
                [-10, 32, -10, -20, 30]];
        return Dot([-15, -27, -36, -18, -12], x) + Dot(x, Times(quadratic, x))
            + Dot([4, 8, 10, 6, 2], [.. x.Select(Cube)]);
    }

    private static double FreeEnergy(double[] x)
    {
        double[] potentials = [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179];
        double total = x.Sum();
        return Sum(0, 9, j => x[j] * (potentials[j] + Log(x[j] / total)));
    }

    /// <summary>Three generators over five periods.</summary>
    private static double DispatchCost(double[] x) => Sum(0, 4, period =>
    {
        double[] output = x[(3 * period)..(3 * period + 3)];
        return Dot([2.3, 1.7, 2.2], output) + Dot([1e-4, 1e-4, 1.5e-4], [.. output.Select(Square)]);
    });

    private static IEnumerable<LinearConstraint> DispatchRows()
    {
        for (int k = 3; k < 15; k++)
            yield return new(Entries(15, i => i - 1 == k ? 1 : i - 1 == k - 3 ? -1 : 0), -7, k % 3 == 1 ? 7 : 6);
        double[] demands = [60, 50, 70, 85, 100];
        for (int period = 0; period < 5; period++)
            yield return AtLeast(Entries(15, i => (i - 1) / 3 == period ? 1 : 0), demands[period]);
    }

    private static double[] ForLaterPeriods(double[] values) => [.. values, .. values, .. values, .. values];

    private static double[] Over(double denominator, double[] numerators) =>
        [.. numerators.Select(value => value / denominator)];

    private static LinearConstraint Equal(double[] row, double value) => new(row, value, value);

    private static LinearConstraint AtLeast(double[] row, double value) => new(row, value, Infinity);

    private static LinearConstraint AtMost(double[] row, double value) => new(row, -Infinity, value);

    private static TestProblem Create(Definition row)
    {
        string start = row.IsStartMoved ? ", from a feasible start in place of the published one" : "";
        return new($"hs{row.Number}", $"Hock–Schittkowski problem {row.Number}{start}", row.Start, row.Objective)
        {
            Region = Polyhedron.Create(row.Start.Length, row.Lower, row.Upper, row.Linear),
            Solution = row.Solution,
            Minimum = row.Minimum,
        };
    }

    private sealed record Definition(
        int Number, Func<double[], double> Objective, double[] Start, double[] Solution, double Minimum,
        LinearConstraint[] Linear,
        double[]? Lower = null, double[]? Upper = null, bool IsStartMoved = false);
}
