using static Dfo.Problems.Cutest.HyperDual;

namespace Dfo.Problems.Cutest;

/// <summary>CUTEst problems that are defined for many sizes. Indices count from 0.</summary>
internal static class StructuredProblems
{
    private static readonly int[] SparseStrides = [1, 2, 3, 5, 7, 11];

    public static CutestProblem[] All =>
    [
        new("BRYBND", "Broyden's banded equations", Formula.Constant(10, 1),
            x => Squares(x.Length, i => BroydenBanded(x, i))),
        .. Enumerable.Range(0, 12).Select(DixonMaany),
        new("FMINSURF", "A minimal surface with a free boundary", [.. Enumerable.Range(0, 16).Select(SurfaceStart)],
            MinimalSurface),
        new("FREUROTH", "Freudenstein and Roth's equations, chained", [0.5, -2, .. new double[8]],
            x => Sum(1, x.Length - 1, i => Squares(
                x[i - 1] - 13 + ((5 - x[i]) * x[i] - 2) * x[i], x[i - 1] - 29 + ((1 + x[i]) * x[i] - 14) * x[i]))),
        MatrixRoot("MSQRTALS", "The square root of a dense matrix", 2, bandwidth: 1),
        MatrixRoot("MSQRTBLS", "The square root of a dense matrix, with one entry zero", 3, bandwidth: 2, zero: 6),
        MatrixRoot("SPMSRTLS", "The tridiagonal square root of a matrix", 10, bandwidth: 1),
        new("PENALTY3", "Gill, Murray and Pitfield's dense penalty function",
            Formula.Entries(50, i => i % 2 == 1 ? 1 : -1), Penalty),
        new("SCOSINE", "Gould's chain of cosines, badly scaled",
            Formula.Entries(10, i => 1 / CosineScale(i - 1)), x => Sum(
                1, x.Length - 1, i => Cos(Square(CosineScale(i - 1) * x[i - 1]) - 0.5 * CosineScale(i) * x[i]))),
        new("SINQUAD", "Gould's sines and squares", Formula.Constant(50, 0.1),
            x => Pow(x[0] - 1, 4) + Square(Square(x[^1]) - Square(x[0]))
                + Sum(1, x.Length - 2, i => Square(x[i]) - Square(x[0]) + Sin(x[i] - x[^1]))),
        new("SPARSINE", "Gould's sparse sums of sines", Formula.Constant(10, 0.5), x => Sum(
            1, x.Length, i => 0.5 * i * Square(Sum(0, 5, k => Sin(x[(SparseStrides[k] * i - 1) % x.Length]))))),
        new("VAREIGVL", "Auchmuty's variational eigenvalue", [.. Formula.Constant(9, 1), 0], VariationalEigenvalue),
    ];

    private static double CosineScale(int i) => Math.Exp(i / 9.0 * 12);

    /// <summary>
    /// In the middle rows CUTEst exchanges the cubes and the squares of the diagonal and the lower band.
    /// </summary>
    private static HyperDual BroydenBanded(HyperDual[] x, int i)
    {
        bool isMiddle = i >= 5 && i < x.Length - 2;
        var lower = Sum(Math.Max(0, i - 5), i - 1, j => x[j] + Pow(x[j], isMiddle ? 3 : 2));
        var upper = i + 1 < x.Length ? x[i + 1] + Square(x[i + 1]) : 0;
        return 2 * x[i] + 5 * Pow(x[i], isMiddle ? 2 : 3) - lower - upper;
    }

    /// <summary>Versions A to L: four sets of weights for each of three powers of i/n.</summary>
    private static CutestProblem DixonMaany(int version)
    {
        const int Third = 5, Size = 3 * Third;
        double weight = (version % 4) switch { 1 => 0.0625, 3 => 0.26, _ => 0.125 };
        double chainWeight = version % 4 == 0 ? 0 : weight;
        char letter = (char)('A' + version);
        return new($"DIXMAAN{letter}", $"Dixon and Maany's problem, version {letter}", Formula.Constant(Size, 2), x => 1
            + Sum(0, Size - 1, i => Ramp(i) * Square(x[i]))
            + chainWeight * Squares(Size - 1, i => x[i] * (x[i + 1] + Square(x[i + 1])))
            + weight * Squares(2 * Third, i => x[i] * Square(x[i + Third]))
            + weight * Sum(0, Third - 1, i => Ramp(i) * x[i] * x[i + 2 * Third]));

        double Ramp(int i) => Math.Pow((i + 1.0) / Size, version / 4);
    }

    private static double SurfaceStart(int k) =>
        k % 4 is 0 or 3 || k / 4 is 0 or 3 ? 1 + 8.0 * (k % 4) / 3 + 4.0 * (k / 4) / 3 : 0;

    private static HyperDual MinimalSurface(HyperDual[] x) => Square(Sum(0, 15, k => x[k])) / 256 + Sum(0, 8, cell =>
    {
        int k = cell % 3 + 4 * (cell / 3);
        return Sqrt(1 + 4.5 * Squares(x[k] - x[k + 5], x[k + 1] - x[k + 4])) / 9;
    });

    /// <summary>
    /// X² = B², where the entries of B within its band are sin(k²), row by row, but for one that may be zero.
    /// </summary>
    private static CutestProblem MatrixRoot(string name, string description, int order, int bandwidth, int zero = -1)
    {
        List<int> band =
            [.. Enumerable.Range(0, order * order).Where(k => Math.Abs(k / order - k % order) <= bandwidth)];
        double[] sines = Formula.Entries(band.Count, k => Math.Sin(k * k));
        double[] root = [.. sines.Select((sine, k) => k == zero ? 0 : sine)];
        var target = Squared(Array.ConvertAll(root, entry => (HyperDual)entry));
        return new(name, description, [.. root.Zip(sines, (entry, sine) => entry - 0.8 * sine)], x => Squares(
            [.. Squared(x).Zip(target, (entry, wanted) => entry - wanted)]));

        HyperDual[] Squared(HyperDual[] entries)
        {
            var square = new HyperDual[order * order];
            foreach (var (a, left) in band.Index())
            {
                foreach (var (b, right) in band.Index())
                {
                    if (left % order == right / order)
                        square[left - left % order + right % order] += entries[a] * entries[b];
                }
            }

            return square;
        }
    }

    private static HyperDual Penalty(HyperDual[] x)
    {
        int n = x.Length;
        var r = Squares(n - 2, i => x[i] + 2 * x[i + 1] + 10 * x[i + 2] - 1);
        var s = Squares(n - 2, i => 2 * x[i] + x[i + 1] - 3);
        return 0.001 * (1 + r * Exp(x[^1]) + s * Exp(x[^2]) + r * s)
            + Square(Sum(0, n - 1, i => Square(x[i]) - n)) + Squares(n / 2, i => x[i] - 1);
    }

    /// <summary>The last variable is the eigenvalue of a banded matrix, and the others are its eigenvector.</summary>
    private static HyperDual VariationalEigenvalue(HyperDual[] x)
    {
        const int HalfBandwidth = 4;
        int n = x.Length - 1;
        return Pow(Squares(x[..n]), 1.5) / 1.5 + 0.5 * Squares(n, i => -x[n] * x[i] + Sum(
            Math.Max(0, i - HalfBandwidth),
            Math.Min(n - 1, i + HalfBandwidth),
            j => Math.Sin((i + 1) * (j + 1)) * Math.Exp(-(double)(j - i) * (j - i) / (n * n)) * x[j]));
    }
}
