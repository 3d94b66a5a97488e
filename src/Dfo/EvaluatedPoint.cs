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

    /// <summary>The value, or the reason for the failure.</summary>
    public Outcome Outcome { get; }

    internal double[] Point { get; }
}
