namespace Dfo;

/// <summary>One row of a history: a trial and what it gave. Immutable.</summary>
public sealed class EvaluatedPoint
{
    internal EvaluatedPoint(int number, Phase phase, double[] x, Outcome outcome)
    {
        Number = number;
        Phase = phase;
        Point = x;
        Outcome = outcome;
    }

    /// <summary>Its place in the history, counted from 1.</summary>
    public int Number { get; }

    /// <summary>The step that paid for it.</summary>
    public Phase Phase { get; }

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X => Array.AsReadOnly(Point);

    /// <summary>The label of the case that was run, to which alone the outcome applies; null without cases.</summary>
    public string? Case { get; internal init; }

    /// <summary>The value, or the reason for the failure.</summary>
    public Outcome Outcome { get; }

    /// <summary>The most that a constraint is missed by, in its own units; 0 if none is, NaN after a failure.</summary>
    public double Violation => Outcome.Reading?.Violation ?? (Outcome.Failure is null ? StoredViolation : double.NaN);

    /// <summary>What a history says of a row that no goal has judged.</summary>
    internal double StoredViolation { get; init; }

    /// <summary>Null unless the row was paid for just now, and outside rounds.</summary>
    internal Timing? Timing { get; init; }

    internal double[] Point { get; }
}
