namespace Dfo;

/// <summary>A point whose value is known from earlier work, for a warm start. Immutable.</summary>
public sealed class KnownPoint
{
    /// <summary>Records the value f at x. NaN marks a point where the objective failed.</summary>
    public KnownPoint(IEnumerable<double> x, double f)
    {
        ArgumentNullException.ThrowIfNull(x);
        Point = [.. x];
        F = f;
    }

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X => Array.AsReadOnly(Point);

    /// <summary>The objective's value there.</summary>
    public double F { get; }

    internal double[] Point { get; }
}
