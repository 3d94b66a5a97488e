using Dfo.Goals;

namespace Dfo;

/// <summary>
/// What one evaluation gave: a value or several outputs, or the reason why there are none. Immutable.
/// </summary>
public sealed class Outcome
{
    private Outcome(double value, string? failure, double[] values)
    {
        Value = value;
        Failure = failure;
        Values = values;
    }

    /// <summary>
    /// The objective's value, or NaN if the evaluation failed. Until a run has applied its objective to several
    /// outputs, it is the first of them.
    /// </summary>
    public double Value { get; }

    /// <summary>Why the evaluation failed, or null if it did not.</summary>
    public string? Failure { get; }

    /// <summary>
    /// Every number that the blackbox gave, in order. They are kept where only a formula of them failed.
    /// </summary>
    public IReadOnlyList<double> Outputs => Array.AsReadOnly(Values);

    internal double[] Values { get; }

    /// <summary>How many of the values belong to each declared output; null if only the declaration tells.</summary>
    internal int[]? Lengths { get; private init; }

    /// <summary>What the goal made of the outputs; null until it has judged them, and if they failed.</summary>
    internal Reading? Reading { get; private init; }

    internal bool EndsRun { get; private init; }

    /// <summary>The objective's value. NaN and the infinities count as failures.</summary>
    public static Outcome Of(double value) =>
        double.IsFinite(value)
            ? new(value, null, [value])
            : Failed(FormattableString.Invariant($"the value was {value}"));

    /// <summary>
    /// Several outputs, in the order of <see cref="MinimizeOptions.Outputs"/>. A run counts it as a failure if one is
    /// missing, surplus, NaN or infinite.
    /// </summary>
    public static Outcome OfOutputs(IEnumerable<double> outputs)
    {
        ArgumentNullException.ThrowIfNull(outputs);
        double[] values = [.. outputs];
        return new(values is [var first, ..] ? first : double.NaN, null, values);
    }

    /// <summary>The objective has no value at this point. The run counts that and goes on.</summary>
    public static Outcome Failed(string reason)
    {
        ArgumentNullException.ThrowIfNull(reason);
        return new(double.NaN, reason, []);
    }

    /// <summary>One array for each declared output.</summary>
    internal static Outcome OfLists(double[][] outputs)
    {
        double[] values = [.. outputs.SelectMany(list => list)];
        return new(values is [var first, ..] ? first : double.NaN, null, values)
        {
            Lengths = Array.ConvertAll(outputs, list => list.Length),
        };
    }

    /// <summary>A fault that is not the point's, such as a full disk. It ends the run and is not recorded.</summary>
    internal static Outcome Abort(string reason) => new(double.NaN, reason, []) { EndsRun = true };

    /// <summary>The same outputs with the objective's value, or with the reason why it has none.</summary>
    internal Outcome Judged(double value, string? failure = null, int[]? lengths = null, Reading? reading = null) =>
        new(value, failure, Values) { Lengths = lengths ?? Lengths, Reading = reading };
}
