namespace Dfo;

/// <summary>What one evaluation gave: a value, or the reason why there is none. Immutable.</summary>
public sealed class Outcome
{
    private Outcome(double value, string? failure, bool endsRun)
    {
        Value = value;
        Failure = failure;
        EndsRun = endsRun;
    }

    /// <summary>The objective's value, or NaN if the evaluation failed.</summary>
    public double Value { get; }

    /// <summary>Why the evaluation failed, or null if it did not.</summary>
    public string? Failure { get; }

    internal bool EndsRun { get; }

    /// <summary>The objective's value. NaN and the infinities count as failures.</summary>
    public static Outcome Of(double value) =>
        double.IsFinite(value)
            ? new(value, null, false)
            : Failed(FormattableString.Invariant($"the value was {value}"));

    /// <summary>The objective has no value at this point. The run counts that and goes on.</summary>
    public static Outcome Failed(string reason)
    {
        ArgumentNullException.ThrowIfNull(reason);
        return new(double.NaN, reason, false);
    }

    /// <summary>A fault that is not the point's, such as a full disk. It ends the run and is not recorded.</summary>
    internal static Outcome Abort(string reason) => new(double.NaN, reason, true);
}
