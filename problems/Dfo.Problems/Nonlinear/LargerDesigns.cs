using static System.Math;
using static Dfo.Problems.Formula;
using static Dfo.Problems.Nonlinear.Design;

namespace Dfo.Problems.Nonlinear;

/// <summary>Hock and Schittkowski's problems 71 to 113.</summary>
internal static class LargerDesigns
{
    public static Design[] All =>
    [
        new("71", [1, 5, 5, 1], 17.0140173, "=>", x =>
            [x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3], Squares(x.All) - 40, Product(x) - 25])
            { Lower = Constant(4, 1), Upper = Constant(4, 5) },

        // The published 727.67936 less what a violation of 1e-8 gains, as in the peers' tables.
        new("72", [1, 1, 1, 1], 727.679135, ">>", x =>
        [
            1 + x.All.Sum(), 0.0401 - 4 / x[1] - 2.25 / x[2] - 1 / x[3] - 0.25 / x[4],
            0.010085 - 0.16 / x[1] - 0.36 / x[2] - 0.64 / x[3] - 0.64 / x[4],
        ]) { Lower = Constant(4, 0.001), Upper = [4e5, 3e5, 2e5, 1e5] },
        new("73", [1, 1, 1, 1], 29.894378, "=>>", x =>
        [
            Dot([24.55, 26.75, 39, 40.5], x.All), x.All.Sum() - 1, Dot([2.3, 5.6, 11.1, 1.3], x.All) - 5,
            Dot([12, 11.9, 41.8, 52.1], x.All) - 21
                - 1.645 * Sqrt(Dot([0.28, 0.19, 20.5, 0.62], [.. x.All.Select(Square)])),
        ]) { Lower = new double[4] },
        new("74", [0, 0, 0, 0], 5126.4981, "===>>", x =>
        [
            3 * x[1] + 1e-6 * Cube(x[1]) + 2 * x[2] + 2e-6 / 3 * Cube(x[2]),
            1000 * (Sin(-x[3] - 0.25) + Sin(-x[4] - 0.25)) + 894.8 - x[1],
            1000 * (Sin(x[3] - 0.25) + Sin(x[3] - x[4] - 0.25)) + 894.8 - x[2],
            1000 * (Sin(x[4] - 0.25) + Sin(x[4] - x[3] - 0.25)) + 1294.8,
            x[4] - x[3] + 0.55, x[3] - x[4] + 0.55,
        ]) { Lower = [0, 0, -0.55, -0.55], Upper = [1200, 1200, 0.55, 0.55] },
        new("77", Constant(5, 2), 0.24150513, "==", x =>
        [
            Squares(x[1] - 1, x[1] - x[2], x[3] - 1) + Fourth(x[4] - 1) + Pow(x[5] - 1, 6),
            Square(x[1]) * x[4] + Sin(x[4] - x[5]) - 2 * Sqrt(2), x[2] + Fourth(x[3]) * Square(x[4]) - 8 - Sqrt(2),
        ]),
        new("78", [-2, 1.5, 2, -1, -1], -2.91970041, "===", x => [Product(x), .. PowellsEqualities(x)]),
        new("79", Constant(5, 2), 0.0787768209, "===", x =>
        [
            Squares(x[1] - 1, x[1] - x[2], x[2] - x[3]) + Fourth(x[3] - x[4]) + Fourth(x[4] - x[5]),
            x[1] + Square(x[2]) + Cube(x[3]) - 2 - 3 * Sqrt(2), x[2] - Square(x[3]) + x[4] + 2 - 2 * Sqrt(2),
            x[1] * x[5] - 2,
        ]),
        new("80", [-2, 2, 2, -1, -1], 0.0539498478, "===", x => [Exp(Product(x)), .. PowellsEqualities(x)])
            { Lower = [-2.3, -2.3, -3.2, -3.2, -3.2], Upper = [2.3, 2.3, 3.2, 3.2, 3.2] },
        new("83", [78, 33, 27, 27, 27], -30665.53867, "RRR", x =>
        [
            5.3578547 * Square(x[3]) + 0.8356891 * x[1] * x[5] + 37.293239 * x[1] - 40792.141,
            85.334407 + 0.0056858 * x[2] * x[5] + 0.0006262 * x[1] * x[4] - 0.0022053 * x[3] * x[5],
            80.51249 + 0.0071317 * x[2] * x[5] + 0.0029955 * x[1] * x[2] + 0.0021813 * Square(x[3]) - 90,
            9.300961 + 0.0047026 * x[3] * x[5] + 0.0012547 * x[1] * x[3] + 0.0019085 * x[3] * x[4] - 20,
        ]) { Lower = [78, 33, 27, 27, 27], Upper = [102, 45, 45, 45, 45], Ranges = [92, 20, 5] },
        new("93", [5.54, 4.4, 12.02, 11.82, 0.702, 0.852], 135.075963, "<>", Transformer) { Lower = new double[6] },
        new("100", [1, 2, 0, 4, 0, 1, 1], 680.6300573, ">>>>", x =>
        [
            Square(x[1] - 10) + 5 * Square(x[2] - 12) + Fourth(x[3]) + 3 * Square(x[4] - 11) + 10 * Pow(x[5], 6)
                + 7 * Square(x[6]) + Fourth(x[7]) - 4 * x[6] * x[7] - 10 * x[6] - 8 * x[7],
            127 - 2 * Square(x[1]) - 3 * Fourth(x[2]) - x[3] - 4 * Square(x[4]) - 5 * x[5],
            282 - 7 * x[1] - 3 * x[2] - 10 * Square(x[3]) - x[4] + x[5],
            196 - 23 * x[1] - Square(x[2]) - 6 * Square(x[6]) + 8 * x[7],
            -4 * Square(x[1]) - Square(x[2]) + 3 * x[1] * x[2] - 2 * Square(x[3]) - 5 * x[6] + 11 * x[7],
        ]),
        new("104", [6, 3, 0.4, 0.2, 6, 6, 1, 0.5], 3.9511634396, "<<<<R", Reactor)
            { Lower = Constant(8, 0.1), Upper = Constant(8, 10), Ranges = [3.2] },
        new("106", [5000, 5000, 5000, 200, 350, 150, 225, 425], 7049.24802, ">>>>>>", x =>
        [
            x[1] + x[2] + x[3],
            1 - 0.0025 * (x[4] + x[6]), 1 - 0.0025 * (x[5] + x[7] - x[4]), 1 - 0.01 * (x[8] - x[5]),
            x[1] * x[6] - 833.33252 * x[4] - 100 * x[1] + 83333.333,
            x[2] * x[7] - 1250 * x[5] - x[2] * x[4] + 1250 * x[4],
            x[3] * x[8] - 1250000 - x[3] * x[5] + 2500 * x[5],
        ]) { Lower = [100, 1000, 1000, .. Constant(5, 10)], Upper = [1e4, 1e4, 1e4, .. Constant(5, 1000)] },
        new("108", Constant(9, 1), -Sqrt(3) / 2, "<<<<<<<<<<>>>", Hexagon) { Lower = [.. Constant(8, -Infinity), 0] },
        new("113", [2, 3, 5, 5, 1, 2, 7, 3, 6, 10], 24.3062091, ">>>>>>>>", x =>
        [
            Squares(x[1], x[2], x[3] - 10, 2 * (x[4] - 5), x[5] - 3, x[10] - 7) + x[1] * x[2] - 14 * x[1] - 16 * x[2]
                + 2 * Squares(x[6] - 1, x[9] - 10) + 5 * Square(x[7]) + 7 * Square(x[8] - 11) + 45,
            105 - 4 * x[1] - 5 * x[2] + 3 * x[7] - 9 * x[8],
            -10 * x[1] + 8 * x[2] + 17 * x[7] - 2 * x[8],
            8 * x[1] - 2 * x[2] - 5 * x[9] + 2 * x[10] + 12,
            -3 * Square(x[1] - 2) - 4 * Square(x[2] - 3) - 2 * Square(x[3]) + 7 * x[4] + 120,
            -5 * Square(x[1]) - 8 * x[2] - Square(x[3] - 6) + 2 * x[4] + 40,
            -0.5 * Square(x[1] - 8) - 2 * Square(x[2] - 4) - 3 * Square(x[5]) + x[6] + 30,
            -Square(x[1]) - 2 * Square(x[2] - 2) + 2 * x[1] * x[2] - 14 * x[5] + 6 * x[6],
            3 * x[1] - 6 * x[2] - 12 * Square(x[9] - 8) + 7 * x[10],
        ]),
    ];

    private static double Product(FromOne x) => x.All.Aggregate((a, b) => a * b);

    private static double[] PowellsEqualities(FromOne x) =>
        [Squares(x.All) - 10, x[2] * x[3] - 5 * x[4] * x[5], Cube(x[1]) + Cube(x[2]) + 1];

    private static double[] Transformer(FromOne x)
    {
        double core = x[1] * x[4] * (x[1] + x[2] + x[3]), winding = x[2] * x[3] * (x[1] + 1.57 * x[2] + x[4]);
        return
        [
            core * (0.0204 + 0.0607 * Square(x[5])) + winding * (0.0187 + 0.0437 * Square(x[6])),
            0.00062 * core * Square(x[5]) + 0.00058 * winding * Square(x[6]) - 1,
            0.001 * Product(x) - 2.07,
        ];
    }

    private static double[] Reactor(FromOne x)
    {
        double f = 0.4 * (Pow(x[1] / x[7], 0.67) + Pow(x[2] / x[8], 0.67)) + 10 - x[1] - x[2];
        return
        [
            f, 0.0588 * x[5] * x[7] + 0.1 * x[1] - 1, 0.0588 * x[6] * x[8] + 0.1 * (x[1] + x[2]) - 1,
            .. Entries(2, i =>
                (4 * x[2 + i] + 2 * Pow(x[2 + i], -0.71)) / x[4 + i] + 0.0588 * Pow(x[2 + i], -1.3) * x[6 + i] - 1),
            f - 1,
        ];
    }

    /// <summary>The largest hexagon of diameter 1.</summary>
    private static double[] Hexagon(FromOne x)
    {
        double first = x[1] * x[4] - x[2] * x[3], second = x[5] * x[8] - x[6] * x[7];
        return
        [
            -(first + x[3] * x[9] - x[5] * x[9] + second) / 2,
            Squares(x[3], x[4]) - 1, Squares(x[5], x[6]) - 1, Square(x[9]) - 1, Squares(x[1], x[2] - x[9]) - 1,
            Diagonal(1, 5), Diagonal(1, 7), Diagonal(3, 5), Diagonal(3, 7), Squares(x[7], x[8] - x[9]) - 1,
            x[5] * x[9], x[3] * x[9], second, first,
        ];

        double Diagonal(int from, int to) => Squares(x[from] - x[to], x[from + 1] - x[to + 1]) - 1;
    }
}
