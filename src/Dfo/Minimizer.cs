using Dfo.Blackboxes;
using Dfo.Evaluation;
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
        return new Run(start, options, Drivers.Blocking(objective), cancellationToken)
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
        return new Run(start, options, driver, cancellationToken).InBackground();
    }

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
        if (blackbox is ExternalProgram program && options is { ObjectiveName: null })
            options = options with { ObjectiveName = program.Name };
        return new Run(start, options, Drivers.Awaiting(blackbox, cancellationToken), cancellationToken).InBackground();
    }
}
