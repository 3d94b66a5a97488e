using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Evaluation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Dfo;

/// <summary>
/// Asks whether a point is a minimum or a saddle, from the objective's values alone. Failed evaluations, a short budget
/// and a cancellation give an inconclusive verdict with the reason. For a known Hessian, see <see cref="MatrixCheck"/>.
/// </summary>
public static class CurvatureCheck
{
    /// <summary>Checks a function at x, blocking until the check ends.</summary>
    /// <exception cref="ArgumentException">The point or an option is invalid. Nothing was evaluated.</exception>
    public static CurvatureResult AtPoint(
        Func<double[], double> objective,
        IReadOnlyList<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Prepare(x, options ?? new(), Drivers.Blocking(objective), cancellationToken)().GetAwaiter().GetResult();
    }

    /// <summary>Checks a function of a Math.NET vector.</summary>
    /// <exception cref="ArgumentException">The point or an option is invalid. Nothing was evaluated.</exception>
    public static CurvatureResult AtPoint(
        Func<Vector<double>, double> objective,
        Vector<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(x);
        return AtPoint(point => objective(Vector<double>.Build.Dense(point)), x.ToArray(), options, cancellationToken);
    }

    /// <summary>Checks a Math.NET objective function. Only its value is asked for.</summary>
    /// <exception cref="ArgumentException">The point or an option is invalid. Nothing was evaluated.</exception>
    public static CurvatureResult AtPoint(
        IObjectiveFunction objective,
        Vector<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return AtPoint(objective.ValueAt, x, options, cancellationToken);
    }

    /// <summary>Checks an asynchronous function, which receives the cancellation token.</summary>
    /// <exception cref="ArgumentException">The point or an option is invalid. Nothing was evaluated.</exception>
    public static Task<CurvatureResult> AtPointAsync(
        Func<double[], CancellationToken, Task<double>> objective,
        IReadOnlyList<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        var driver = Drivers.Awaiting(objective, cancellationToken);
        return Task.Run(Prepare(x, options ?? new(), driver, cancellationToken), CancellationToken.None);
    }

    /// <summary>Checks a blackbox, such as an external program.</summary>
    /// <exception cref="ArgumentException">The point or an option is invalid. Nothing was evaluated.</exception>
    public static Task<CurvatureResult> AtPointAsync(
        IBlackbox blackbox,
        IReadOnlyList<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(blackbox);
        var driver = Drivers.Awaiting(blackbox, cancellationToken);
        return Task.Run(Prepare(x, options ?? new(), driver, cancellationToken), CancellationToken.None);
    }

    /// <summary>Checks the input now, and returns the work that costs evaluations.</summary>
    private static Func<Task<CurvatureResult>> Prepare(
        IReadOnlyList<double> x, CheckOptions options, Driver driver, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(x);
        if (options.H is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The step h must be positive and finite, not {options.H}."));
        }

        var problem = new Problem(x, new MinimizeOptions
        {
            Budget = options.Budget ?? int.MaxValue,
            Lower = options.Lower,
            Upper = options.Upper,
            Linear = options.Linear,
            Scale = options.Scale,
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Workers = options.Workers,
        });
        var settings = new PointCheckSettings
        {
            Scale = [.. problem.Scale.Select(size => double.IsNaN(size) ? 1 : size)],
            Nesa = options.Nesa,
            H = options.H,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
            LooksAgain = options is { H: null, Lipschitz: null },
        };
        var gateway = new Gateway(problem, driver, history: null, token) { Phase = Phase.Check };
        return async () => Explain(
            await PointCheck.RunAsync(gateway, problem.Variables.Region, problem.Variables.Start, settings), gateway);
    }

    /// <summary>The stencil sees only missing values; the gateway knows why they are missing.</summary>
    private static CurvatureResult Explain(CurvatureResult result, Gateway gateway)
    {
        if (result.Verdict != Verdict.Inconclusive) return result;
        if (gateway.Stop is { Reason: not StopReason.Budget } stop) return result with { Message = stop.Message };
        return gateway.Evaluated.FirstOrDefault(row => row.Outcome.Failure is not null) is { } failure
            ? result with
            {
                Message = $"{result.Message.TrimEnd('.')} (evaluation {failure.Number}: {failure.Outcome.Failure}).",
            }
            : result;
    }
}
