using Dfo.Curvature;
using Dfo.Problems.MoreWild;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Problems;

/// <summary>Small problems for trying the optimizer and the curvature check.</summary>
internal static class ClassicProblems
{
    public static IReadOnlyList<TestProblem> All { get; } =
    [
        Create("rosenbrock", "Rosenbrock's curved valley, 100(y − x²)² + (1 − x)²",
            x => Squares(MoreWildFunctions.Rosenbrock(x)),
            [-1.2, 1], [1, 1], 0),
        Create(
            "saddle",
            "x² + y² − 4xy + x⁴ + y⁴ from its saddle, where both axes lead uphill",
            x => Squares(x) - 4 * x[0] * x[1] + Fourth(x[0]) + Fourth(x[1]),
            [0, 0], [Sqrt(0.5), Sqrt(0.5)], -0.5),
        Create(
            "narrow-saddle",
            "(9x − y)(11x − y) + x⁴/2 from its saddle, where only a narrow wedge leads downhill",
            x => (9 * x[0] - x[1]) * (11 * x[0] - x[1]) + Fourth(x[0]) / 2,
            [0, 0], [1, 10], -0.5),
        Create(
            "dead-point",
            "−xy on the unit box, from the corner where releasing one bound gains nothing",
            x => -x[0] * x[1],
            [0, 0], [1, 1], -1) with { Region = Polyhedron.Create(2, [0, 0], [1, 1], null) },
        Create("sphere", "x² + y² + z²", x => Squares(x), [1, 2, 3], [0, 0, 0], 0),
        Create(
            "beale",
            "Beale's function, a flat valley between steep walls",
            x => Squares(1.5 - x[0] * (1 - x[1]), 2.25 - x[0] * (1 - Square(x[1])), 2.625 - x[0] * (1 - Cube(x[1]))),
            [1, 1], [3, 0.5], 0),
        Create(
            "himmelblau",
            "Himmelblau's function, with four minima and four saddles",
            x => Squares(x[0] * x[0] + x[1] - 11, x[0] + x[1] * x[1] - 7),
            [0, 0], [3, 2], 0),
        Create(
            "wood",
            "Wood's function, whose valley passes close to a saddle",
            x => 100 * Square(x[1] - x[0] * x[0]) + 90 * Square(x[3] - x[2] * x[2]) + Squares(1 - x[0], 1 - x[2])
                + 10 * Square(x[1] + x[3] - 2) + 0.1 * Square(x[1] - x[3]),
            [-3, -1, -3, -1], [1, 1, 1, 1], 0),
        Create(
            "branin",
            "Branin's function in its box, with three equal minima",
            x => Square(x[1] - 5.1 * Square(x[0] / Tau) + 5 * x[0] / PI - 6) + 10 * (1 - 1 / (8 * PI)) * Cos(x[0]) + 10,
            [2.5, 7.5], [PI, 2.275], 5 / (4 * PI)) with { Region = Polyhedron.Create(2, [-5, 0], [10, 15], null) },
    ];

    private static TestProblem Create(
        string name, string description, Func<double[], double> objective, double[] start,
        double[] solution, double minimum) =>
        new(name, description, start, objective) { Solution = solution, Minimum = minimum };
}
