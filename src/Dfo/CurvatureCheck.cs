using Dfo.Curvature;
using Dfo.Running;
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
        return new CheckRun(x, options, Drivers.Blocking(objective), cancellationToken).Block().Curvature;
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
        return new CheckRun(x, options, driver, cancellationToken).VerdictInBackground();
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
        return new CheckRun(x, options, driver, cancellationToken).VerdictInBackground();
    }

    /// <summary>
    /// Checks <see cref="CheckOptions.Objective"/> under <see cref="CheckOptions.Constraints"/>, for a function that
    /// gives several outputs. It blocks until the check ends.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The point, an option or a formula is invalid. Nothing was evaluated.
    /// </exception>
    public static CheckResult WithOutputs(
        Func<double[], double[]> outputs,
        IReadOnlyList<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(outputs);
        options = (options ?? new()) with { Outputs = options?.Outputs ?? ["y[]"] };
        var driver = Drivers.Blocking(point => Outcome.OfOutputs(outputs(point)));
        return new CheckRun(x, options, driver, cancellationToken).Block();
    }

    /// <summary>The same for a blackbox, such as an external program.</summary>
    /// <exception cref="ArgumentException">
    /// The point, an option or a formula is invalid. Nothing was evaluated.
    /// </exception>
    public static Task<CheckResult> WithOutputsAsync(
        IBlackbox blackbox,
        IReadOnlyList<double> x,
        CheckOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(blackbox);
        var driver = Drivers.Awaiting(blackbox, cancellationToken);
        return new CheckRun(x, options, driver, cancellationToken).InBackground();
    }

    /// <summary>The same for an objective and constraints that formulas of the variables state in full.</summary>
    /// <exception cref="ArgumentException">The point, an option or a formula is invalid.</exception>
    public static CheckResult OfFormulas(
        IReadOnlyList<double> x, CheckOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return options.Outputs?.Any() == true
            ? throw new ArgumentException("Outputs need a function or a program that gives them.")
            : WithOutputs(_ => [], x, options with { Outputs = [] }, cancellationToken);
    }
}
