namespace Dfo;

/// <summary>A point that the optimizer wants evaluated. Immutable.</summary>
public sealed class Trial
{
    /// <summary>Makes a trial, with which to test an <see cref="IBlackbox"/> outside a run.</summary>
    /// <exception cref="ArgumentException">The number is below 1, or the worker below 0.</exception>
    public Trial(IEnumerable<double> x, int number = 1, Phase phase = Phase.Start, int worker = 0)
        : this(number, phase, [.. x ?? throw new ArgumentNullException(nameof(x))], worker)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(number, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(worker);
    }

    internal Trial(int number, Phase phase, double[] x, int worker = 0)
    {
        Number = number;
        Phase = phase;
        Point = x;
        Worker = worker;
    }

    /// <summary>Its place in the history, counted from 1.</summary>
    public int Number { get; }

    /// <summary>The step that asks for it.</summary>
    public Phase Phase { get; }

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X => Array.AsReadOnly(Point);

    /// <summary>A number from 0 to Workers − 1 that no other running trial has.</summary>
    public int Worker { get; }

    /// <summary>The label of the case to run, whose conditions follow the variables in X; null without cases.</summary>
    public string? Case { get; internal init; }

    internal double[] Point { get; }
}
