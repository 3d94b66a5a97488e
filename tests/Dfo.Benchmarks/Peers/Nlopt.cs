using System.Runtime.InteropServices;
using Dfo.Problems;
using Dfo.Spaces;

namespace Dfo.Benchmarks.Peers;

/// <summary>
/// Powell's solvers and SLSQP in the system's NLopt library (Debian: libnlopt0). The library never ships with Dfo.
/// </summary>
internal static unsafe partial class Nlopt
{
    public const string Newuoa = "LN_NEWUOA";
    public const string Bobyqa = "LN_BOBYQA";
    private const string Library = "libnlopt.so.0";

    // Small enough that no run quits early. A final radius of zero would let NEWUOA loop without evaluating.
    private const double FinalRadius = 1e-14;
    private const double ForwardStep = 1.4901161193847656e-8;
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

    /// <summary>
    /// SLSQP with forward differences, as SciPy runs it. The outputs are f and then the constraints, and each distinct
    /// point is evaluated once. They must not throw.
    /// </summary>
    public static void Slsqp(TestProblem problem, int budget, CancellationToken stop)
    {
        nint optimizer = nlopt_create(Checked(nlopt_algorithm_from_string("LD_SLSQP")), (uint)problem.Size);
        Dictionary<double[], double[]> known = new(PointComparer.Instance);
        List<Callback> callbacks = [];
        try
        {
            Checked(nlopt_set_min_objective(optimizer, Output(0, 1, 0), 0));
            foreach (var (i, (lower, upper)) in problem.Limits.Index())
            {
                if (lower == upper)
                {
                    Checked(nlopt_add_equality_constraint(optimizer, Output(i + 1, 1, upper), 0, 0));
                    continue;
                }

                if (double.IsFinite(upper))
                    Checked(nlopt_add_inequality_constraint(optimizer, Output(i + 1, 1, upper), 0, 0));
                if (double.IsFinite(lower))
                    Checked(nlopt_add_inequality_constraint(optimizer, Output(i + 1, -1, lower), 0, 0));
            }

            Checked(nlopt_set_maxeval(optimizer, budget));
            Checked(nlopt_set_lower_bounds(optimizer, [.. problem.Lower]));
            Checked(nlopt_set_upper_bounds(optimizer, [.. problem.Upper]));
            if (nlopt_optimize(optimizer, [.. problem.Start], out _) is InvalidArguments and var status)
                Checked(status);
        }
        finally
        {
            nlopt_destroy(optimizer);
            GC.KeepAlive(callbacks);
        }

        double[] At(double[] x) => known.TryGetValue(x, out double[] y) ? y : known[x] = problem.Outputs(x);

        nint Output(int index, double sign, double limit)
        {
            callbacks.Add((n, point, gradient, _) =>
            {
                double[] x = new ReadOnlySpan<double>(point, (int)n).ToArray();
                double value = At(x)[index];
                for (int j = 0; gradient != null && j < n; j++)
                {
                    double step = ForwardStep * Math.Max(1, Math.Abs(x[j]));
                    double[] moved = [.. x];
                    moved[j] += x[j] + step <= problem.Upper[j] ? step : -step;
                    gradient[j] = sign * (At(moved)[index] - value) / (moved[j] - x[j]);
                }

                if (stop.IsCancellationRequested) Checked(nlopt_force_stop(optimizer));
                return sign * (value - limit);
            });
            return Marshal.GetFunctionPointerForDelegate(callbacks[^1]);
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
    private static partial int nlopt_add_inequality_constraint(nint optimizer, nint value, nint data, double tolerance);

    [LibraryImport(Library)]
    private static partial int nlopt_add_equality_constraint(nint optimizer, nint value, nint data, double tolerance);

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
