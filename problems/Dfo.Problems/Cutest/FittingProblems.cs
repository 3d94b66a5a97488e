using static Dfo.Problems.Cutest.HyperDual;
using static Dfo.Problems.Cutest.Measurements;

namespace Dfo.Problems.Cutest;

/// <summary>CUTEst problems that fit a model to data by least squares.</summary>
internal static class FittingProblems
{
    public static CutestProblem[] All =>
    [
        new("BIGGS6", "Biggs's fit of three exponentials", [1, 2, 1, 1, 1, 1],
            x => Squares(13, i => Biggs(x, -0.1 * (i + 1)))),
        new("BOX3", "Box's fit of two exponentials", [0, 10, 1], x => Squares(10, i => Box(x, -0.1 * (i + 1)))),
        new("EXPFIT", "An exponential fitted to a line", [0, 0],
            x => Squares(10, i => x[0] * Exp(0.25 * (i + 1) * x[1]) - 0.25 * (i + 1))),
        new("GROWTHLS", "A fit to the growth in Gaussian elimination", [100, 0, 0], x => Squares(
            12, i => x[0] * Exp(Math.Log(GrowthSizes[i]) * (x[1] + Math.Log(GrowthSizes[i]) * x[2])) - Growth[i])),
        new("GULF", "The Gulf research and development problem", [5, 2.5, 0.15],
            x => Squares(99, i => Gulf(x, 0.01 * (i + 1)))),
        new("HATFLDD", "Hatfield's exponential fit to 10 points", [1, -1, 0],
            x => Squares(10, i => Hatfield(x, HatfieldTimes[i]) + HatfieldD[i])),
        new("HATFLDE", "Hatfield's exponential fit to 21 points", [1, -1, 0],
            x => Squares(21, i => Hatfield(x, (6 + i) / 20.0) + HatfieldE[i])),
        new("KOWOSB", "Kowalik and Osborne's enzyme reaction", [0.25, 0.39, 0.415, 0.39], x => Squares(
            11, i => Enzyme(x, EnzymeConcentrations[i]) - EnzymeRates[i])),
        new("MEYER3", "Meyer's thermistor", [0.02, 4000, 250],
            x => Squares(16, i => x[0] * Exp(x[1] / (50 + 5 * i + x[2])) - Thermistor[i])),
        new("OSBORNEA", "Osborne's fit of two exponentials", [0.5, 1.5, -1, 0.01, 0.02], x => Squares(
            33, i => x[0] + x[1] * Exp(-10 * i * x[3]) + x[2] * Exp(-10 * i * x[4]) - OsborneA[i])),
        new("OSBORNEB", "Osborne's fit of three peaks", [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5], x => Squares(
            65, i => Peaks(x, 0.1 * (i + 2)) - OsborneB[i])),
        new("VIBRBEAM", "Laser-Doppler measurements of a vibrating beam", [-3.5, 1, 0, 0, 1.7, 0, 0, 0], x => Squares(
            30, i => Beam(x, BeamPositions[i], BeamAngles[i]) - BeamVelocities[i])),
        new("WATSON", "Watson's polynomial for a differential equation", new double[12], x =>
            Squares(29, i => Watson(x, (i + 1) / 29.0)) + Squares(x[0], x[1] - Square(x[0]) - 1)),
        new("YFITU", "Angles and distance to a vibrating beam", [0.6, -0.6, 20], x => Squares(
            17, i => x[2] * Tan(x[0] * (1 - i / 16.0) + x[1] * (i / 16.0)) - BeamOffsets[i])),
    ];

    private static HyperDual Tan(HyperDual angle) => Sin(angle) / Cos(angle);

    private static HyperDual Cubic(HyperDual[] c, double t) => c[0] + t * (c[1] + t * (c[2] + t * c[3]));

    private static HyperDual Beam(HyperDual[] x, double position, double angle) =>
        Cubic(x[..4], position) * Cos(Cubic(x[4..], position) - angle);

    private static HyperDual Biggs(HyperDual[] x, double t) =>
        x[2] * Exp(t * x[0]) - x[3] * Exp(t * x[1]) + x[5] * Exp(t * x[4])
            - (Math.Exp(t) - 5 * Math.Exp(10 * t) + 3 * Math.Exp(4 * t));

    private static HyperDual Box(HyperDual[] x, double t) =>
        Exp(t * x[0]) - Exp(t * x[1]) - x[2] * (Math.Exp(t) - Math.Exp(10 * t));

    private static HyperDual Gulf(HyperDual[] x, double t) =>
        Exp(-Exp(x[2] * Log(Abs(25 + Math.Pow(-50 * Math.Log(t), 2.0 / 3) - x[1]))) / x[0]) - t;

    private static HyperDual Hatfield(HyperDual[] x, double t) => Exp(t * x[2]) - x[0] * Exp(t * x[1]);

    private static HyperDual Enzyme(HyperDual[] x, double u) => x[0] * u * (u + x[1]) / (u * (u + x[2]) + x[3]);

    private static HyperDual Peaks(HyperDual[] x, double t) =>
        x[0] * Exp(-t * x[4]) + Sum(1, 3, k => x[k] * Exp(-x[4 + k] * Square(t - x[7 + k])));

    private static HyperDual Watson(HyperDual[] x, double t) =>
        Sum(1, x.Length - 1, j => j * Math.Pow(t, j - 1) * x[j])
            - Square(Sum(0, x.Length - 1, j => Math.Pow(t, j) * x[j])) - 1;
}
