using Dfo.Benchmarks.Peers;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using Dfo.Problems.Nonlinear;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// Constrained problems that the search is never tuned on: classic engineering designs, and further problems of Hock
/// and Schittkowski. The seed moves their starts.
/// </summary>
internal sealed class DesignsBenchmark : FamilyBenchmark
{
    public override string Name => "designs";

    public override string Summary => "Held-out designs with constraints on outputs, beside NLopt's live SLSQP";

    private static Design[] Engineering =>
    [
        new("welded", [0.4, 6, 8, 0.5], 1.7248523, "<<<<<", WeldedBeam)
            { Lower = [0.125, 0.1, 0.1, 0.1], Upper = [2, 10, 10, 2] },
        new("spring", [0.07, 0.6, 8], 0.012665233, "<<<<", x =>
        [
            (x[3] + 2) * x[2] * Square(x[1]), 1 - Cube(x[2]) * x[3] / (71785 * Fourth(x[1])),
            x[2] * (4 * x[2] - x[1]) / (12566 * Cube(x[1]) * (x[2] - x[1])) + 1 / (5108 * Square(x[1])) - 1,
            1 - 140.45 * x[1] / (Square(x[2]) * x[3]), (x[1] + x[2]) / 1.5 - 1,
        ]) { Lower = [0.05, 0.25, 2], Upper = [0.2, 1.3, 15] },
        new("vessel", [1.5, 0.8, 50, 120], 5885.33277, "<<<", x =>
        [
            0.6224 * x[1] * x[3] * x[4] + 1.7781 * x[2] * Square(x[3]) + Square(x[1]) * (3.1661 * x[4] + 19.84 * x[3]),
            0.0193 * x[3] - x[1], 0.00954 * x[3] - x[2], 1 - PI * Square(x[3]) * (x[4] + 4 * x[3] / 3) / 1296000,
        ]) { Lower = [0.0625, 0.0625, 10, 10], Upper = [6, 6, 200, 200] },
        new("reducer", [3.1, 0.75, 22, 7.8, 7.8, 3.4, 5.25], 2994.47107, "<<<<<<<<<<<", SpeedReducer)
            { Lower = [2.6, 0.7, 17, 7.3, 7.3, 2.9, 5], Upper = [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5] },
        new("truss", [0.5, 0.5], 263.895843, "<<<", x =>
        [
            100 * (2 * Sqrt(2) * x[1] + x[2]), (Sqrt(2) * x[1] + x[2]) / (x[1] * (Sqrt(2) * x[1] + 2 * x[2])) - 1,
            x[2] / (x[1] * (Sqrt(2) * x[1] + 2 * x[2])) - 1, 1 / (x[1] + Sqrt(2) * x[2]) - 1,
        ]) { Lower = [0.01, 0.01], Upper = [1, 1] },
        new("cantilever", Constant(5, 5), 1.33995636, "<", x =>
            [0.0624 * x.All.Sum(), Dot([61, 37, 19, 7, 1], [.. x.All.Select(side => 1 / Cube(side))]) - 1])
            { Lower = Constant(5, 0.01), Upper = Constant(5, 100) },
        new("twobar", [1.5, 0.5], 1.50865242, "<<", x =>
        [
            x[1] * Sqrt(1 + Square(x[2])), 0.124 * Sqrt(1 + Square(x[2])) * (8 + 1 / x[2]) / x[1] - 1,
            0.124 * Sqrt(1 + Square(x[2])) * (8 - 1 / x[2]) / x[1] - 1,
        ]) { Lower = [0.2, 0.1], Upper = [4, 1.6] },
        new("column", [7, 0.4], 26.5313279, "<<", x =>
        [
            9.82 * x[1] * x[2] + 2 * x[1], 5 / (PI * x[1] * x[2]) - 1,
            8 * 2500 * Square(250) / (Cube(PI) * 0.85e6 * x[1] * x[2] * Squares(x.All)) - 1,
        ]) { Lower = [2, 0.2], Upper = [14, 0.8] },
    ];

