using MathNet.Numerics.LinearAlgebra;
using static Dfo.Problems.Formula;

namespace Dfo.Problems.Comparison;

/// <summary>What is done to a stationary point on curved constraints to make it hard to judge.</summary>
internal enum Twist
{
    Plain,
    ZeroMultipliers,
    OnBounds,
    Repeated,
    Rescaled,
    OffByAHair,
    Noisy,
    FiveDigits,
    Singular,
}

/// <summary>A random problem with a stationary point on curved constraints, where the truth is known.</summary>
/// <param name="Outputs">The objective, and then each constraint's value.</param>
/// <param name="X">The point.</param>
/// <param name="Limits">The range of each constraint.</param>
/// <param name="Lower">The lower bounds, at most 1 from the point; the upper ones are 1 above it.</param>
/// <param name="Prices">What loosening each constraint gains, or for an equality raising it.</param>
/// <param name="Lowest">The Lagrangian's lowest curvature on the critical cone; +∞ at a vertex.</param>
/// <param name="OwnLowest">The same for the objective's own Hessian.</param>
internal sealed record CurvedCase(
    Func<double[], double[]> Outputs, double[] X, (double Lower, double Upper)[] Limits, double[] Lower,
    double[] Prices, double Lowest, double OwnLowest)
{
    public double[] Upper => Array.ConvertAll(X, entry => entry + 1);

    /// <summary>
    /// In 2 to 8 variables, with 1 to 4 active constraints and one that is not. The reduced Hessian's lowest eigenvalue
    /// is ±0.01 to ±1, and the constraints bend so that the objective's own Hessian mostly has the other sign.
    /// </summary>
    public static CurvedCase Create(Twist twist, int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 9), m = random.Next(1, Math.Min(n, 4) + 1);
        int walls = twist == Twist.OnBounds ? random.Next(Math.Min(1, n - m), Math.Min(2, n - m) + 1) : 0;
        double lowest = twist == Twist.Singular ? 0 : Sign() * LogUniform(1e-2, 1);
        double[] x = Entries(n, _ => 4 * (random.NextDouble() - 0.5));

        // Each normal points inwards. The first rows are constraints, the rest lower bounds.
        var normals = Gaussian(m + walls, n, random) / Math.Sqrt(n);
        for (int j = 0; j < walls; j++) normals.SetRow(m + j, Entries(n, i => i == j + 1 ? 1 : 0));
        bool mayBeZero = twist is Twist.ZeroMultipliers or Twist.OnBounds;
        double[] multipliers = Entries(m + walls, _ => mayBeZero && random.Next(2) == 0 ? 0 : LogUniform(0.2, 5));
        int[] firm = [.. Enumerable.Range(0, m + walls).Where(j => multipliers[j] > 0)];
        var hessian = WithReducedSpectrum(Tangents(normals, firm));
        var bends = multipliers[..m].Select(multiplier => Symmetric()
            - (Matrix<double>.Build.DenseIdentity(n) * Math.Sign(lowest) * LogUniform(0.5, 3))).ToArray();
        var lagrangian = Piece(Vector<double>.Build.Dense(n), hessian);
        var rows = bends.Select((bend, j) => Piece(normals.Row(j), bend)).ToArray();

        int[] sources = [.. Enumerable.Range(0, twist == Twist.Repeated ? 2 * m : m).Select(k => k % m)];
        double[] levels = Entries(m + 1, _ => random.Next(3) == 0 ? 0 : Sign() * random.Next(1, 10));
        bool[] isEquality = [.. multipliers.Select(multiplier => multiplier > 0 && random.Next(3) == 0)];
        double[] factors = [.. sources.Select(_ => Sign() * (twist == Twist.Rescaled ? Math.Pow(1e8, Sign()) : 1))];
        double noise = twist == Twist.Noisy ? LogUniform(1e-12, 1e-5) : 0;
        double hair = twist == Twist.OffByAHair ? LogUniform(1e-12, 1e-6) : 0;
        var own = bends.Select((bend, j) => bend * multipliers[j]).Aggregate(hessian, (sum, term) => sum + term);
        return new CurvedCase(
            Evaluate,
            [.. x.Select(entry => entry + (hair * Sign()))],
            [.. sources.Select(Limit), (double.NegativeInfinity, 1)],
            [.. x.Select((entry, i) => i < walls ? entry : entry - 1)],
            [.. sources.Select(Price), 0],
            twist == Twist.Singular && firm.Length < n ? 0 : OnCone(hessian, normals, firm),
            OnCone(own, normals, firm));

        double Sign() => (2 * random.Next(2)) - 1;

        double LogUniform(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        Matrix<double> Symmetric() => Gaussian(n, n, random) is var g ? (g + g.Transpose()) / (4 * Math.Sqrt(n)) : g;

        Matrix<double> WithReducedSpectrum(Matrix<double>? basis)
        {
            var matrix = 2 * Symmetric();
            if (basis is null) return matrix;
            int k = basis.ColumnCount;
            var axes = basis * Rotation(k, random);
            var planted = Matrix<double>.Build.DenseOfDiagonalArray(
                Entries(k, i => i == 1 ? lowest : LogUniform(Math.Max(lowest, 0.03), 10)));
            return matrix + (axes * (planted - (axes.Transpose() * matrix * axes)) * axes.Transpose());
        }

        Func<Vector<double>, double> Piece(Vector<double> slope, Matrix<double> bend)
        {
            var waves = Gaussian(2, n, random) * (LogUniform(0.5, 2) / Math.Sqrt(n));
            double[] phases = Entries(2, _ => Math.Tau * random.NextDouble());
            return d => (slope * d) + (d * bend * d / 2) + (waves * d).Zip(phases, PlantedCase.BeyondSecondOrder).Sum();
        }

        // Of repeats, the first has the whole price.
        double Price(int j, int k) =>
            k != j ? 0 : multipliers[j] / (isEquality[j] ? -factors[k] : Math.Abs(factors[k]));

        (double, double) Limit(int j, int k) => (
            isEquality[j] || factors[k] > 0 ? factors[k] * levels[j + 1] : double.NegativeInfinity,
            isEquality[j] || factors[k] < 0 ? factors[k] * levels[j + 1] : double.PositiveInfinity);

        double[] Evaluate(double[] point)
        {
            var d = Vector<double>.Build.Dense(n, i => point[i] - x[i]);
            double[] rises = [.. rows.Select(row => row(d)), .. d.Take(walls)];
            double[] exact =
            [
                levels[0] + lagrangian(d) + Dot(multipliers, rises),
                .. sources.Select((j, k) => factors[k] * (levels[j + 1] + rises[j])),
                d * d,
            ];
            return [.. exact.Select((value, k) => twist == Twist.FiveDigits
                ? PlantedCase.Printed(value, 5)
                : value + (noise * PlantedCase.Scatter(point, seed + k)))];
        }
    }

    /// <summary>The minimum on a cone is an eigenvector on one of its faces.</summary>
    public static double OnCone(Matrix<double> hessian, Matrix<double> normals, int[] firm)
    {
        int[] loose = [.. Enumerable.Range(0, normals.RowCount).Except(firm)];
        double lowest = double.PositiveInfinity;
        for (int face = 0; face < 1 << loose.Length; face++)
        {
            if (Tangents(normals, [.. firm, .. loose.Where((_, k) => (face >> k) % 2 == 1)]) is not { } basis) continue;
            var evd = (basis.Transpose() * hessian * basis).Evd(Symmetricity.Symmetric);
            for (int k = 0; k < basis.ColumnCount; k++)
            {
                var slopes = normals * (basis * evd.EigenVectors.Column(k));
                if (slopes.Minimum() > -1e-10 || slopes.Maximum() < 1e-10)
                    lowest = Math.Min(lowest, evd.EigenValues[k].Real);
            }
        }

        return lowest;
    }

    /// <summary>An orthonormal basis of the directions along these rows; null if there are none.</summary>
    private static Matrix<double>? Tangents(Matrix<double> normals, int[] rows)
    {
        int n = normals.ColumnCount;
        if (rows.Length == 0) return Matrix<double>.Build.DenseIdentity(n);
        if (rows.Length == n) return null;
        return Matrix<double>.Build.DenseOfRowVectors(rows.Select(j => normals.Row(j))).Svd().VT
            .SubMatrix(rows.Length, n - rows.Length, 0, n).Transpose();
    }
}
