using static System.Math;
using static Dfo.Problems.Formula;
using static Dfo.Problems.Nonlinear.Design;

namespace Dfo.Problems.Nonlinear;

/// <summary>Hock and Schittkowski's problems 6 to 66.</summary>
internal static class SmallDesigns
{
    public static Design[] All => [.. InThePlane, .. InSpace];

    private static Design[] InThePlane =>
    [
        new("6", [-1.2, 1], 0, "=", x => [Square(1 - x[1]), 10 * (x[2] - Square(x[1]))]),
        new("7", [2, 2], -Sqrt(3), "=", x => [Log(1 + Square(x[1])) - x[2], Squares(1 + Square(x[1]), x[2]) - 4]),
        new("10", [-10, 10], -1, ">", x => [x[1] - x[2], 1 - 3 * Square(x[1]) + 2 * x[1] * x[2] - Square(x[2])]),
        new("11", [4.9, 0.1], -8.498464223, ">", x => [Squares(x[1] - 5, x[2]) - 25, x[2] - Square(x[1])]),
        new("12", [0, 0], -30, ">", x =>
            [Square(x[1]) / 2 + Square(x[2]) - x[1] * x[2] - 7 * x[1] - 7 * x[2], 25 - Squares(2 * x[1], x[2])]),
        new("14", [2, 2], 9 - 2.875 * Sqrt(7), "=>", x =>
            [Squares(x[1] - 2, x[2] - 1), x[1] - 2 * x[2] + 1, 1 - Squares(x[1] / 2, x[2])]),
        new("15", [-2, 1], 306.5, ">>", x => [Banana(x), x[1] * x[2] - 1, x[1] + Square(x[2])])
            { Upper = [0.5, Infinity] },
        new("16", [-0.5, 1], 0.25, ">>", x => [Banana(x), x[1] + Square(x[2]), Square(x[1]) + x[2]])
            { Lower = [-0.5, -Infinity], Upper = [0.5, 1] },
        new("17", [-0.5, 1], 1, ">>", x => [Banana(x), Square(x[2]) - x[1], Square(x[1]) - x[2]])
            { Lower = [-0.5, -Infinity], Upper = [0.5, 1] },
        new("18", [2, 2], 5, ">>", x => [Squares(x[1] / 10, x[2]), x[1] * x[2] - 25, Squares(x.All) - 25])
            { Lower = [2, 0], Upper = [50, 50] },
        new("19", [20.1, 5.84], -6961.81387558, ">>", x =>
            [Cube(x[1] - 10) + Cube(x[2] - 20), Squares(x[1] - 5, x[2] - 5) - 100, 82.81 - Squares(x[1] - 6, x[2] - 5)])
            { Lower = [13, 0], Upper = [100, 100] },
        new("20", [-0.5, 1], 83.5 - 25 * Sqrt(3), ">>>", x =>
            [Banana(x), x[1] + Square(x[2]), Square(x[1]) + x[2], Squares(x.All) - 1])
            { Lower = [-0.5, -Infinity], Upper = [0.5, Infinity] },
        new("22", [2, 2], 1, ">>", x => [Squares(x[1] - 2, x[2] - 1), 2 - x[1] - x[2], x[2] - Square(x[1])]),
        new("23", [3, 1], 2, ">>>>>", x =>
        [
            Squares(x.All), x[1] + x[2] - 1, Squares(x.All) - 1, Squares(3 * x[1], x[2]) - 9,
            Square(x[1]) - x[2], Square(x[2]) - x[1],
        ]) { Lower = [-50, -50], Upper = [50, 50] },
    ];

