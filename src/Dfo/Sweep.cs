using Dfo.Blackboxes;
using Dfo.Running;
using Dfo.Spaces;
using Dfo.Strategies;

namespace Dfo;

/// <summary>Evaluates chosen points without any search. The history of a sweep serves as a warm start.</summary>
public static class Sweep
{
    /// <summary>The most points that one sweep takes.</summary>
    internal const int MostPoints = 1_000_000;

    /// <summary>
    /// Spreads points over the variables' ranges as a Latin hypercube, within the linear constraints and on allowed
    /// values. There are fewer if discrete variables leave too few distinct ones.
    /// </summary>
    /// <exception cref="ArgumentException">An option is invalid, or nothing gives a variable a range.</exception>
    public static IReadOnlyList<IReadOnlyList<double>> Sample(
        int count, IReadOnlyList<double> start, MinimizeOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MostPoints);
        ArgumentNullException.ThrowIfNull(options);
        var problem = new Problem(start, options with { Logger = null });
        var ranges = new Ranges(problem, "A sample's points");

        // Points that fall together on allowed values are replaced from a larger design.
        return [.. ranges.Spread(count).Concat(((int[])[4 * count]).SelectMany(ranges.Spread))
            .Select(problem.Variables.ToUser).Distinct(PointComparer.Instance).Take(count)];
    }

    /// <summary>
    /// Evaluates each point as soon as a worker is free, and applies the objective and the constraints. When resuming,
    /// it pays only for the points that the history lacks. Options about the search and the budget do not apply.
    /// </summary>
    /// <param name="blackbox">What to evaluate.</param>
    /// <param name="points">The points. One that stands twice is evaluated twice.</param>
    /// <param name="start">The problem's start, by which a history knows its problem. It is not evaluated.</param>
    /// <param name="options">The problem, the workers and the history.</param>
    /// <param name="cancellationToken">Ends the sweep with the evaluations that have finished.</param>
    /// <returns>The evaluations, in the order of the points.</returns>
    /// <exception cref="ArgumentException">
    /// A point, an option or the history is invalid. Nothing was evaluated.
    /// </exception>
    /// <exception cref="IOException">The sweep could not go on, as when the disk is full.</exception>
    public static Task<IReadOnlyList<EvaluatedPoint>> EvaluateAsync(
        IBlackbox blackbox, IEnumerable<IReadOnlyList<double>> points, IReadOnlyList<double> start,
        MinimizeOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(blackbox);
        ArgumentNullException.ThrowIfNull(points);
        options ??= new();
        options = WrappedProgram.Serve(blackbox, options);
        double[][] all = [.. points.Take(MostPoints + 1).Select(point => point.ToArray())];
        if (all.Length > MostPoints)
            throw new ArgumentException($"There are more points than the limit, {MostPoints}.");
        var problem = new Problem(start, options with { Budget = int.MaxValue, Asynchronous = false });
        var run = new SweepRun(problem, all, Drivers.Awaiting(blackbox, cancellationToken), cancellationToken);
        return Task.Run(run.ToEndAsync, CancellationToken.None);
    }
}
