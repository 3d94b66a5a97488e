using System.Runtime.InteropServices;

namespace Dfo.Benchmarks.Peers;

/// <summary>
/// Powell's solvers in the system's NLopt library (Debian: libnlopt0). The library never ships with Dfo.
/// </summary>
internal static unsafe partial class Nlopt
{
    public const string Newuoa = "LN_NEWUOA";
    public const string Bobyqa = "LN_BOBYQA";
    private const string Library = "libnlopt.so.0";

    // Small enough that no run quits early. A final radius of zero would let NEWUOA loop without evaluating.
    private const double FinalRadius = 1e-14;
    private const int InvalidArguments = -2, OutOfMemory = -3;

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate double Callback(uint n, double* x, double* gradient, void* data);

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <summary>
    /// Runs until the budget is spent, the token is cancelled or rounding ends progress, and returns the lowest value.
    /// The first radius is Powell's usual 1, or a quarter of the narrowest bounds if that is less. NLopt's own default,
    /// the start's smallest magnitude, would handicap NEWUOA. The objective must not throw.
    /// </summary>
    public static double Minimize(
        string algorithm, Func<double[], double> objective, double[] start, int budget,
        double[] lower = null, double[] upper = null, CancellationToken stop = default)
    {
        nint optimizer = nlopt_create(Checked(nlopt_algorithm_from_string(algorithm)), (uint)start.Length);
        Callback callback = (n, x, _, _) =>
        {
            double value = objective(new ReadOnlySpan<double>(x, (int)n).ToArray());
            if (stop.IsCancellationRequested) _ = nlopt_force_stop(optimizer);
            return value;
        };
        try
        {
            Checked(nlopt_set_min_objective(optimizer, Marshal.GetFunctionPointerForDelegate(callback), 0));
            Checked(nlopt_set_maxeval(optimizer, budget));
            Checked(nlopt_set_xtol_rel(optimizer, FinalRadius));
            if (lower is not null) Checked(nlopt_set_lower_bounds(optimizer, lower));
            if (upper is not null) Checked(nlopt_set_upper_bounds(optimizer, upper));
            double narrowest = lower is null || upper is null
                ? double.PositiveInfinity
                : upper.Zip(lower, (high, low) => high - low).Min();
            Checked(nlopt_set_initial_step1(optimizer, Math.Min(1, narrowest / 4)));
            int status = nlopt_optimize(optimizer, [.. start], out double lowest);
            if (status is InvalidArguments or OutOfMemory) Checked(status);
            return lowest;
        }
        finally
        {
            nlopt_destroy(optimizer);
            GC.KeepAlive(callback);
        }
    }

    private static int Checked(int status) =>
        status >= 0 ? status : throw new InvalidOperationException($"NLopt returned {status}.");

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int nlopt_algorithm_from_string(string name);

    [LibraryImport(Library)]
    private static partial nint nlopt_create(int algorithm, uint n);

    [LibraryImport(Library)]
    private static partial void nlopt_destroy(nint optimizer);

    [LibraryImport(Library)]
    private static partial int nlopt_set_min_objective(nint optimizer, nint objective, nint data);

    [LibraryImport(Library)]
    private static partial int nlopt_set_maxeval(nint optimizer, int budget);

    [LibraryImport(Library)]
    private static partial int nlopt_set_xtol_rel(nint optimizer, double tolerance);

    [LibraryImport(Library)]
    private static partial int nlopt_set_lower_bounds(nint optimizer, [In] double[] bounds);

    [LibraryImport(Library)]
    private static partial int nlopt_set_upper_bounds(nint optimizer, [In] double[] bounds);

    [LibraryImport(Library)]
    private static partial int nlopt_set_initial_step1(nint optimizer, double step);

    [LibraryImport(Library)]
    private static partial int nlopt_force_stop(nint optimizer);

    [LibraryImport(Library)]
    private static partial int nlopt_optimize(nint optimizer, [In, Out] double[] x, out double lowest);
}
