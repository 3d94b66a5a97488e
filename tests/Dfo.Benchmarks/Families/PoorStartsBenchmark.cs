using Dfo.Benchmarks.Peers;
using Dfo.Curvature;
using Dfo.Problems;
using MathNet.Numerics.LinearAlgebra;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// Fits with poles, saturation and several exponentials, started at all ones, with true values from 0.05 to 50. Each
/// is run without bounds and within [0, 100]; MINPACK takes no bounds, so its unbounded runs serve for both.
/// </summary>
internal sealed class PoorStartsBenchmark : FamilyBenchmark
{
    private const int EachModel = 4, Rows = 30;
    private const double Noise = 0.003;

    private static readonly (string Name, int Size, Func<double[], double, double> Y)[] Models =
    [
        ("pole-square", 3, (b, t) => b[0] * t * t + b[1] / (b[2] + t * t)),
        ("pole-line", 4, (b, t) => b[0] + b[1] * t + b[2] / (b[3] + t)),
        ("pole-rational", 4, (b, t) => (b[0] + b[1] * t) / (1 + b[2] * t + b[3] * t * t)),
        ("pole-resonance", 3, (b, t) => b[0] / Sqrt(Squares(b[1] - t * t, b[2] * t))),
        ("saturation-rate", 2, (b, t) => b[0] * t / (b[1] + t)),
        ("saturation-rise", 3, (b, t) => b[0] * (1 - Exp(-b[1] * t)) + b[2]),
        ("saturation-tanh", 3, (b, t) => b[0] * Tanh(b[1] * t) + b[2] * t),
        ("saturation-logistic", 3, (b, t) => b[0] / (1 + b[1] * Exp(-b[2] * t))),
        ("exponentials-offset", 3, (b, t) => b[0] * Exp(-b[1] * t) + b[2]),
        ("exponentials-two", 4, (b, t) => b[0] * Exp(-b[1] * t) + b[2] * Exp(-b[3] * t)),
        ("exponentials-pulse", 4, (b, t) => b[0] * Exp(-t / b[1]) + b[2] * t * Exp(-t / b[3])),
        ("exponentials-three", 6, (b, t) => b[0] * Exp(-b[1] * t) + b[2] * Exp(-b[3] * t) + b[4] * Exp(-b[5] * t)),
    ];

    public override string Name => "poor-starts";

    public override string Summary => "Fits from all ones, without and with bounds, beside MINPACK's live lmdif";

    protected override bool Measure()
    {
        TestProblem[] fits = [.. Enumerable.Range(0, EachModel * Models.Length).Select(index => Member(Seed, index))];
        var free = Race(Name, fits, LivePeers.Lmdif);
        bool met = Meets(free, 0.75);

        Console.WriteLine("With bounds, which should cost no more:");
        var bounded = Race(Name, fits.Select(Bounded), null, free with { Rows = free.Of(LivePeers.Lmdif.Name) });
        return met && Ratios(bounded).Zip(Ratios(free)).All(pair => pair.First <= pair.Second);
    }

    private static TestProblem Bounded(TestProblem fit) =>
        fit with { Region = Polyhedron.Create(fit.Size, Constant(fit.Size, 0), Constant(fit.Size, 100), null) };

    public static TestProblem Member(int seed, int index)
    {
        var random = Draws.For(seed, index);
        var (name, n, y) = Models[index / EachModel];
        double[] truth = Entries(n, _ => random.Size(0.05, 50));
        double[] times = Entries(Rows, i => 0.02 * Pow(500, i / (double)Rows));
        var clean = Predict(truth);

        // Noise that no change of the values can imitate leaves the least sum exactly at the true values.
        var slopes = Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, n).Select(j =>
            Predict([.. truth.Select((b, k) => k == j ? b * (1 + 1e-5) : b)])
            - Predict([.. truth.Select((b, k) => k == j ? b * (1 - 1e-5) : b)]))).QR().Q;
        var noise = Gaussian(Rows, 1, random).Column(0) * (Noise * clean.L2Norm() / Sqrt(Rows));
        noise -= slopes * slopes.TransposeThisAndMultiply(noise);
        var measured = clean + noise;
        return new TestProblem($"{name}-{index % EachModel}", "", Constant(n, 1), null) { Minimum = noise * noise }
            .AsFit(b => [.. Predict(b) - measured], Loss.Squares);

        Vector<double> Predict(double[] b) => Vector<double>.Build.Dense(Rows, i => y(b, times[i]));
    }
}