    private static Design[] Mathematical =>
    [
        new("hs81", [-2, 2, 2, -1, -1], 0.0539498478, "===", x =>
        [
            Exp(x[1] * x[2] * x[3] * x[4] * x[5]) - Square(Cube(x[1]) + Cube(x[2]) + 1) / 2,
            Squares(x.All) - 10, x[2] * x[3] - 5 * x[4] * x[5], Cube(x[1]) + Cube(x[2]) + 1,
        ]) { Lower = [-2.3, -2.3, -3.2, -3.2, -3.2], Upper = [2.3, 2.3, 3.2, 3.2, 3.2] },
        new("hs111", Constant(10, -2.3), -47.7610909, "===", Equilibrium)
            { Lower = Constant(10, -100), Upper = Constant(10, 100) },
        new("s216", [-1.2, 1], 0.99937529, "=", x =>
            [Squares(10 * (Square(x[1]) - x[2]), x[1] - 1), x[1] * (x[1] - 4) - 2 * x[2] + 12]),
        new("s217", [10, 10], -0.8, "=>", x => [-x[2], Squares(x.All) - 1, 1 + x[1] - 2 * x[2]])
            { Lower = [0, -Design.Infinity] },
        new("s226", [0.8, 0.05], -0.5, ">>", x => [-x[1] * x[2], Squares(x.All), 1 - Squares(x.All)])
            { Lower = [0, 0] },
        new("s227", [0.5, 0.5], 1, ">>", x => [Squares(x[1] - 2, x[2] - 1), x[2] - Square(x[1]), x[1] - Square(x[2])]),
        new("s230", [0, 0], 0.375, ">>", x =>
            [x[2], x[2] - 2 * Square(x[1]) + Cube(x[1]), x[2] - 2 * Square(1 - x[1]) + Cube(1 - x[1])]),
        new("s233", [1.2, 1], 0, ">", x => [Squares(10 * (x[2] - Square(x[1])), 1 - x[1]), Squares(x.All) - 0.25]),
        new("s248", [-0.1, -1, 0.1], -0.8, "=>", x => [-x[2], Squares(x.All) - 1, 1 - 2 * x[2] + x[1]]),
        new("s263", [10, 10, 10, 10], -1, "==>>", x =>
        [
            -x[1], x[2] - Cube(x[1]) - Square(x[3]), Square(x[1]) - x[2] - Square(x[4]),
            x[2] - Cube(x[1]), Square(x[1]) - x[2],
        ]),
        new("s316", [0, 0], 900 - 400 * Sqrt(2), "=", x => [Squares(x[1] - 20, x[2] + 20), Squares(x.All) / 100 - 1]),
    ];

    public static IEnumerable<TestProblem> Members(int seed) =>
        Engineering.Select(design => design.ToProblem("design-", ""))
            .Concat(Mathematical.Select(design => design.ToProblem("classic-", "")))
            .Select(problem => PerturbedStart.Of(problem, seed));

    protected override bool Measure() => Meets(Race(Name, Members(Seed), LivePeers.Slsqp), 1);

    /// <summary>The cost, under limits on shear, bending, the weld's width, deflection and buckling.</summary>
    private static double[] WeldedBeam(Design.FromOne x)
    {
        const double load = 6000, length = 14, young = 30e6, rigidity = 12e6;
        double direct = load / (Sqrt(2) * x[1] * x[2]), radius = Sqrt(Squares(x[2], x[1] + x[3])) / 2;
        double polar = 2 * Sqrt(2) * x[1] * x[2] * (Square(x[2]) / 12 + Square(x[1] + x[3]) / 4);
        double twist = load * (length + x[2] / 2) * radius / polar;
        double buckling = 4.013 * young * x[3] * Cube(x[4]) / (6 * length * length)
            * (1 - x[3] / (2 * length) * Sqrt(young / (4 * rigidity)));
        return
        [
            1.10471 * Square(x[1]) * x[2] + 0.04811 * x[3] * x[4] * (length + x[2]),
            Sqrt(Squares(direct, twist) + direct * twist * x[2] / radius) / 13600 - 1,
            6 * load * length / (x[4] * Square(x[3])) / 30000 - 1, x[1] - x[4],
            4 * load * Cube(length) / (young * Cube(x[3]) * x[4]) - 0.25, 1 - buckling / load,
        ];
    }

    /// <summary>Golinski's gearbox.</summary>
    private static double[] SpeedReducer(Design.FromOne x) =>
    [
        0.7854 * x[1] * Square(x[2]) * (3.3333 * Square(x[3]) + 14.9334 * x[3] - 43.0934)
            - 1.508 * x[1] * Squares(x[6], x[7])
            + 7.4777 * (Cube(x[6]) + Cube(x[7])) + 0.7854 * (x[4] * Square(x[6]) + x[5] * Square(x[7])),
        27 / (x[1] * Square(x[2]) * x[3]) - 1, 397.5 / (x[1] * Square(x[2] * x[3])) - 1,
        .. Entries(2, i => 1.93 * Cube(x[3 + i]) / (x[2] * x[3] * Fourth(x[5 + i])) - 1),
        Sqrt(Square(745 * x[4] / (x[2] * x[3])) + 16.9e6) / (110 * Cube(x[6])) - 1,
        Sqrt(Square(745 * x[5] / (x[2] * x[3])) + 157.5e6) / (85 * Cube(x[7])) - 1,
        x[2] * x[3] / 40 - 1, 5 * x[2] / x[1] - 1, x[1] / (12 * x[2]) - 1,
        (1.5 * x[6] + 1.9) / x[4] - 1, (1.1 * x[7] + 1.9) / x[5] - 1,
    ];

    /// <summary>A chemical equilibrium, in the logarithms of the amounts.</summary>
    private static double[] Equilibrium(Design.FromOne x)
    {
        double[] energies = [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179];
        double[] amounts = [.. x.All.Select(Exp)];
        return
        [
            Sum(0, 9, j => amounts[j] * (energies[j] + x[j + 1] - Log(amounts.Sum()))),
            Dot([1, 2, 2, 0, 0, 1, 0, 0, 0, 1], amounts) - 2, Dot([0, 0, 0, 1, 2, 1, 1, 0, 0, 0], amounts) - 1,
            Dot([0, 0, 1, 0, 0, 0, 1, 1, 2, 1], amounts) - 1,
        ];
    }
}
