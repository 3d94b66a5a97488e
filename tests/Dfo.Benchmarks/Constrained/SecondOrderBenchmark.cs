using Dfo.Curvature.Constrained;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Constrained;

namespace Dfo.Benchmarks.Constrained;

internal sealed class SecondOrderBenchmark : IBenchmark
{
    public string Name => "second-order";

    public string Summary => "The time of Morrow's five tests relative to the inertia test; sizes may follow";

    // The inertia test shares the others' QR of A for its margin, which the paper's does not pay for. So the last
    // column sets implicit Cholesky, margin and all, against the bare LDLt of the KKT matrix.
    public bool Run(string[] arguments)
    {
        var methods = Enum.GetValues<SecondOrderMethod>();
        Console.WriteLine($"{"N",5}{"M",6}{"inertia, ms",13}"
            + $"{string.Concat(methods[..^1].Select(method => $"{method,17}"))}{"Cholesky/bare",15}");
        bool met = true;
        foreach (int n in arguments.Length > 0 ? arguments.Select(int.Parse) : [100, 500, 2000])
        {
            foreach (int m in (int[])[n / 4, n / 2, 3 * n / 4, 9 * n / 10])
            {
                var (h, a, _) = MorrowCase.Create(new Random(n + m), n, m, n - (m / 2));
                double[] times = Clock.Best([
                    .. methods.Select(
                        method => (Action)(() => Require(NullSpaceCheck.Run(h, a, new() { Method = method })))),
                    () => Ldlt.FactorInPlace(LagrangianSystem.KktMatrix(DenseBlock.From(h), DenseBlock.From(a)
                        .Transpose()))]);
                double inertia = times[^2];
                string ratios = string.Concat(times[..^2].Select(time => $"{time / inertia,17:f2}"));
                Console.WriteLine($"{n,5}{m,6}{inertia,13:f2}{ratios}{times[0] / times[^1],15:f2}");
                met &= 4 * m < 3 * n || times[0] <= inertia;
            }
        }

        Console.WriteLine($"Target: Cholesky <= 1 where M >= 0.75 N: {(met ? "met" : "missed")}.");
        return met;
    }

    private static void Require(NullSpaceResult result)
    {
        if (!result.StrictlyPositive) throw new InvalidOperationException($"A positive case was called {result}");
    }
}
