using static Dfo.Problems.Cutest.HyperDual;

namespace Dfo.Problems.Cutest;

/// <summary>CUTEst problems that are one formula in a few variables.</summary>
internal static class SmallProblems
{
    public static CutestProblem[] All =>
    [
        new("ALLINITU", "Gould's problem with every kind of term", [0, 0, 0, 0], AllInIt),
        new("DENSCHND", "Dennis and Schnabel's three polynomial equations", [10, 10, 10], x => Squares(
            Square(x[0]) + Pow(x[1], 3) - Pow(x[2], 4),
            2 * x[0] * x[1] * x[2],
            2 * x[0] * x[1] - 3 * x[1] * x[2] + x[0] * x[2])),
        new("DENSCHNE", "Dennis and Schnabel's three separate equations", [2, 3, -8],
            x => Squares(x[0], x[1] + Square(x[1]), Exp(x[2]) - 1)),
        new("ENGVAL2", "Engvall's five equations in three variables", [1, 2, 0], x => Squares(
            Squares(x) - 1,
            Squares(x[0], x[1], x[2] - 2) - 1,
            x[0] + x[1] + x[2] - 1,
            x[0] + x[1] - x[2] + 1,
            Pow(x[0], 3) + 3 * Square(x[1]) + Square(5 * x[2] - x[0] + 1) - 36)),
        new("HAIRY", "Toint's valley among sharp hills", [-5, -7], Hairy),
        new("LOGHAIRY", "The logarithm of Toint's valley among sharp hills", [-500, -700],
            x => Log((100 + Hairy(x)) / 100)),
        new("HEART6LS", "The dipole model of the heart, in six variables", [0, 0, 1, 1, 1, 1], x => Heart(
            [x[0], -0.816 - x[0], x[1], -0.017 - x[1], .. x[2..]],
            [-0.816, -0.017, -1.826, -0.754, -4.839, -3.259, -14.023, 15.467])),
        new("HEART8LS", "The dipole model of the heart, in eight variables", [0, 1, 0, 1, 1, 1, 1, 1], x => Heart(
            x, [-0.69, -0.044, -1.57, -1.31, -2.65, 2, -12.6, 9.48])),
        new("HELIX", "Fletcher and Powell's helical valley", [-1, 0, 0], x => Squares(
            10 * (x[2] - 10 * 0.15915494 * Atan2(x[1], x[0])), 10 * (Sqrt(Squares(x[0], x[1])) - 1), x[2])),
        new("HIMMELBB", "Himmelblau's squared product", [-1.2, 1],
            x => Square(x[0] * x[1] * (1 - x[0]) * (1 - x[1] - x[0] * Pow(1 - x[0], 5)))),
        new("HIMMELBG", "Himmelblau's damped quadratic", [0.5, 0.5],
            x => (2 * Square(x[0]) + 3 * Square(x[1])) * Exp(-x[0] - x[1])),
        new("HUMPS", "Toint's bowl covered with humps", [-506, -506.2],
            x => Square(Sin(20 * x[0]) * Sin(20 * x[1])) + 0.05 * Squares(x)),
    ];

    private static HyperDual AllInIt(HyperDual[] x) =>
        x[2] - 1 + Squares(x[0], x[1], x[2] + x[3]) + 2 * Square(Sin(x[2])) + Square(x[0] * x[1]) + x[3] - 3 + Squares(
            x[3] - 1,
            Square(x[1]),
            Squares(x[2], x[3] + x[0]),
            x[0] - 4 + Squares(Sin(x[3]), x[1] * x[2]),
            Square(Sin(x[3])));

    private static HyperDual Hairy(HyperDual[] x) =>
        30 * Square(Sin(7 * x[0]) * Cos(7 * x[1]))
            + 100 * Sqrt(0.01 + Square(x[0] - x[1])) + 100 * Sqrt(0.01 + Square(x[0]));

    /// <summary>
    /// With complex a, b, t and u, the real and imaginary parts of a·tᵏ + b·uᵏ are measured for k = 0 to 3.
    /// </summary>
    private static HyperDual Heart(HyperDual[] x, double[] measured)
    {
        HyperDual sum = 0;
        (HyperDual Real, HyperDual Imaginary) a = (x[0], x[2]), b = (x[1], x[3]);
        for (int k = 0; k < 4; k++)
        {
            sum += Squares(a.Real + b.Real - measured[2 * k], a.Imaginary + b.Imaginary - measured[2 * k + 1]);
            a = (a.Real * x[4] - a.Imaginary * x[6], a.Real * x[6] + a.Imaginary * x[4]);
            b = (b.Real * x[5] - b.Imaginary * x[7], b.Real * x[7] + b.Imaginary * x[5]);
        }

        return sum;
    }
}
