using Dfo.Curvature.Constrained;
using Dfo.Curvature.Factorizations;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Thomson;

/// <summary>
/// Thomson's problem: charges on the unit sphere with the least energy Σ 1/‖xₖ − xₘ‖. The variables are the charges'
/// coordinates, three at a time. As in Morrow's form (9), three more constraints remove the sphere's rotations: the
/// first charge is on the first axis, and the second in the plane of the first two.
/// </summary>
public static class ThomsonProblem
{
    private static readonly int[] Pinned = [1, 2, 5];

    /// <summary>The problem, with gradients, for any number of charges from 2 on.</summary>
    public static EqualityProblem Problem { get; } = new()
    {
        Objective = Energy,
        Gradient = Gradient,
        Constraints = x => [.. Charges(x).Select(OffSphere), .. Pinned.Select(i => x[i])],
        Jacobian = Jacobian,
    };

    /// <summary>The minimizer for 4 charges.</summary>
    public static double[] Tetrahedron() => Place([1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1]);

    /// <summary>The minimizer for 6 charges.</summary>
    public static double[] Octahedron() => Place(Cycles([1, 0, 0], [-1, 0, 0]));

    /// <summary>A saddle for 8 charges: twisting one face lowers the energy.</summary>
    public static double[] Cube() => Place([.. Enumerable.Range(0, 24).Select(i => (((i / 3) >> (i % 3)) & 1) - 0.5)]);

    /// <summary>The minimizer for 12 charges.</summary>
    public static double[] Icosahedron()
    {
        double golden = (1 + Math.Sqrt(5)) / 2;
        return Place(Cycles([0, 1, golden], [0, 1, -golden], [0, -1, golden], [0, -1, -golden]));
    }

    /// <summary>
    /// Makes charges feasible: moves each onto the sphere, and turns them together. If the first two are antipodal,
    /// which would leave a rotation free, the second changes places with the charge most nearly perpendicular.
    /// </summary>
    /// <exception cref="ArgumentException">A charge is at the centre or not finite, or all lie on one line.</exception>
    public static double[] Place(double[] x)
    {
        var charges = Charges(x).Select(charge => Vector<double>.Build.Dense(charge).Normalize(2)).ToArray();
        if (!charges.All(charge => Math.Abs(charge.L2Norm() - 1) < 1e-9))
            throw new ArgumentException("Every charge must be finite and away from the centre.");
        if (Math.Abs(charges[0] * charges[1]) > 0.999)
        {
            int best = Enumerable.Range(1, charges.Length - 1).MinBy(k => Math.Abs(charges[0] * charges[k]));
            (charges[1], charges[best]) = (charges[best], charges[1]);
        }

        var qr = Matrix<double>.Build.DenseOfColumnVectors(charges[..2])
            .QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Full);
        if (Math.Abs(qr.R[1, 1]) < 1e-9)
            throw new ArgumentException("The charges lie on one line, so no plane can be fixed.");
        double[] placed = [.. charges.SelectMany(charge => charge * qr.Q)];
        foreach (int i in Pinned) placed[i] = 0;
        return placed;
    }

    /// <summary>The energy of the charges, on the sphere or off it.</summary>
    /// <exception cref="ArgumentException">The length of x is not a multiple of 3, or is below 6.</exception>
    public static double Energy(double[] x) => Pairs(x).Sum(pair => 1 / pair.Distance);

    private static double OffSphere(double[] charge) => (Vectors.Dot(charge, charge) - 1) / 2;

    private static double[] Gradient(double[] x)
    {
        double[] gradient = new double[x.Length];
        foreach (var (k, m, distance) in Pairs(x))
        {
            for (int axis = 0; axis < 3; axis++)
            {
                double force = (x[k + axis] - x[m + axis]) / (distance * distance * distance);
                gradient[k + axis] -= force;
                gradient[m + axis] += force;
            }
        }

        return gradient;
    }

    private static Matrix<double> Jacobian(double[] x)
    {
        int count = Count(x);
        var jacobian = Matrix<double>.Build.Dense(count + Pinned.Length, x.Length);
        for (int i = 0; i < x.Length; i++) jacobian[i / 3, i] = x[i];
        for (int k = 0; k < Pinned.Length; k++) jacobian[count + k, Pinned[k]] = 1;
        return jacobian;
    }

    private static IEnumerable<(int First, int Second, double Distance)> Pairs(double[] x) =>
        from k in Enumerable.Range(0, Count(x))
        from m in Enumerable.Range(0, k)
        select (3 * k, 3 * m, Vectors.Distance(x.AsSpan(3 * k, 3), x.AsSpan(3 * m, 3)));

    private static double[][] Charges(double[] x) =>
        [.. Enumerable.Range(0, Count(x)).Select(k => x[(3 * k)..((3 * k) + 3)])];

    private static double[] Cycles(params double[][] points) =>
        [.. Enumerable.Range(0, 3).SelectMany(turn => points.SelectMany(point => point[turn..].Concat(point[..turn])))];

    private static int Count(double[] x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return x.Length >= 6 && x.Length % 3 == 0
            ? x.Length / 3
            : throw new ArgumentException(
                $"Thomson's problem needs three coordinates for each of two or more charges, not {x.Length} numbers.");
    }
}
