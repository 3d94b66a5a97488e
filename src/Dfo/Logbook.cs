using Dfo.Running;
using Dfo.Spaces;
using Dfo.Trials.History;

namespace Dfo;

/// <summary>
/// A run whose evaluations are made by hand. All its state is in <see cref="MinimizeOptions.History"/> and the files
/// beside it, so calls may be days, processes or releases apart. Calls that overlap take turns.
/// </summary>
public sealed class Logbook
{
    private readonly double[] start;
    private readonly MinimizeOptions options;

    /// <summary>
    /// States the problem, and touches no file. Workers, the time limit and progress do not apply, and an existing
    /// history is always continued.
    /// </summary>
    /// <exception cref="ArgumentException">The start or an option is invalid, or there is no history.</exception>
    public Logbook(IEnumerable<double> start, MinimizeOptions options)
    {
        ArgumentNullException.ThrowIfNull(start);
        ArgumentNullException.ThrowIfNull(options);
        if (options.History is null)
            throw new ArgumentException("Evaluations by hand need a history (--history), which keeps the run.");
        this.start = [.. start];
        this.options = options with { TimeLimit = null, Progress = null, Asynchronous = false };
        Study.Check(new Problem(this.start, this.options with { Logger = null }));
    }

    /// <summary>So many open trials, or fewer near the end. Asking again gives the same until they are told.</summary>
    /// <exception cref="ArgumentException">The count or the history is invalid.</exception>
    public OpenTrials Ask(int count = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Problem.MostWorkers);
        using var record = Open();
        return Asking.Run(record, count);
    }

    /// <summary>Records the outcome of an open trial, in any order. It is on disk on return.</summary>
    /// <param name="evaluation">The trial's number.</param>
    /// <param name="outcome">Its value or outputs, or the reason why there are none.</param>
    /// <param name="x">The settings that were really used, if they differ from the trial's.</param>
    /// <exception cref="ArgumentException">
    /// The trial is not open, or the outputs or the settings do not fit.
    /// </exception>
    public void Tell(int evaluation, Outcome outcome, IEnumerable<double>? x = null) =>
        Record(evaluation, outcome, x, corrects: false);

    /// <summary>Replaces what was told about a trial, or adds an evaluation that was never asked for.</summary>
    /// <inheritdoc cref="Tell" path="/param"/>
    /// <exception cref="ArgumentException">The outputs or the settings do not fit.</exception>
    public void Correct(int evaluation, Outcome outcome, IEnumerable<double>? x = null) =>
        Record(evaluation, outcome, x, corrects: true);

    /// <summary>Withdraws an open trial. It costs none of the budget, and the search goes on without it.</summary>
    /// <exception cref="ArgumentException">The trial is not open.</exception>
    public void Abandon(int evaluation)
    {
        using var record = Open();
        new Telling(record, corrects: false).Abandon(evaluation);
    }

    /// <summary>Locks the history until the record is disposed.</summary>
    internal HandRecord Open() => new(options.History!, _ => new Problem(start, options));

    private void Record(int evaluation, Outcome outcome, IEnumerable<double>? x, bool corrects)
    {
        ArgumentNullException.ThrowIfNull(outcome);
        using var record = Open();
        var telling = new Telling(record, corrects);
        telling.Add(evaluation, outcome, x?.ToArray());
        telling.Commit();
    }
}
