using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Running;
using Dfo.Spaces;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Problems.Formula;

namespace Dfo.Problems.Comparison;

/// <summary>A random stationary point on, near or between bounds and linear constraints, with mixed flags.</summary>
/// <param name="Objective">The function: exact, noisy or rounded to six digits.</param>
/// <param name="X">The point.</param>
/// <param name="Options">Its constraints, and sometimes a step, the noise, an ε or another order.</param>
/// <param name="Lowest">The lowest curvature on the critical cone; +∞ at a vertex.</param>
/// <param name="Guess">A model's Hessian: positive definite, and as close to the truth as that allows, or less.</param>
internal sealed record WalledCase(
    Func<double[], double> Objective, double[] X, CheckOptions Options, double Lowest, Matrix<double> Guess)
{
    public static WalledCase Create(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 8);
        double[] eigenvalues = Entries(n, i => i == 1 ? Sign() * LogUniform(1e-3, 1) : LogUniform(0.03, 10));
        var axes = Rotation(n, random);
        var hessian = axes * Matrix<double>.Build.DenseOfDiagonalArray(eigenvalues) * axes.Transpose();
        var waves = Gaussian(n + 1, n, random) * (LogUniform(0.5, 3) / Math.Sqrt(n));
        double[] phases = Entries(n + 1, _ => Math.Tau * random.NextDouble());
        double[] x = Entries(n, _ => 4 * (random.NextDouble() - 0.5));
        double level = random.Next(4) == 0 ? 0 : Sign() * LogUniform(0.1, 10), quartic = Sign() * random.NextDouble();
        int kind = random.Next(4);
        double noise = kind < 2 ? LogUniform(1e-10, 1e-3) : 0;

        double[] lower = Constant(n, double.NegativeInfinity), upper = Constant(n, double.PositiveInfinity);
        List<LinearConstraint> linear = [];
        List<double[]> normals = [];
        List<int> firm = [];
        var slope = Vector<double>.Build.Dense(n);
        for (int i = 0; i < n; i++)
        {
            if (random.Next(3) == 0) continue;
            double gap = random.Next(2) == 0 ? 0 : LogUniform(1e-7, 0.1);
            double width = random.Next(4) == 0 ? LogUniform(1e-3, 1) : double.PositiveInfinity;
            double side = Sign();
            double[] normal = Entries(n, j => j == i + 1 ? side : 0);
            if (random.Next(5) == 0)
            {
                normal = Gaussian(1, n, random).Row(0).Normalize(2).ToArray();
                linear.Add(new(normal, Dot(normal, x) - gap, Dot(normal, x) + width));
            }
            else
            {
                (lower[i], upper[i]) = side > 0 ? (x[i] - gap, x[i] + width) : (x[i] - width, x[i] + gap);
            }

            if (gap > 0) continue;
            if (random.Next(2) == 0)
            {
                firm.Add(normals.Count);
                slope += Vector<double>.Build.Dense(normal) * LogUniform(0.3, 10);
            }

            normals.Add(normal);
        }

        var options = new CheckOptions
        {
            Lower = lower,
            Upper = upper,
            Linear = linear,
            Seed = seed,
            H = random.Next(6) == 0 ? LogUniform(1e-4, 0.1) : null,
            Noise = kind == 0 && random.Next(2) == 0 ? noise : null,
            Nesa = new() { Order = (Order)random.Next(5), Epsilon = random.Next(6) == 0 ? LogUniform(1e-4, 0.1) : 0 },
        };
        var turned = (axes + (Gaussian(n, n, random) * LogUniform(1e-4, 0.3))).QR().Q;
        return new WalledCase(
            Evaluate,
            x,
            options,
            normals.Count == 0
                ? eigenvalues.Min()
                : CurvedCase.OnCone(hessian, Matrix<double>.Build.DenseOfRowArrays(normals), [.. firm]),
            turned * Matrix<double>.Build.DenseOfDiagonalArray([.. eigenvalues.Select(Math.Abs)]) * turned.Transpose());

        double Sign() => (2 * random.Next(2)) - 1;

        double LogUniform(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        double Evaluate(double[] point)
        {
            var d = Vector<double>.Build.Dense(n, i => point[i] - x[i]);
            double value = level + (slope * d) + (d * hessian * d / 2) + (quartic * Square(d * d))
                + (waves * d).Zip(phases, PlantedCase.BeyondSecondOrder).Sum()
                + (noise * PlantedCase.Scatter(point, seed));
            return kind == 2 ? PlantedCase.Printed(value, 6) : value;
        }
    }

    public bool IsWrong(CurvatureResult result) =>
        result.Verdict == (Lowest < -Options.Nesa.Epsilon ? Verdict.Nonnegative : Verdict.Negative);

    public CurvatureResult Check() => CurvatureCheck.AtPoint(Objective, X, Options);

    /// <summary>The check at the end of a run, whose model has the guess for its Hessian.</summary>
    public CurvatureResult CheckGuided()
    {
        var problem = new Problem(X, new() { Lower = Options.Lower, Upper = Options.Upper, Linear = Options.Linear });
        var evaluator = Scheduler.ForCheck(problem, Drivers.Blocking(Objective), default);
        var settings = new PointCheckSettings
        {
            Scale = Constant(X.Length, 1),
            Nesa = Options.Nesa,
            Noise = Options.Noise,
            Seed = Options.Seed,
            LooksAgain = true,
            Hessian = DenseBlock.From(Guess),
        };
        return PointCheck.RunAsync(evaluator, problem.Variables.Region, X, settings).AsTask().GetAwaiter().GetResult();
    }
}
