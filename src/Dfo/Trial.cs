namespace Dfo;

/// <summary>A point that the optimizer wants evaluated. Immutable.</summary>
public sealed class Trial
{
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

    internal double[] Point { get; }
}
