using System.Runtime.InteropServices;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Constrained;

namespace Dfo.Benchmarks.Constrained;

internal sealed partial class LdltBenchmark : IBenchmark
{
    private const string OpenBlas = "libopenblas.so.0";
    private const double Target = 3;

    public string Name => "ldlt";

    public string Summary => "Our LDLt against dsytrf from OpenBLAS on one thread";

    public bool Run(string[] arguments)
    {
        if (!NativeLibrary.TryLoad(OpenBlas, out _))
        {
            Console.Error.WriteLine($"This benchmark needs {OpenBlas}, from Debian's libopenblas0-serial.");
            return false;
        }

        SetThreads(1);
        Console.WriteLine(
            $"OpenBLAS uses its {Marshal.PtrToStringUTF8(CoreName())} kernels; OPENBLAS_CORETYPE chooses others.");
        Console.WriteLine($"{"matrix",-8}{"order",6}{"ours, ms",12}{"dsytrf, ms",12}{"ratio",8}  target");
        bool met = true;
        foreach (int n in (int[])[100, 500, 2000])
        {
            var random = new Random(n);
            var dense = new DenseBlock([.. Enumerable.Range(0, n * n).Select(_ => random.NextDouble() - 0.5)], n, n);
            var (h, a, _) = MorrowCase.Create(random, n, n / 2, 3 * n / 4);
            met &= Compare("random", dense);
            met &= Compare("KKT", LagrangianSystem.KktMatrix(DenseBlock.From(h), DenseBlock.From(a).Transpose()));
        }

        return met;
    }

    // Both sides pay for one copy of the matrix into storage that is already there.
    private static bool Compare(string kind, DenseBlock matrix)
    {
        int n = matrix.Rows, workSize = 128 * n;
        double[] storage = new double[n * n], work = new double[workSize];
        int[] pivots = new int[n];
        var copy = new DenseBlock(storage, n, n);
        double[] times = Clock.Best(
            () =>
            {
                matrix.CopyTo(copy);
                Ldlt.FactorInPlace(copy);
            },
            () =>
            {
                matrix.CopyTo(copy);
                Dsytrf((byte)'L', n, storage, n, pivots, work, workSize, out int info, 1);
                if (info != 0) throw new InvalidOperationException($"dsytrf returned {info}.");
            });
        Console.WriteLine($"{kind,-8}{n,6}{times[0],12:f3}{times[1],12:f3}{times[0] / times[1],8:f2}  <= {Target}");
        return times[0] <= Target * times[1];
    }

    [LibraryImport(OpenBlas, EntryPoint = "dsytrf_")]
    private static partial void Dsytrf(
        in byte triangle, in int n, Span<double> a, in int stride, Span<int> pivots, Span<double> work, in int workSize,
        out int info, nuint length);

    [LibraryImport(OpenBlas, EntryPoint = "openblas_set_num_threads")]
    private static partial void SetThreads(int count);

    [LibraryImport(OpenBlas, EntryPoint = "openblas_get_corename")]
    private static partial nint CoreName();
}
