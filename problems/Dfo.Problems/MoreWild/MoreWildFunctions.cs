using Dfo.Problems.Cutest;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Problems.MoreWild;

/// <summary>
/// The residuals of the 22 functions behind Moré and Wild's problems. The first 18, with their measurements, are from
/// Moré, Garbow and Hillstrom (Testing unconstrained optimization software, 1981); the others are from CUTEr.
/// </summary>
internal static class MoreWildFunctions
{
    private static readonly double[] BardValues =
        [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39];

    // CUTEst's copy ends in 0.0624.
    private static readonly double[] EnzymeConcentrations =
        [4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625];

    public static double[] LinearFullRank(double[] x, int m)
    {
        double shift = 2 * x.Sum() / m + 1;
        return Entries(m, i => (i <= x.Length ? x[i - 1] : 0) - shift);
    }

    public static double[] LinearRankOne(double[] x, int m)
    {
        double moment = Sum(1, x.Length, j => j * x[j - 1]);
        return Entries(m, i => i * moment - 1);
    }

    public static double[] LinearRankOneWithZeros(double[] x, int m)
    {
        double moment = Sum(2, x.Length - 1, j => j * x[j - 1]);
        return Entries(m, i => i < m ? (i - 1) * moment - 1 : -1);
    }

    public static double[] Rosenbrock(double[] x) => [10 * (x[1] - x[0] * x[0]), 1 - x[0]];

    public static double[] HelicalValley(double[] x)
    {
        // On the plane x₁ = 0 the angle is Moré and Wild's, whichever the sign of x₂.
        double turns = x[0] != 0 ? Atan(x[1] / x[0]) / Tau + (x[0] < 0 ? 0.5 : 0) : x[1] != 0 ? 0.25 : 0;
        return [10 * (x[2] - 10 * turns), 10 * (Sqrt(Squares(x[0], x[1])) - 1), x[2]];
    }

    public static double[] PowellSingular(double[] x) =>
        [x[0] + 10 * x[1], Sqrt(5) * (x[2] - x[3]), Square(x[1] - 2 * x[2]), Sqrt(10) * Square(x[0] - x[3])];

    public static double[] FreudensteinRoth(double[] x) =>
        [x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1], x[0] - 29 + ((x[1] + 1) * x[1] - 14) * x[1]];

    public static double[] Bard(double[] x) =>
        Entries(15, i => BardValues[i - 1] - x[0] - i / ((16 - i) * x[1] + Min(i, 16 - i) * x[2]));

    public static double[] KowalikOsborne(double[] x) => Entries(11, i =>
    {
        double u = EnzymeConcentrations[i - 1];
        return Measurements.EnzymeRates[i - 1] - x[0] * u * (u + x[1]) / (u * (u + x[2]) + x[3]);
    });

    public static double[] Meyer(double[] x) =>
        Entries(16, i => x[0] * Exp(x[1] / (45 + 5 * i + x[2])) - Measurements.Thermistor[i - 1]);

    /// <summary>Fits the polynomial p with coefficients x to p′ = 1 + p².</summary>
    public static double[] Watson(double[] x) => [x[0], x[1] - x[0] * x[0] - 1, .. Entries(29, i =>
    {
        double t = i / 29.0, value = 0, slope = 0;
        for (int j = x.Length - 1; j >= 0; j--) (value, slope) = (value * t + x[j], slope * t + value);
        return slope - value * value - 1;
    })];

    public static double[] Box(double[] x) =>
        Entries(10, i => Exp(-0.1 * i * x[0]) - Exp(-0.1 * i * x[1]) - x[2] * (Exp(-0.1 * i) - Exp(-i)));

    public static double[] JennrichSampson(double[] x) => Entries(10, i => 2 + 2 * i - Exp(i * x[0]) - Exp(i * x[1]));

    public static double[] BrownDennis(double[] x) => Entries(20, i =>
    {
        double t = i / 5.0;
        return Squares(x[0] + t * x[1] - Exp(t), x[2] + x[3] * Sin(t) - Cos(t));
    });

    /// <summary>
    /// The errors of equal-weight quadrature at the nodes x, for the Chebyshev polynomials on [0, 1].
    /// </summary>
    public static double[] Chebyquad(double[] x) => Entries(x.Length, degree =>
    {
        double integral = degree % 2 == 0 ? -1.0 / (degree * degree - 1) : 0;
        return x.Average(node => Chebyshev(degree, 2 * node - 1)) - integral;
    });

    public static double[] BrownAlmostLinear(double[] x)
    {
        double excess = x.Sum() - (x.Length + 1);
        return [.. Entries(x.Length - 1, i => x[i - 1] + excess), x.Aggregate((a, b) => a * b) - 1];
    }

    public static double[] Osborne1(double[] x) => Entries(33, i =>
    {
        double t = 10 * (i - 1);
        return Measurements.OsborneA[i - 1] - x[0] - x[1] * Exp(-t * x[3]) - x[2] * Exp(-t * x[4]);
    });

    public static double[] Osborne2(double[] x) => Entries(65, i =>
    {
        double t = (i - 1) / 10.0;
        double peaks = Sum(1, 3, k => x[k] * Exp(-x[4 + k] * Square(t - x[7 + k])));
        return Measurements.OsborneB[i - 1] - x[0] * Exp(-t * x[4]) - peaks;
    });

    public static double[] Bdqrtic(double[] x) =>
    [
        .. Entries(x.Length - 4, i => 3 - 4 * x[i - 1]),
        .. Entries(x.Length - 4, i => Sum(1, 4, k => k * Square(x[i + k - 2])) + 5 * Square(x[^1])),
    ];

    public static double[] CubicValley(double[] x) =>
        [x[0] - 1, .. Entries(x.Length - 1, i => 10 * (x[i] - Cube(x[i - 1])))];

    public static double[] Mancino(double[] x) => Entries(x.Length, i => MancinoResidual(x.Length, i, x[i - 1]));

    public static double MancinoResidual(int n, int i, double variable) =>
        1400 * variable + Cube(i - 50) + Sum(1, n, j =>
        {
            double v = Sqrt(variable * variable + (double)i / j);
            var (sine, cosine) = SinCos(Log(v));
            return v * (Pow(sine, 5) + Pow(cosine, 5));
        });

    /// <summary>
    /// The dipole model of the heart: with complex a, b, t and u, a·tᵏ + b·uᵏ is measured for k = 0 to 3.
    /// </summary>
    public static double[] Heart8(double[] x)
    {
        System.Numerics.Complex a = new(x[0], x[2]), b = new(x[1], x[3]), t = new(x[4], x[6]), u = new(x[5], x[7]);
        List<double> residuals = [];
        (double, double)[] measured = [(-0.69, -0.044), (-1.57, -1.31), (-2.65, 2), (-12.6, 9.48)];
        foreach (var (real, imaginary) in measured)
        {
            residuals.AddRange((a + b).Real - real, (a + b).Imaginary - imaginary);
            (a, b) = (a * t, b * u);
        }

        return [.. residuals];
    }

    private static double Chebyshev(int degree, double t)
    {
        double previous = 1, current = t;
        for (int k = 1; k < degree; k++) (previous, current) = (current, 2 * t * current - previous);
        return current;
    }
}
