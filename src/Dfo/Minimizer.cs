using Dfo.Blackboxes;
using Dfo.Running;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Dfo;

/// <summary>
/// Minimizes an objective from its values alone. An objective that throws, or returns NaN or an infinity, has failed at
/// that point, and the run goes on. A spent budget or a cancellation is a result too, with the best point seen. With
/// several workers the objective is called concurrently. Runs share no state.
/// </summary>
public static class Minimizer
{
    /// <summary>Minimizes a function, blocking until the run ends. Each call gets its own copy of the point.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static MinimizeResult Minimize(
        Func<double[], double> objective,
        IReadOnlyList<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return new Study(start, options, Drivers.Blocking(objective), cancellationToken)
            .ToEndAsync().GetAwaiter().GetResult();
    }

    /// <summary>Minimizes a function of a Math.NET vector.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static MinimizeResult Minimize(
        Func<Vector<double>, double> objective,
        Vector<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(start);
        return Minimize(x => objective(Vector<double>.Build.Dense(x)), start.ToArray(), options, cancellationToken);
    }

    /// <summary>Minimizes a Math.NET objective function. Only its value is asked for.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static MinimizeResult Minimize(
        IObjectiveFunction objective,
        Vector<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return Minimize(objective.ValueAt, start, options, cancellationToken);
    }

    /// <summary>Minimizes an asynchronous function, which receives the run's cancellation token.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static Task<MinimizeResult> MinimizeAsync(
        Func<double[], CancellationToken, Task<double>> objective,
        IReadOnlyList<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objective);
        var driver = Drivers.Awaiting(objective, cancellationToken);
        return new Study(start, options, driver, cancellationToken).InBackground();
    }

    /// <summary>
    /// Minimizes <see cref="MinimizeOptions.Objective"/> under <see cref="MinimizeOptions.Constraints"/>, for a
    /// function that gives several outputs. It blocks until the run ends.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The start, an option, a formula or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static MinimizeResult MinimizeOutputs(
        Func<double[], double[]> outputs,
        IReadOnlyList<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(outputs);
        return new Study(
            start, WithOutputs(options), Drivers.Blocking(x => Outcome.OfOutputs(outputs(x))), cancellationToken)
            .ToEndAsync().GetAwaiter().GetResult();
    }

    /// <summary>The same for an asynchronous function, which receives the run's cancellation token.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option, a formula or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static Task<MinimizeResult> MinimizeOutputsAsync(
        Func<double[], CancellationToken, Task<double[]>> outputs,
        IReadOnlyList<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(outputs);
        var driver =
            Drivers.Awaiting(async trial => Outcome.OfOutputs(await outputs([.. trial.Point], cancellationToken)));
        return new Study(start, WithOutputs(options), driver, cancellationToken).InBackground();
    }

    /// <summary>Minimizes an objective, or fits a model, that formulas of the variables state in full.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option, a formula or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static MinimizeResult MinimizeFormulas(
        IReadOnlyList<double> start, MinimizeOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return options.Outputs?.Any() == true
            ? throw new ArgumentException("Outputs need a function or a program that gives them.")
            : MinimizeOutputs(_ => [], start, options with { Outputs = [] }, cancellationToken);
    }

    /// <summary>
    /// Fits a function's predictions to measurements. <see cref="MinimizeResult.Fit"/> has the residuals and errors.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The start, the data, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static MinimizeResult Fit(
        Func<double[], double[]> predictions,
        IReadOnlyList<double> start,
        FitOptions? fit = null,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default) =>
        MinimizeOutputs(
            predictions, start, (options ?? new()) with { Fit = fit ?? options?.Fit ?? new() }, cancellationToken);

    /// <summary>Minimizes a blackbox, such as an external program.</summary>
    /// <exception cref="ArgumentException">
    /// The start, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static Task<MinimizeResult> MinimizeAsync(
        IBlackbox blackbox,
        IReadOnlyList<double> start,
        MinimizeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(blackbox);
        options = WrappedProgram.Serve(blackbox, options ?? new());
        var driver = Drivers.Awaiting(blackbox, cancellationToken);
        return new Study(start, options, driver, cancellationToken).InBackground();
    }

    private static MinimizeOptions WithOutputs(MinimizeOptions? options) =>
        options is { Outputs: not null } or { Fit: not null } ? options : (options ?? new()) with { Outputs = ["y[]"] };
}
