using System.Runtime.InteropServices;

namespace Dfo.Benchmarks.Peers;

/// <summary>
/// Levenberg–Marquardt with forward differences in the system's MINPACK (Debian: libcminpack1). The library never
/// ships with Dfo.
/// </summary>
internal static unsafe partial class Minpack
{
    private const string Library = "libcminpack.so.1";

    // Small enough that no run quits early.
    private const double Tolerance = 1e-15;

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int Callback(void* data, int m, int n, double* x, double* residuals, int flag);

    /// <summary>Runs until rounding ends progress or the token is cancelled. The residuals must not throw.</summary>
    public static void Fit(Func<double[], double[]> residuals, double[] start, CancellationToken stop)
    {
        // The call that shows how many residuals there are is also MINPACK's first.
        double[] first = residuals(start);
        int m = first.Length, n = start.Length;
        Callback callback = (_, _, _, point, values, _) =>
        {
            var x = new ReadOnlySpan<double>(point, n);
            (x.SequenceEqual(start) ? first : residuals(x.ToArray())).CopyTo(new Span<double>(values, m));
            return stop.IsCancellationRequested ? -1 : 0;
        };
        double[] work = new double[m * n + 5 * n + m];
        int status = lmdif1(
            Marshal.GetFunctionPointerForDelegate(callback), 0, m, n, [.. start], new double[m], Tolerance, new int[n],
            work, work.Length);
        GC.KeepAlive(callback);
        if (status == 0) throw new InvalidOperationException("MINPACK refused its arguments.");
    }

    [LibraryImport(Library)]
    private static partial int lmdif1(
        nint function, nint data, int m, int n, [In, Out] double[] x, [Out] double[] residuals, double tolerance,
        [Out] int[] pivots, [Out] double[] work, int length);
}