    private static Design[] InSpace =>
    [
        new("26", [-2.6, 2, 2], 0, "=", x =>
            [Square(x[1] - x[2]) + Fourth(x[2] - x[3]), (1 + Square(x[2])) * x[1] + Fourth(x[3]) - 3]),
        new("27", [2, 2, 2], 0.04, "=", x => [Squares((x[1] - 1) / 10, x[2] - Square(x[1])), x[1] + Square(x[3]) + 1]),
        new("29", [1, 1, 1], -16 * Sqrt(2), ">", x =>
            [-x[1] * x[2] * x[3], 48 - Square(x[1]) - 2 * Square(x[2]) - 4 * Square(x[3])]),
        new("30", [1, 1, 1], 1, ">", x => [Squares(x.All), Squares(x[1], x[2]) - 1])
            { Lower = [1, -10, -10], Upper = [10, 10, 10] },
        new("31", [1, 1, 1], 6, ">", x => [Squares(3 * x[1], x[2], 3 * x[3]), x[1] * x[2] - 1])
            { Lower = [-10, 1, -10], Upper = [10, 10, 1] },
        new("32", [0.1, 0.7, 0.2], 1, "=>", x =>
        [
            Squares(x[1] + 3 * x[2] + x[3], 2 * (x[1] - x[2])),
            1 - x[1] - x[2] - x[3], 6 * x[2] + 4 * x[3] - Cube(x[1]) - 3,
        ]) { Lower = [0, 0, 0] },
        new("33", [0, 0, 3], Sqrt(2) - 6, ">>", x =>
            [(x[1] - 1) * (x[1] - 2) * (x[1] - 3) + x[3], Square(x[3]) - Squares(x[1], x[2]), Squares(x.All) - 4])
            { Lower = [0, 0, 0], Upper = [Infinity, Infinity, 5] },
        UnderExponentials("34", -Log(Log(10)), x => -x[0]),
        new("39", [2, 2, 2, 2], -1, "==", x =>
            [-x[1], x[2] - Cube(x[1]) - Square(x[3]), Square(x[1]) - x[2] - Square(x[4])]),
        new("40", [0.8, 0.8, 0.8, 0.8], -0.25, "===", x =>
            [-x[1] * x[2] * x[3] * x[4], Cube(x[1]) + Square(x[2]) - 1,
                Square(x[1]) * x[4] - x[3], Square(x[4]) - x[2]]),
        new("42", [1, 1, 1, 1], 28 - 10 * Sqrt(2), "==", x =>
            [Squares(x[1] - 1, x[2] - 2, x[3] - 3, x[4] - 4), x[1] - 2, Squares(x[3], x[4]) - 2]),
        new("43", [0, 0, 0, 0], -44, ">>>", x =>
        [
            Squares(x.All) + Square(x[3]) - 5 * x[1] - 5 * x[2] - 21 * x[3] + 7 * x[4],
            8 - Squares(x.All) - x[1] + x[2] - x[3] + x[4],
            10 - Squares(x.All) - Squares(x[2], x[4]) + x[1] + x[4],
            5 - Squares(x[1], x[1], x[2], x[3]) - 2 * x[1] + x[2] + x[4],
        ]),
        new("46", [Sqrt(2) / 2, 1.75, 0.5, 2, 2], 0, "==", x =>
        [
            Squares(x[1] - x[2], x[3] - 1) + Fourth(x[4] - 1) + Pow(x[5] - 1, 6),
            Square(x[1]) * x[4] + Sin(x[4] - x[5]) - 1, x[2] + Fourth(x[3]) * Square(x[4]) - 2,
        ]),
        new("47", [2, Sqrt(2), -1, 2 - Sqrt(2), 0.5], 0, "===", x =>
        [
            Square(x[1] - x[2]) + Cube(x[2] - x[3]) + Fourth(x[3] - x[4]) + Fourth(x[4] - x[5]),
            x[1] + Square(x[2]) + Cube(x[3]) - 3, x[2] - Square(x[3]) + x[4] - 1, x[1] * x[5] - 1,
        ]),
        new("56", [1, 1, 1, 0.50973968, 0.50973968, 0.50973968, 0.98511078], -3.456, "====", x =>
        [
            -x[1] * x[2] * x[3], .. Entries(3, i => x[i] - 4.2 * Square(Sin(x[i + 3]))),
            x[1] + 2 * x[2] + 2 * x[3] - 7.2 * Square(Sin(x[7])),
        ]),
        new("60", [2, 2, 2], 0.0325682002, "=", x =>
        [
            Squares(x[1] - 1, x[1] - x[2]) + Fourth(x[2] - x[3]),
            x[1] * (1 + Square(x[2])) + Fourth(x[3]) - 8.242640687,
        ]) { Lower = [-10, -10, -10], Upper = [10, 10, 10] },
        new("61", [0, 0, 0], -143.6461422, "==", x =>
        [
            4 * Square(x[1]) + 2 * Squares(x[2], x[3]) - 33 * x[1] + 16 * x[2] - 24 * x[3],
            3 * x[1] - 2 * Square(x[2]) - 7, 4 * x[1] - Square(x[3]) - 11,
        ]),
        new("63", [2, 2, 2], 961.7151721, "==", x =>
        [
            1000 - Squares(x.All) - Square(x[2]) - x[1] * (x[2] + x[3]),
            8 * x[1] + 14 * x[2] + 7 * x[3] - 56, Squares(x.All) - 25,
        ]) { Lower = [0, 0, 0] },
        new("64", [1, 1, 1], 6299.842428, "<", x =>
        [
            5 * x[1] + 50000 / x[1] + 20 * x[2] + 72000 / x[2] + 10 * x[3] + 144000 / x[3],
            4 / x[1] + 32 / x[2] + 120 / x[3] - 1,
        ]) { Lower = [1e-5, 1e-5, 1e-5] },
        new("65", [-4.5, 4.5, 0], 0.9535288567, ">", x =>
            [Squares(x[1] - x[2], (x[1] + x[2] - 10) / 3, x[3] - 5), 48 - Squares(x.All)])
            { Lower = [-4.5, -4.5, -5], Upper = [4.5, 4.5, 5] },
        UnderExponentials("66", 0.5181632741, x => 0.2 * x[2] - 0.8 * x[0]),
    ];

    private static double Banana(FromOne x) => Squares(10 * (x[2] - Square(x[1])), 1 - x[1]);

    private static Design UnderExponentials(string key, double minimum, Func<double[], double> objective) =>
        new(key, [0, 1.05, 2.9], minimum, ">>", x => [objective(x.All), x[2] - Exp(x[1]), x[3] - Exp(x[2])])
        { Lower = [0, 0, 0], Upper = [100, 100, 10] };
}
